import { folded } from "../../../language/table/columns.js";
import type { Grid } from "./grid.js";

/** The header is looked for among this many rows that are not empty. */
const HEAD_ROWS = 100;

/** The first row that has the most of these headers, and how many it has. */
export function findHeader({ rows }: Grid, headers: string[]): { row: number; found: number } {
  const wanted = headers.map(folded);
  let best = { row: 0, found: 0 };
  for (let [row, seen] = [0, 0]; row < rows.length && seen < HEAD_ROWS; row++) {
    const names = new Set(rows[row]?.map(folded));
    const found = wanted.filter((header) => names.has(header)).length;
    if (names.size) seen++;
    if (found > best.found) best = { row, found };
  }
  return best;
}
