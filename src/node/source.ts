import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { getSystemErrorMap } from "node:util";
import { type Diagnostic, InputError } from "../values/errors.js";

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
}

export type FileDiagnostic = Diagnostic & Place;

export class TooLargeError extends InputError {}

export const MEBIBYTE = 2 ** 20;

/** The system's own words for a failure, without the code and the call that Node adds. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** Reads UTF-8 without its byte order mark. Bytes are counted as they come, since a pipe has no size to ask for. */
export async function readStream(stream: Readable, file: string, maxBytes: number): Promise<Source> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  let size = 0;
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) throw new TooLargeError(`${file} is larger than ${maxBytes / MEBIBYTE} MiB.`);
      text += decoder.decode(chunk, { stream: true });
    }
    return { file, text: text + decoder.decode() };
  } catch (cause) {
    if (cause instanceof TooLargeError) throw cause;
    const undecodable = (cause as NodeJS.ErrnoException).code === "ERR_ENCODING_INVALID_ENCODED_DATA";
    throw new InputError(`Cannot read ${file}: ${undecodable ? "it is not UTF-8 text" : reasonOf(cause)}.`, { cause });
  }
}

export function readSource(path: string, maxBytes: number): Promise<Source> {
  return readStream(createReadStream(path), path, maxBytes);
}

/** Makes a function from an offset in the text to its place. */
export function placesIn({ file, text }: Source): (offset: number) => Place {
  const starts = [0];
  for (const match of text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
  return (offset) => {
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { file, line: low + 1, column: offset - starts[low] + 1 };
  };
}
