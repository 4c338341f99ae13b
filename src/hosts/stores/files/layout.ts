// sessions/HASH/id           The id, as JSON.
// sessions/HASH/data.TOKEN   One save. It never changes.
// sessions/HASH/head.TOKEN   Empty. Its name says which save is the session, and renaming it is the commit.
// due/HASH.TOKEN             The id again, for a save that has a due time.
// tmp/new.TOKEN              A session that is being made.
// tmp/old.RANDOM             A directory that is being deleted.
import { hex, sha256 } from "../../../language/values/digest.js";
import { encodeId } from "../ids.js";

export const SESSIONS = "sessions";
export const MARKERS = "due";
export const SCRATCH = "tmp";

/** Names one attempt to save. Its text is the version. */
export interface Token {
  text: string;
  /** The same from a session's making to its removal. */
  incarnation: string;
  /** One more than that of the save which it would replace. */
  sequence: number;
  due: number | null;
}

const TOKEN = /^([0-9a-f]{24})_(\d+)_[0-9a-f]{24}_(none|-?\d[\d.e+-]*)$/;

const randomName = (): string => hex(crypto.getRandomValues(new Uint8Array(12)));

export async function hashOf(id: string): Promise<string> {
  return hex(await sha256(encodeId(id)));
}

export function tokenAfter(previous: Token | null, due: number | null): Token {
  const incarnation = previous?.incarnation ?? randomName();
  const sequence = previous ? previous.sequence + 1 : 0;
  return { text: [incarnation, sequence, randomName(), due ?? "none"].join("_"), incarnation, sequence, due };
}

export function parseToken(text: string): Token | undefined {
  const [, incarnation, sequence, due] = TOKEN.exec(text) ?? [];
  if (!incarnation) return undefined;
  return { text, incarnation, sequence: Number(sequence), due: due === "none" ? null : Number(due) };
}

/** The tokens of one kind of file in a listing. */
export function tokensIn(names: string[], kind: "head" | "data" | "new"): Token[] {
  return names.flatMap((name) => (name.startsWith(`${kind}.`) && parseToken(name.slice(kind.length + 1))) || []);
}

/** Whether a save has been replaced or beaten, so that it can never be the head again. */
export function isDead(token: Token, head: Token): boolean {
  return token.incarnation !== head.incarnation || (token.sequence <= head.sequence && token.text !== head.text);
}

export const homeOf = (hash: string): string => `${SESSIONS}/${hash}`;
export const idFile = (home: string): string => `${home}/id`;
export const dataFile = (home: string, token: Token): string => `${home}/data.${token.text}`;
export const headFile = (home: string, token: Token): string => `${home}/head.${token.text}`;
export const markerFile = (hash: string, token: Token): string => `${MARKERS}/${hash}.${token.text}`;
export const draftOf = (token: Token): string => `${SCRATCH}/new.${token.text}`;
export const freshBin = (): string => `${SCRATCH}/old.${randomName()}`;

export function parseMarker(name: string): { hash: string; token: Token } | undefined {
  const [, hash, text] = /^([0-9a-f]{64})\.(.+)$/.exec(name) ?? [];
  const token = hash ? parseToken(text) : undefined;
  return token && { hash, token };
}
