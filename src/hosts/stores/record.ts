import type { Snapshot } from "../../engine/session/types.js";
import { murmur3 } from "../../language/values/hash.js";
import { isArray, isObject } from "../../language/values/json.js";
import { damaged, StoreError, sessionNamed } from "./errors.js";
import type { TransactResult } from "./types.js";

export interface SessionRecord {
  id: string;
  snapshot: Snapshot;
  /** Oldest first. An outcome has no `result` if that was undefined. */
  once: [key: string, outcome: TransactResult][];
}

const FORMAT = 1;
/** Every format starts so, whatever follows, so that an earlier release can tell a later record from a damaged one. */
const HEADER = /^ruleloom-session ([1-9]\d{0,8})\s/;

const headerFor = (body: string): string =>
  `ruleloom-session ${FORMAT} ${murmur3("", body).toString(16).padStart(8, "0")}\n`;

export function encodeRecord(record: SessionRecord): string {
  const body = JSON.stringify(record);
  return headerFor(body) + body;
}

const isOnceEntry = (entry: unknown): boolean =>
  isArray(entry) && typeof entry[0] === "string" && isObject(entry[1]) && isArray(entry[1].events);

function parseBody(body: string): SessionRecord | undefined {
  try {
    const record: SessionRecord = JSON.parse(body);
    return typeof record.id === "string" && record.once.every(isOnceEntry) ? record : undefined;
  } catch {
    return undefined;
  }
}

export function decodeRecord(id: string, data: string): SessionRecord {
  const format = Number(HEADER.exec(data)?.[1]);
  if (!format) throw damaged(id, "it does not start with a record's header");
  if (format > FORMAT) {
    const message = `The stored ${sessionNamed(id)} has format version ${format}, and this release reads up to ${FORMAT}.`;
    throw new StoreError("store-incompatible", message);
  }
  const body = data.slice(data.indexOf("\n") + 1);
  if (!data.startsWith(headerFor(body))) throw damaged(id, "its checksum does not match");
  const record = parseBody(body);
  if (!record) throw damaged(id, "its content is not a record");
  if (record.id !== id) throw damaged(id, `it holds the record of ${sessionNamed(record.id)}`);
  return record;
}
