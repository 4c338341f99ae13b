import { type Fields, isObject } from "../../language/values/json.js";
import { parseJson } from "./json.js";
import type { TextCheck } from "./long-integers.js";
import { ParseError } from "./parse-error.js";
import { MEBIBYTE } from "./source.js";

export const MAX_RECORD_LENGTH = 64 * MEBIBYTE;

/** A record, or else why there is none, and the line that it starts on. */
export interface InputRecord {
  line: number;
  record?: Fields;
  error?: string;
}

/** Ends every line with "\n", and drops the end-of-file mark of DOS. */
export async function* withPlainLineEnds(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const chunk of chunks) {
    if (!chunk) continue;
    const text = chunk.slice(afterReturn && chunk[0] === "\n" ? 1 : 0, chunk.endsWith("\x1a") ? -1 : undefined);
    afterReturn = chunk.endsWith("\r");
    yield text.replace(/\r\n?/g, "\n");
  }
}

/** Reads until the start of the text is `enough`. Gives that start, and the whole text again. */
export async function peek(
  text: AsyncIterable<string>,
  enough: (head: string) => boolean,
): Promise<{ head: string; chunks: AsyncIterable<string> }> {
  const rest = text[Symbol.asyncIterator]();
  let head = "";
  for (let asked = 0; head.length <= MAX_RECORD_LENGTH; ) {
    const { done, value } = await rest.next();
    if (done) break;
    head += value;
    // A long start is looked at only when it has doubled, which keeps this linear.
    if (head.length > MEBIBYTE && head.length < 2 * asked) continue;
    asked = head.length;
    if (enough(head)) break;
  }
  async function* replay(): AsyncGenerator<string> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { head, chunks: replay() };
}

/** Text past the limit is dropped as it comes, and the record is refused when it ends. */
function extended(text: string, more: string): string {
  return text.length > MAX_RECORD_LENGTH ? text : text + more;
}

export function jsonRecord(text: string, line: number, check?: TextCheck): InputRecord {
  if (text.length > MAX_RECORD_LENGTH) return { line, error: "This record is larger than 64 MiB." };
  try {
    const record = parseJson({ file: "", text });
    if (!isObject(record)) return { line, error: "A record must be a JSON object." };
    const error = check?.(text);
    return error ? { line, error } : { line, record };
  } catch (error) {
    if (error instanceof ParseError) return { line: line + error.place.line - 1, error: error.reason };
    throw error;
  }
}

export async function* jsonLines(chunks: AsyncIterable<string>, check: TextCheck): AsyncGenerator<InputRecord> {
  let line = 1;
  let text = "";
  for await (const chunk of chunks) {
    for (const [index, piece] of chunk.split("\n").entries()) {
      if (index) {
        if (text.trim()) yield jsonRecord(text.trim(), line, check);
        text = "";
        line++;
      }
      text = extended(text, piece);
    }
  }
  if (text.trim()) yield jsonRecord(text.trim(), line, check);
}

/** The members of a JSON array, each parsed as soon as it ends. */
export async function* jsonMembers(chunks: AsyncIterable<string>, check: TextCheck): AsyncGenerator<InputRecord> {
  let [line, firstLine, depth, text] = [1, 0, 0, ""];
  let [inString, escaped, closed] = [false, false, false];
  for await (const chunk of chunks) {
    let from = 0;
    for (let index = 0; index < chunk.length; index++) {
      const character = chunk[index];
      if (character === "\n") line++;
      if (inString) {
        inString = escaped || character !== '"';
        escaped = !escaped && character === "\\";
      } else if (character <= " ") continue;
      else if (closed) return yield { line, error: "Expected nothing more after the list." };
      else if (depth === 0) depth++;
      else if (depth === 1 && (character === "," || character === "]")) {
        if (firstLine) yield jsonRecord(extended(text, chunk.slice(from, index)), firstLine, check);
        [firstLine, text, closed] = [0, "", character === "]"];
      } else {
        if (!firstLine) [firstLine, from] = [line, index];
        if (character === '"') inString = true;
        else if (character === "{" || character === "[") depth++;
        else if (depth > 1 && (character === "}" || character === "]")) depth--;
      }
    }
    if (firstLine) text = extended(text, chunk.slice(from));
  }
  if (!closed) yield { line: firstLine || line, error: "The file ends before the list is closed." };
}
