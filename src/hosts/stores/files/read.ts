import { backOff } from "../backoff.js";
import { StoreError } from "../errors.js";
import { type DueEntry, decodeId } from "../ids.js";
import { type Disk, hasCode } from "./disk.js";
import {
  dataFile,
  draftOf,
  hashOf,
  homeOf,
  idFile,
  isDead,
  MARKERS,
  markerFile,
  parseMarker,
  SESSIONS,
  type Token,
  tokensIn,
} from "./layout.js";

/** A listing that races a rename may show no head, or two. One that stays so this many times is no race. */
const LISTINGS_BEFORE_DAMAGE = 5;

/** Calls `use` with the head until it gives something, which it cannot if that save has just been replaced. */
async function withHead<T>(
  disk: Disk,
  home: string,
  use: (head: Token) => Promise<T | undefined>,
): Promise<T | null | "damaged"> {
  let previous: string | undefined;
  for (let repeats = 0; repeats < LISTINGS_BEFORE_DAMAGE; ) {
    const names = await disk.list(home).catch((error) => (hasCode(error, "ENOTDIR") ? [] : Promise.reject(error)));
    if (!names) return null;
    const heads = tokensIn(names, "head");
    const found = heads.length === 1 ? await use(heads[0]) : undefined;
    if (found !== undefined) return found;
    const listing = names.join("/");
    repeats = listing === previous ? repeats + 1 : 0;
    previous = listing;
    if (repeats) await backOff(repeats);
  }
  return "damaged";
}

export function readSession(disk: Disk, hash: string): Promise<{ version: string; data: string } | null | "damaged"> {
  const home = homeOf(hash);
  return withHead(disk, home, async (head) => {
    const data = await disk.read(dataFile(home, head));
    return data === undefined ? undefined : { version: head.text, data };
  });
}

/** The id is in two files, so that damage to one does not hide a timer. Undefined if the session has gone. */
async function idOf(disk: Disk, hash: string, token: Token): Promise<string | undefined> {
  const marker = markerFile(hash, token);
  let text: string | undefined;
  for (const file of [marker, idFile(homeOf(hash))]) {
    text = await disk.read(file);
    const id = decodeId(text ?? "");
    if (id !== undefined && (await hashOf(id)) === hash) return id;
  }
  if (text === undefined && !(await disk.exists(marker))) return undefined;
  throw new StoreError("store-damaged", `The session in ${disk.at(homeOf(hash))} is due, but its id is damaged.`);
}

/** When the session behind a marker is really due. A marker that can never be true again is deleted. */
async function verify(disk: Disk, hash: string, token: Token): Promise<number | null> {
  // The draft is looked for first, since it turns into the session.
  const isDraft = token.sequence === 0 && (await disk.exists(draftOf(token)));
  const head = await withHead(disk, homeOf(hash), async (found) => found);
  // A damaged session stays due, so that the transaction on it reports the damage.
  if (head === "damaged") return token.due;
  if (!isDraft && (!head || isDead(token, head))) {
    // What made the marker dead must outlast a power cut if its deletion does.
    await Promise.all([disk.sync(SESSIONS), disk.sync(homeOf(hash))]);
    await disk.delete(markerFile(hash, token));
  }
  return head ? head.due : null;
}

/** Markers have their time in their name, so only the sessions that seem due are looked at. */
export async function readDue(disk: Disk, now: number): Promise<Iterable<DueEntry>> {
  const found = new Map<string, number>();
  const names = await disk.fs.readdir(disk.at(MARKERS));
  for (const { hash, token } of names.flatMap((name) => parseMarker(name) ?? [])) {
    if (token.due === null || token.due > now) continue;
    const due = await verify(disk, hash, token);
    if (due === null || due > now) continue;
    const id = await idOf(disk, hash, token);
    if (id !== undefined) found.set(id, due);
  }
  return found;
}
