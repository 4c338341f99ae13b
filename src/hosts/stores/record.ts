import type { RuleEvent, Snapshot } from "../../engine/session/types.js";
import { murmur3 } from "../../language/values/hash.js";
import { isArray, isObject } from "../../language/values/json.js";
import { damaged, StoreError, sessionNamed } from "./errors.js";
import type { TransactResult } from "./types.js";

/** The events of a session that have not been delivered. */
export interface Outbox {
  /** Oldest first, and never empty. */
  events: (RuleEvent & { id: string })[];
  /** How many times in a row the first has failed. */
  failures: number;
  /** No worker starts before this time: it is the end of a back-off, or of a lease. */
  notBefore: number;
  /** The worker that has the lease. */
  holder?: string;
  /** The session's own `nextDue`, since the store keeps only the earlier of that and `notBefore`. */
  nextDue: number | null;
}

export interface SessionRecord {
  id: string;
  snapshot: Snapshot;
  /** Oldest first. An outcome has no `result` if that was undefined. */
  once: [key: string, outcome: TransactResult][];
  outbox?: Outbox;
}

/** Only a record with an outbox has format 2, so that an earlier release refuses it and does not drop its events. */
const LATEST_FORMAT = 2;
/** Every format starts so, whatever follows, so that an earlier release can tell a later record from a damaged one. */
const HEADER = /^ruleloom-session ([1-9]\d{0,8})\s/;

const headerFor = (format: number, body: string): string =>
  `ruleloom-session ${format} ${murmur3("", body).toString(16).padStart(8, "0")}\n`;

export function encodeRecord(record: SessionRecord): string {
  const body = JSON.stringify(record);
  return headerFor(record.outbox ? 2 : 1, body) + body;
}

const isOnceEntry = (entry: unknown): boolean =>
  isArray(entry) && typeof entry[0] === "string" && isObject(entry[1]) && isArray(entry[1].events);

const isOutbox = ({ events, failures, notBefore, nextDue }: Outbox): boolean =>
  events.length > 0 &&
  events.every(({ id, name }) => typeof id === "string" && typeof name === "string") &&
  [failures, notBefore, nextDue ?? 0].every(Number.isFinite);

function parseBody(body: string): SessionRecord | undefined {
  try {
    const record: SessionRecord = JSON.parse(body);
    const { id, once, outbox } = record;
    return typeof id === "string" && once.every(isOnceEntry) && (outbox === undefined || isOutbox(outbox))
      ? record
      : undefined;
  } catch {
    return undefined;
  }
}

export function decodeRecord(id: string, data: string): SessionRecord {
  const format = Number(HEADER.exec(data)?.[1]);
  if (!format) throw damaged(id, "it does not start with a record's header");
  if (format > LATEST_FORMAT) {
    const message = `The stored ${sessionNamed(id)} has format version ${format}, and this release reads up to ${LATEST_FORMAT}.`;
    throw new StoreError("store-incompatible", message);
  }
  const body = data.slice(data.indexOf("\n") + 1);
  if (!data.startsWith(headerFor(format, body))) throw damaged(id, "its checksum does not match");
  const record = parseBody(body);
  if (!record) throw damaged(id, "its content is not a record");
  if (record.id !== id) throw damaged(id, `it holds the record of ${sessionNamed(record.id)}`);
  return record;
}
