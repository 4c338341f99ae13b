// Turns a sheet into the `rows` of a table, in which each cell keeps its column and each rule its row number.

import type { DecisionTable } from "../../../language/model/document.js";
import { columnsOf, folded, holdsText, readsCell } from "../../../language/table/columns.js";
import { quote, suggest } from "../../../language/values/suggest.js";
import { TooLargeError } from "../source.js";
import { usePoints } from "./decimals.js";
import { addressOf, type Cell, type Grid, type Merge, positionOf, SheetError } from "./grid.js";
import { findHeader } from "./header.js";

/** Merged cells could make a small file stand for any number of cells. */
const MAX_CELLS = 8_000_000;

const isFilled = (cell: Cell | undefined): boolean => `${cell ?? ""}`.trim() !== "";

/** Some systems save é as two code points, which would equal no input. */
const tidy = (cell: Cell | undefined = ""): Cell => (typeof cell === "string" ? cell.normalize() : cell);

function fillMerges({ rows, faults }: Grid, merges: Merge[], width: number): void {
  let room = MAX_CELLS;
  for (const { top, left, bottom, right } of merges) {
    const [value, fault] = [rows[top]?.[left], faults.get(addressOf(top, left))];
    const [lastRow, lastColumn] = [Math.min(bottom, rows.length - 1), Math.min(right, width - 1)];
    room -= (lastRow - top + 1) * Math.max(1, lastColumn - left + 1);
    if (room < 0) throw new TooLargeError(`Merged cells cover over ${MAX_CELLS} cells.`);
    for (let row = top; row <= lastRow; row++) {
      const cells = rows[row] ?? [];
      rows[row] = cells;
      for (let column = left; column <= lastColumn; column++) {
        cells[column] = value ?? "";
        if (fault) faults.set(addressOf(row, column), fault);
      }
    }
  }
}

/** A row of CSV with more cells than the others has a separator that should have been quoted. */
function overlongRows({ rows, separator }: Grid, start: number): SheetError[] {
  const lengths = rows.slice(start).flatMap((cells) => cells?.length ?? []);
  const [header, ...others] = lengths;
  const usual = Math.max(
    header,
    others.reduce((least, length) => Math.min(least, Math.max(length, header)), Infinity),
  );
  const message = "This row has more cells than the header.";
  return rows.flatMap((cells, row) =>
    row > start && cells && (cells.length > usual || cells.slice(header).some(isFilled))
      ? new SheetError(message, row, header, `Put quotes round a cell that has ${quote(`${separator}`)} in it.`)
      : [],
  );
}

export function rowsOf(
  grid: Grid,
  table: DecisionTable,
  schema: unknown,
): { rows: Cell[][]; start: number; faults: SheetError[] } {
  const columns = columnsOf(table);
  const { row: start } = findHeader(
    grid,
    columns.map(({ header }) => header),
  );
  const header = Array.from(grid.rows[start] ?? [], (cell) => `${cell ?? ""}`);
  const placed = columns.map((column) => ({ ...column, index: header.map(folded).indexOf(folded(column.header)) }));
  const lacking = placed
    .filter(({ index }) => index < 0)
    .map(({ header: name }) => {
      const help = suggest(name, header.filter(isFilled));
      return new SheetError(`There is no column ${quote(name)}.`, start, 0, help);
    });
  if (lacking.length) return { rows: [], start, faults: lacking };
  if (header.length * grid.rows.length > MAX_CELLS) throw new TooLargeError(`The sheet has over ${MAX_CELLS} cells.`);

  // A cell that is merged across inputs and outputs is a heading or a footnote.
  const spans = ({ left, right }: Merge, role: string): boolean =>
    placed.some((column) => column.role === role && column.index >= left && column.index <= right);
  const isCaption = (merge: Merge): boolean => spans(merge, "input") && spans(merge, "output");
  const below = grid.merges.filter(({ top }) => top > start);
  for (const { top, left } of below.filter(isCaption)) grid.rows[top]?.fill("", left, left + 1);
  fillMerges(
    grid,
    below.filter((merge) => !isCaption(merge)),
    header.length,
  );

  const faults = grid.separator ? overlongRows(grid, start) : [];
  const rows = Array.from(grid.rows, (cells, row): Cell[] => {
    if (row <= start || !cells) return [];
    const repeatsHeader = placed.every(({ index }) => folded(cells[index]) === folded(header[index]));
    return repeatsHeader ? [] : header.map((_, column) => tidy(cells[column]));
  });
  // One stray cell can be a million rows below the table.
  rows.length = rows.findLastIndex((cells) => cells.some(isFilled)) + 1;
  for (const [address, reason] of grid.faults) {
    const [row, column] = positionOf(address) ?? [0, 0];
    if (row > start && (grid.separator || placed.some(({ index }) => index === column)))
      faults.push(new SheetError(reason, row, column));
  }
  const outputs = placed.filter(({ role }) => role === "output");
  for (const [row, cells] of rows.entries()) {
    if (outputs.length && outputs.every(({ index }) => /^\s*[-–—]\s*$/.test(`${cells[index]}`)))
      faults.push(
        new SheetError("A dash is no output.", row, outputs[0].index, "Write null or 0, or put text in quotes."),
      );
  }
  const numeric = placed
    .filter(({ role, meaning }) => role === "output" || (role === "input" && !holdsText(meaning, schema)))
    .filter(({ index }, place, all) => all.findIndex((other) => other.index === index) === place)
    .flatMap(({ index: column, role, meaning }) => {
      const isTest = role === "input" && !readsCell(meaning);
      return rows.flatMap((cells, row) =>
        cells[column] && typeof cells[column] === "string" ? { cells, row, column, isTest } : [],
      );
    });
  // Semicolons are the mark of a locale that may write 1.234 for a thousand and more.
  const misread = usePoints(numeric, grid.separator === ";" ? undefined : ".");
  rows[0] = header;
  return { rows, start, faults: faults.concat(misread) };
}
