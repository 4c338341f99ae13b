import type { CompiledAggregate } from "../../engine/evaluate/aggregates.js";
import type { Frame } from "../../engine/evaluate/frame.js";
import { Fact } from "../../engine/rete/facts.js";
import { type Accumulator, byNumber } from "../../language/model/aggregates.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { compareRows, extend, type Ground, groundsOf, type Row } from "./rows.js";

interface Group {
  names: Fact[];
  accumulator: Accumulator;
  grounds: Ground | null;
}

/** Folds the matches found from a row into one more row, or one for each group. `misfit`: a value had the wrong type. */
export function fold(
  aggregate: CompiledAggregate,
  row: Row,
  matches: Row[],
  load: (row: Row) => Frame,
): { rows: Row[]; misfit: boolean } {
  const { aggregator, groups, of, pick } = aggregate;
  const found = new Map<string, Group>();
  const groupOf = (values: unknown[]): Group =>
    obtain(found, canonical(values), () => ({
      names: values.map((value) => new Fact(value)),
      accumulator: aggregator(byNumber),
      grounds: row.grounds,
    }));
  let misfit = false;
  if (!groups.length) groupOf([]);
  for (const [index, match] of matches.entries()) {
    const frame = load(match);
    const group = groupOf(groups.map((each) => each(frame)));
    const value = of(frame);
    // A total gives false as its receipt for what it skips.
    if (value !== null && group.accumulator.add(value, index, pick?.(frame)) === false) misfit = true;
    for (const ground of groundsOf(match, row.grounds)) group.grounds = { ...ground, earlier: group.grounds };
  }
  const rows = [...found.values()]
    .map(({ names, accumulator, grounds }) => extend(row, [...names, new Fact(accumulator.result())], grounds))
    .sort(compareRows);
  return { rows, misfit };
}
