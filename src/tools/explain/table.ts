import type { Branch, TableModel, Test } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import { cellsOf, columnAt, contentOf } from "./cells.js";
import { START } from "./rows.js";
import type { NearRow } from "./types.js";
import type { Walker } from "./walker.js";

/** Past this many rows, an explanation has only those that matched or came nearest. */
const MAX_ROWS_TRACED = 200;
const NEAREST_ROWS = 3;

/** The rows that fail the fewest cells, and those cells. */
function nearestRows(branches: Branch[], walker: Walker): { row: Branch; failed: Test[] }[] {
  const verdicts = new Map<unknown, boolean>();
  const fails = (cell: Test): boolean =>
    obtain(verdicts, contentOf(cell), () => {
      walker.allowance = Infinity;
      try {
        return !walker.values.quietly(() => walker.matches(cell, [START]).length);
      } catch {
        // The engine stopped at an earlier cell, and never met this error.
        return true;
      }
    });
  const rows = branches.map((row) => ({ row, failed: cellsOf(row).filter(fails) }));
  const fewest = rows.reduce((least, { failed }) => Math.min(least, failed.length), Infinity);
  return rows.filter(({ failed }) => failed.length === fewest).slice(0, NEAREST_ROWS);
}

/** The rows of a table that are worth tracing and, if none `wins`, those that came nearest. */
export function selectRows(
  branches: Branch[],
  { headers }: TableModel,
  walker: Walker,
  wins: (row: Branch) => boolean,
): { traced: Branch[]; nearest: NearRow[] } {
  const near = branches.some(wins) ? [] : nearestRows(branches, walker);
  const isWanted = (row: Branch): boolean => wins(row) || near.some((each) => each.row === row);
  return {
    traced: branches.length > MAX_ROWS_TRACED ? branches.filter(isWanted) : branches,
    nearest: near.map(({ row, failed }) => ({
      rule: row.id,
      failed: failed.map(({ at }) => {
        const index = columnAt(at);
        return { column: headers[index], cell: row.cells?.[index] ?? "", pointer: at };
      }),
    })),
  };
}
