import type { Model } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import type { Json } from "../../language/values/json.js";
import { Field } from "../../tools/describe/field.js";
import type { DecimalMark } from "./csv/cells.js";
import { type InputRecord, jsonLines, jsonMembers, jsonRecord, peek, withPlainLineEnds } from "./lines.js";
import { longIntegerCheck } from "./long-integers.js";
import { gather, nameOf, type Source, streamText } from "./source.js";

export type { InputRecord };

export interface RecordOptions {
  /** The `input` schema, which types the cells of CSV. */
  schema?: Json;
  /** The rules, whose paths help to find and spell the header of CSV. */
  model?: Model;
  decimal?: DecimalMark;
}

/** An input whose format is known, and whose text is still to be read. */
export interface OpenInput {
  file: string;
  format: string;
  chunks: AsyncIterable<string>;
}

/** JSON Lines has a whole record on its first line, or else on its second, where one JSON value could not. */
function formatOf(head: string, path: string): string {
  const [first, second] = firstLines(head);
  if (!first || first[0] === "[") return "json";
  const isRecord = (text: string): boolean => !jsonRecord(text, 1).error;
  if (second && (isRecord(first) || (isRecord(second) && !/[:[,]$/.test(first) && first !== "{"))) return "jsonl";
  return first[0] === "{" || /\.json$/i.test(path) || !second ? "json" : "csv";
}

/** The first three lines that are not blank. */
function firstLines(head: string): string[] {
  const pattern = /\S[^\n]*/g;
  const lines: string[] = [];
  for (let match = pattern.exec(head); match && lines.length < 3; match = pattern.exec(head))
    lines.push(match[0].trimEnd());
  return lines;
}

/** YAML would be taken for CSV, or for broken JSON. */
export function refuseYaml({ file, text }: Source): void {
  if (/\.ya?ml$/i.test(file) && !/^\s*[{[]/.test(text))
    throw new InputError(`${file} is YAML, which only rule files can be. Give the input as JSON.`);
}

export async function openInput(path: string, format?: string): Promise<OpenInput> {
  const file = nameOf(path);
  const text = withPlainLineEnds(streamText(path));
  const named = format ?? (/\.[ct]sv$/i.test(path) ? "csv" : /\.(jsonl|ndjson)$/i.test(path) ? "jsonl" : undefined);
  if (named) return { file, format: named, chunks: text };
  const { head, chunks } = await peek(text, (start) => firstLines(start).length > (start.endsWith("\n") ? 1 : 2));
  refuseYaml({ file, text: head });
  return { file, format: formatOf(head, path), chunks };
}

export async function* recordsIn(
  { file, format, chunks }: OpenInput,
  options: RecordOptions,
): AsyncGenerator<InputRecord> {
  const check = longIntegerCheck(options.model);
  if (format === "jsonl") {
    // Exports that are named as JSON Lines are often one list of objects.
    const { head, chunks: whole } = await peek(chunks, (start) => /\S\s*\S/.test(start));
    yield* /^\s*\[\s*\{/.test(head) ? jsonMembers(whole, check) : jsonLines(whole, check);
  } else if (format === "csv") {
    const input = new Field(options.schema);
    if (options.model) input.learn(options.model);
    const { csvRecords } = await import("./csv/index.js");
    yield* csvRecords(chunks, file, input, options.decimal);
  } else {
    const { head, chunks: whole } = await peek(chunks, (start) => /\S/.test(start));
    if (/^\s*\[/.test(head)) yield* jsonMembers(whole, check);
    else if (/\S/.test(head)) yield jsonRecord((await gather(whole, file)).text, 1, check);
  }
}

/**
 * The records of a file, or of standard input for "-", in constant memory. JSON is one object or a list of them.
 * A bad record is given as an error, and the rest follow. A fault of the whole file throws an InputError.
 */
export async function* readRecords(path: string, options: RecordOptions = {}): AsyncGenerator<InputRecord> {
  yield* recordsIn(await openInput(path), options);
}
