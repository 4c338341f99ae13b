import { declaredSeparator, SEPARATORS } from "../csv/index.js";
import { rowsIn } from "../csv/rows.js";
import { countOf, expectRoom } from "../heap.js";
import { MEBIBYTE, sourceOf } from "../source.js";
import { addressOf, bytesOfGrid, type Grid } from "./grid.js";
import { findHeader } from "./header.js";

function gridOf(text: string, separator: string): Grid {
  const grid: Grid = { rows: [], merges: [], faults: new Map(), separator };
  for (const { number, cells, error } of rowsIn(text, separator)) {
    grid.rows[number - 1] = error ? [...cells, '"'] : cells;
    if (error) grid.faults.set(addressOf(number - 1, cells.length), error);
  }
  return grid;
}

/** Reads CSV or TSV, with the separator under which the most of the wanted headers stand in one row. */
export function readDelimited(bytes: Buffer, file: string, headers: string[]): Grid {
  const text = sourceOf(file, bytes).text.replace(/\r\n?/g, "\n").replace("\x1a", "");
  expectRoom(file, bytesOfGrid(countOf(/\n/g, text), countOf(/[,;\t|]/g, text)));
  const declared = declaredSeparator(text);
  // A spreadsheet does not count that line as a row.
  if (declared) return gridOf(text.slice(text.indexOf("\n") + 1), declared);
  const head = text.slice(0, MEBIBYTE / 4);
  const scores = SEPARATORS.map((separator) => findHeader(gridOf(head, separator), headers).found);
  return gridOf(text, SEPARATORS[scores.indexOf(Math.max(...scores))]);
}
