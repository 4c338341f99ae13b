import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { type Diagnostic, InputError } from "../../language/values/errors.js";
import { isObject } from "../../language/values/json.js";
import { countWhile } from "../../language/values/sorted.js";
import { Decoder } from "./encoding.js";

/** Text, and the name that messages call it by. */
export interface Source {
  file: string;
  text: string;
}

/** Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
  /** The line, or the part of a long one around the column, and the offset of the column in that text. */
  excerpt?: { text: string; offset: number };
}

export type LocatedDiagnostic = Diagnostic & Place;

export class TooLargeError extends InputError {}

export const MEBIBYTE = 2 ** 20;
export const MAX_RULE_FILE_BYTES = 64 * MEBIBYTE;
const EXCERPT_REACH = 80;

export function faultAt(place: Place, code: string, message: string, help?: string, pointer = ""): LocatedDiagnostic {
  return { severity: "error", code, message, pointer, ...(help && { help }), ...place };
}

/** The system's own words for a failure, without the code and the call that Node adds. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

function unreadable(file: string, cause: unknown): InputError {
  return cause instanceof InputError ? cause : new InputError(`Cannot read ${file}: ${reasonOf(cause)}.`, { cause });
}

/** A path that a caller gave. An empty one, as an unset variable gives, must not mean the working directory. */
export function expectPath(given: string | URL): string {
  if (given instanceof URL && given.protocol === "file:") return fileURLToPath(given);
  if (typeof given === "string" && /^\s*\{\s*("|\}\s*$)/.test(given))
    throw new InputError("Expected the path of the rules, not JSON text. For that, use compile(JSON.parse(text)).");
  if (typeof given === "string" && given) return given;
  if (isObject(given) && !(given instanceof URL))
    throw new InputError("Expected the path of the rules, not an object. For a document, use compile(document).");
  throw new InputError("The path of the rules must be a file: URL, or a string that is not empty.");
}

/** What messages call a path. */
export function nameOf(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

/** The text of a file, or of standard input for "-", as it arrives. */
export async function* streamText(path: string): AsyncGenerator<string> {
  const decoder = new Decoder(nameOf(path));
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) yield decoder.decode(chunk, false);
    yield decoder.decode(Buffer.alloc(0), true);
  } catch (cause) {
    throw unreadable(nameOf(path), cause);
  }
}

/** Joins text as it arrives, up to just under the longest string that Node can hold. */
export async function gather(chunks: AsyncIterable<string>, file: string): Promise<Source> {
  let text = "";
  for await (const chunk of chunks) {
    text += chunk;
    if (text.length > 500 * MEBIBYTE) throw new TooLargeError(`${file} is larger than 500 MiB. Use JSON Lines.`);
  }
  return { file, text };
}

/** Bytes are counted as they come, since a pipe has no size to ask for. */
export function readBytes(file: string, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let size = 0; size <= maxBytes; ) {
      const chunk = Buffer.allocUnsafe(MEBIBYTE / 16);
      const length = readSync(descriptor, chunk);
      if (!length) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      size += length;
    }
    throw new TooLargeError(`${file} is larger than ${maxBytes / MEBIBYTE} MiB.`);
  } catch (cause) {
    throw unreadable(file, cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function sourceOf(file: string, bytes: Buffer): Source {
  return { file, text: new Decoder(file).decode(bytes, true) };
}

export function readSource(file: string, maxBytes: number): Source {
  return sourceOf(file, readBytes(file, maxBytes));
}

/** Makes a function from an offset in the text to its place. */
export function placesIn({ file, text }: Source): (offset: number) => Place {
  const starts = [0];
  for (const match of text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
  return (offset) => {
    const low = Math.max(countWhile(starts, (start) => start <= offset) - 1, 0);
    const lineEnd = starts[low + 1] ?? text.length;
    const from = Math.max(starts[low], offset - EXCERPT_REACH);
    const to = Math.min(lineEnd, from + 2 * EXCERPT_REACH);
    const lead = from > starts[low] ? "…" : "";
    const shown = `${lead}${text.slice(from, to).trimEnd()}${to < lineEnd - 2 ? "…" : ""}`;
    const excerpt = { text: shown, offset: lead.length + offset - from };
    return { file, line: low + 1, column: offset - starts[low] + 1, excerpt };
  };
}
