import type { Branch, Test } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import { START } from "./rows.js";
import type { Walker } from "./walker.js";

export const cellsOf = ({ when }: Branch): Test[] => (when.kind === "all" ? when.parts : []);
export const columnAt = (pointer: string): number => Number(pointer.slice(pointer.lastIndexOf("/") + 1));

/** The same for the cells of a column that say the same. Most columns repeat a few. */
export const contentOf = (cell: Test): unknown => (cell.kind === "formula" ? cell.term : cell);

/** Makes the function that says whether a row has a cell that surely fails. It asks each cell's content once. */
export function rowRejecter(walker: Walker): (row: Branch) => boolean {
  const verdicts = new Map<unknown, boolean | undefined>();
  return (row) => {
    for (const cell of cellsOf(row)) {
      // Whether custom code may be called depends on the rows and cells before it.
      const fails = obtain(verdicts, contentOf(cell), () =>
        walker.leaves.isPure(cell) ? !walker.matches(cell, [START]).length : undefined,
      );
      if (fails !== false) return !!fails;
    }
    return false;
  };
}
