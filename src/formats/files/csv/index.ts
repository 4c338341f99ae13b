import { InputError } from "../../../language/values/errors.js";
import type { Fields } from "../../../language/values/json.js";
import { quote } from "../../../language/values/suggest.js";
import type { Field } from "../../../tools/describe/field.js";
import { type InputRecord, peek } from "../lines.js";
import type { DecimalMark } from "./cells.js";
import { headerCounter, rowReader } from "./columns.js";
import { type Row, rowsIn, streamRows } from "./rows.js";

export const SEPARATORS = [",", ";", "\t", "|"];
/** The header is looked for in this many rows. */
const HEAD_ROWS = 30;

interface Layout {
  separator: string;
  header: Row;
  /** How many of the header's cells name a key of the input. */
  known: number;
  width: number;
}

/** The row that names the most keys. Among equals it is the first with two cells, since a title has one. */
function findLayout(head: string, separators: string[], input: Field): Layout | undefined {
  const countKnown = headerCounter(input);
  let best: Layout | undefined;
  for (const separator of separators) {
    let first: Layout | undefined;
    let rows = 0;
    for (const header of rowsIn(head, separator)) {
      if (header.error || ++rows > HEAD_ROWS) break;
      if (/^sep=.?$/i.test(header.cells[0])) continue;
      const layout = { separator, header, known: countKnown(header.cells), width: header.cells.filter(Boolean).length };
      const followsTitle = first?.width === 1 && layout.width > 1;
      if (!first || layout.known > first.known || (layout.known === first.known && followsTitle)) first = layout;
    }
    if (first && (!best || (first.known - best.known || first.width - best.width) > 0)) best = first;
  }
  return best;
}

/** Excel reads a first line such as `sep=;`. */
export function declaredSeparator(text: string): string | undefined {
  return /^"?sep=(.)/i.exec(text)?.[1];
}

function recordOf({ line, cells, error }: Row, read: (cells: string[]) => Fields): InputRecord {
  try {
    return error ? { line, error } : { line, record: read(cells) };
  } catch (fault) {
    if (fault instanceof InputError) return { line, error: fault.message };
    throw fault;
  }
}

export async function* csvRecords(
  text: AsyncIterable<string>,
  file: string,
  input: Field,
  given?: DecimalMark,
): AsyncGenerator<InputRecord> {
  const { head, chunks } = await peek(text, (start) => start.trimStart().split("\n", HEAD_ROWS + 1).length > HEAD_ROWS);
  const declared = declaredSeparator(head);
  const layout = findLayout(head, declared ? [declared] : SEPARATORS, input);
  if (!layout) throw new InputError(`${file} has no header row.`);
  const { separator, header, known } = layout;
  const keys = input.keys;
  if (keys.length && !known) {
    const examples = keys.slice(0, 5).map(quote).join(", ");
    throw new InputError(`${file} has no CSV header that names a path of the input. Those start with ${examples}.`);
  }
  let read: (cells: string[]) => Fields;
  try {
    // Semicolons are the mark of a locale that may write 1.234 for a thousand and more.
    read = rowReader(header.cells, input, { given, likely: separator === ";" ? undefined : "." });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}:${header.line}: ${error.message}`) : error;
  }
  const repeatsHeader = ({ cells, error }: Row): boolean =>
    !error && header.cells.length > 1 && header.cells.every((cell, index) => cell === cells[index]);
  for await (const row of streamRows(chunks, separator)) {
    if (row.line > header.line && !repeatsHeader(row)) yield recordOf(row, read);
  }
}
