import type { Fields, Json } from "../values/json.js";
import { gather, nameOf, streamText } from "./source.js";

export interface InputRecord {
  line: number;
  record?: Fields;
  error?: string;
}

export async function* readRecords(
  path: string,
  _options: { schema?: Json; format?: string } = {},
): AsyncGenerator<InputRecord> {
  const { text } = await gather(streamText(path), nameOf(path));
  for (const [index, line] of text.split("\n").entries())
    if (line.trim()) yield { line: index + 1, record: JSON.parse(line) };
}
