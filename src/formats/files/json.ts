import { createScanner, printParseErrorCode, visit } from "jsonc-parser";
import { lazy, obtain } from "../../language/values/maps.js";
import { expectRoom } from "./heap.js";
import { ParseError, repeatedKey } from "./parse-error.js";
import { type Place, placesIn, type Source } from "./source.js";
import { offsetInString } from "./string-offsets.js";

const SYNTAX_FAULTS: Record<string, string> = {
  InvalidSymbol: "Unexpected text. Keys and strings need double quotes.",
  InvalidNumberFormat: "This number is malformed.",
  PropertyNameExpected: "Expected a key in double quotes.",
  ValueExpected: "Expected a value.",
  ColonExpected: "Expected a colon.",
  CommaExpected: "Expected a comma.",
  CloseBraceExpected: "Expected a closing brace.",
  CloseBracketExpected: "Expected a closing bracket.",
  EndOfFileExpected: "Expected nothing more after the value.",
  InvalidCommentToken: "JSON has no comments.",
  UnexpectedEndOfComment: "This comment is not closed.",
  UnexpectedEndOfString: "This string is not closed.",
  UnexpectedEndOfNumber: "This number is not complete.",
  InvalidUnicode: "This string has a malformed \\u escape.",
  InvalidEscapeCharacter: "This string has an unknown escape.",
  InvalidCharacter: "This string has a control character that must be escaped.",
};

/** What Python and JavaScript print where JSON has another word, or none. */
const FOREIGN_WORD = /^(NaN|-?Infinity|None|True|False|undefined)\b/;

/** A rule file's value, and the place of each part of it, or else of the part's nearest ancestor. */
export interface Parsed {
  value: unknown;
  /** With an offset, the place is inside the string that the steps lead to. */
  placeOf(steps: readonly string[], offset?: number): Place;
}

/** jsonc-parser and JSON.stringify recurse, so a very deep value overflows their stack. */
export function unlessTooDeep<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The native parser is the faster one, but does not always say where it stopped. */
export function parseJson(source: Source, json = source.text): unknown {
  try {
    return JSON.parse(json);
  } catch {
    const fail = (reason: string | undefined, offset: number): never => {
      throw new ParseError(reason ?? "This is not valid JSON.", placesIn(source)(offset));
    };
    const onError = (code: number, offset: number): never => {
      const word = FOREIGN_WORD.exec(json.slice(offset, offset + 12))?.[0];
      return fail(
        word
          ? `JSON has no ${word}. Write null, true, false or a finite number.`
          : SYNTAX_FAULTS[printParseErrorCode(code)],
        offset,
      );
    };
    unlessTooDeep(() => visit(json, { onError }, { disallowComments: true }));
    return fail(undefined, 0);
  }
}

/** The offset of the quote that closes the string opened at `start`, or else the length of the text. */
function endOfString(text: string, start: number): number {
  let index = start + 1;
  while (index < text.length && text[index] !== '"') index += text[index] === "\\" ? 2 : 1;
  return index;
}

/** The offset of the next character that is not white space. */
function skipSpace(json: string, from: number): number {
  let index = from;
  while (json[index] <= " ") index++;
  return index;
}

/** Where each member of the array or object at `start` begins. A tree of the whole text would not fit in memory. */
function memberOffsets(json: string, start: number): number[] {
  const offsets: number[] = [];
  for (let index = start, depth = 0; index === start || depth > 0; index++) {
    const character = json[index];
    if (character === '"') index = endOfString(json, index);
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
    const next = depth === 1 && (index === start || character === ",") ? skipSpace(json, index + 1) : 0;
    if (next && !"]}".includes(json[next])) offsets.push(next);
  }
  return offsets;
}

const stringAt = (json: string, start: number): string => JSON.parse(json.slice(start, endOfString(json, start) + 1));

/** Makes the function from a key or an index to where that member of the value at `start` begins. */
function membersAt(json: string, start: number): (step: string) => number | undefined {
  const offsets = memberOffsets(json, start);
  if (json[start] === "[") return (step) => offsets[Number(step)];
  const byKey = new Map(offsets.map((offset) => [stringAt(json, offset), offset]));
  return (step) => byKey.get(step);
}

/** What rules were measured to take once they are compiled. A word stands for a part of a formula. */
const BYTES_PER = { key: 380, container: 130, comma: 24, word: 310 };

/** Blanks out comments and trailing commas, so that every offset stays. Measures the document on the way. */
function toStrictJson(text: string): { json: string; keys: number; bytes: number } {
  const gaps: [start: number, end: number][] = [];
  const lineEnd = /[\r\n]|$/g;
  let keys = 0;
  let bytes = 0;
  let last = -1;
  let beforeLast = -1;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character <= " ") continue;
    if (character === "/" && (text[index + 1] === "/" || text[index + 1] === "*")) {
      lineEnd.lastIndex = index;
      const end = text[index + 1] === "/" ? (lineEnd.exec(text)?.index ?? 0) : text.indexOf("*/", index + 2) + 2;
      if (end <= index + 1) break;
      gaps.push([index, end]);
      index = end - 1;
      continue;
    }
    if (character === '"') {
      for (const end = endOfString(text, index); index < end; index++) if (text[index] === " ") bytes += BYTES_PER.word;
    } else if (character === ":") keys++;
    else if (character === ",") bytes += BYTES_PER.comma;
    else if (character === "{" || character === "[") bytes += BYTES_PER.container;
    else if ((character === "}" || character === "]") && text[last] === "," && !"[{".includes(text[beforeLast]))
      gaps.push([last, last + 1]);
    beforeLast = last;
    last = index;
  }
  let json = "";
  for (const [start, end] of gaps.sort(([a], [b]) => a - b))
    json += text.slice(json.length, start).padEnd(end - json.length);
  return { json: json + text.slice(json.length), keys, bytes: bytes + keys * BYTES_PER.key };
}

function countKeys(root: unknown): number {
  let keys = 0;
  for (const pending = [root]; pending.length; ) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null) continue;
    const members = Array.isArray(value) ? value : Object.values(value);
    if (members !== value) keys += members.length;
    for (const member of members) if (typeof member === "object") pending.push(member);
  }
  return keys;
}

function refuseRepeatedKey(source: Source, json: string): void {
  const scanner = createScanner(json, true);
  const objects: Map<string, number>[] = [];
  let key = "";
  let keyOffset = 0;
  while (scanner.getPosition() < json.length) {
    scanner.scan();
    const offset = scanner.getTokenOffset();
    if (json[offset] === "{") objects.push(new Map());
    else if (json[offset] === "}") objects.pop();
    else if (json[offset] === '"') [key, keyOffset] = [scanner.getTokenValue(), offset];
    else if (json[offset] === ":") {
      const first = obtain(objects[objects.length - 1], key, () => keyOffset);
      if (first !== keyOffset) throw repeatedKey(source, key, first, keyOffset);
    }
  }
}

/** Parses JSON that may have comments and trailing commas. Places cost a second pass, so they wait until asked for. */
export function parseJsonRules(source: Source): Parsed {
  const { json, keys, bytes } = toStrictJson(source.text);
  expectRoom(source.file, bytes);
  const value = parseJson(source, json);
  // JSON.parse drops a repeated key in silence, which shows in the count.
  if (countKeys(value) !== keys) refuseRepeatedKey(source, json);
  const placeAt = lazy(() => placesIn(source));
  const members = new Map<number, (step: string) => number | undefined>();

  function placeOf(steps: readonly string[], offset?: number): Place {
    let member = skipSpace(json, 0);
    let start = member;
    for (const step of steps) {
      const parent = start;
      const found = "{[".includes(json[parent]) && obtain(members, parent, () => membersAt(json, parent))(step);
      if (!found) break;
      member = found;
      start = json[parent] === "[" ? found : skipSpace(json, json.indexOf(":", endOfString(json, found)) + 1);
    }
    if (offset === undefined || json[start] !== '"') return placeAt()(member);
    return placeAt()(offsetInString(json, start, endOfString(json, start) + 1, stringAt(json, start), offset));
  }
  return { value, placeOf };
}
