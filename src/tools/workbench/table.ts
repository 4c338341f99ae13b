import type { Ruleset } from "../../engine/api.js";
import type { DecisionModel, TableModel, Test } from "../../language/model/model.js";
import { cellsOf, columnAt } from "../explain/cells.js";
import { partialWalker } from "../explain/interpreter.js";
import { dependenciesOf, runFor } from "../explain/observed.js";
import { Open, type Verdict } from "../explain/open.js";
import { anyOf, START } from "../explain/rows.js";
import { subjectOf } from "../explain/subject.js";
import type { Explanation } from "../explain/types.js";
import type { Case, TableView } from "./types.js";

const PAGE_SIZE = 20;

/** One page of a table, with what each of its cells makes of the input. By default it is where the answer is. */
export function tableView(
  rules: Ruleset,
  { name, branches, table }: DecisionModel,
  { input, ...call }: Case,
  { rules: winners, nearest, needs }: Explanation,
  wanted: number | undefined,
): TableView {
  const { headers, outputs } = table as TableModel;
  const { program, frame } = subjectOf(rules, input, call, true);
  const plan = dependenciesOf(program, name);
  const walker = partialWalker(program, frame, new Map(), (answers) => runFor(program, plan, answers));
  const verdictOf = (cell: Test): Verdict => {
    try {
      return anyOf(walker.matches(cell, [START]));
    } catch {
      // The engine stopped at an earlier cell, and never met this error.
      return false;
    }
  };
  const matched = new Set(needs.length ? [] : winners);
  const best = needs.length ? undefined : (winners[0] ?? nearest?.[0]?.rule);
  const place = wanted === undefined ? branches.findIndex(({ id }) => id === best) : wanted * PAGE_SIZE;
  const page = Math.floor(Math.max(0, Math.min(place, branches.length - 1)) / PAGE_SIZE);
  const rows = branches.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE).map((row) => {
    const verdicts = cellsOf(row).map((cell) => ({ column: columnAt(cell.at), verdict: verdictOf(cell) }));
    return {
      rule: row.id,
      cells: row.cells ?? [],
      matched: matched.has(row.id),
      failed: verdicts.flatMap(({ column, verdict }) => (verdict ? [] : column)),
      waiting: verdicts.flatMap(({ column, verdict }) => (verdict instanceof Open ? column : [])),
    };
  });
  return { headers, outputs, page, pageSize: PAGE_SIZE, length: branches.length, rows };
}
