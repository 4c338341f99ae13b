import { sumOf } from "../../engine/evaluate/results.js";
import { Fact } from "../../engine/rete/facts.js";
import { aggregates, byNumber } from "../../language/model/aggregates.js";
import { NUMBER } from "../../language/model/functions/parameters.js";
import type { Aggregate } from "../../language/model/model.js";
import { copyResult } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { fitted } from "./calls.js";
import { both, countBetween, mayBeMissing, type Needs, Open, waitsFor } from "./open.js";
import {
  anyOf,
  Binding,
  compareRows,
  type Doubts,
  doubting,
  extend,
  groundsOf,
  passing,
  type Row,
  slotsOf,
} from "./rows.js";
import type { Values } from "./values.js";

interface Group {
  names: Fact[];
  matches: Row[];
}

/** What a match gives to an aggregate. */
interface Contribution {
  value: unknown;
  pick: unknown;
  doubts: Doubts;
}

/** The folds that cannot tell how often a value comes, and those that cannot tell in what order. */
const IGNORES_REPEATS = ["min", "max", "distinct"];
const IGNORES_ORDER = ["count", "sum", "avg", "distinct"];

function contributionsOf({ fold, custom, of, pick }: Aggregate, matches: Row[], values: Values): Contribution[] {
  const { answers } = values;
  const is = (folds: string[]): boolean => !custom && folds.includes(fold);
  return matches.flatMap((match) =>
    values.under(match.guard, () => {
      const slots = slotsOf(match);
      const given = of ? values.value(of, slots) : true;
      if (given === null) return [];
      const value = is(["sum", "avg"]) ? fitted(given, NUMBER, answers) : given;
      const { absent, repeated, unordered, many } = match.doubts ?? {};
      const doubts = {
        absent: both(absent, mayBeMissing(value) ? (value as Open).needs : undefined),
        repeated: is(IGNORES_REPEATS) ? undefined : repeated,
        unordered: is(IGNORES_ORDER) || (is(IGNORES_REPEATS) && !pick) ? undefined : unordered,
        many,
      };
      return {
        value: is(["count", "collect"]) ? value : answers.settle(value),
        pick: pick && values.value(pick, slots),
        doubts,
      };
    }),
  );
}

/** As much as can be said of a result that is not settled. */
function openResult({ fold, custom }: Aggregate, parts: Contribution[], needs: Needs): unknown {
  const isSure = ({ doubts }: Contribution): boolean => !doubts.absent && !doubts.repeated;
  const many = parts.some(({ doubts }) => doubts.many);
  if (custom) return new Open(needs);
  if (fold === "count") {
    const least = Math.max(parts.filter(isSure).length, +parts.some(({ doubts }) => !doubts.absent));
    return countBetween(needs, least, many ? Infinity : parts.length, true);
  }
  if (fold !== "sum" || many || parts.some(({ value }) => value instanceof Open))
    return new Open(needs, { present: fold === "collect" || fold === "distinct" });
  const [low, high] = [-1, 1].map(
    (sign) =>
      sumOf(parts.filter((part) => isSure(part) || sign * (part.value as number) > 0).map(({ value }) => value)) ??
      sign * Infinity,
  );
  return low === high ? low : new Open(needs, { bounds: [low, high], present: true });
}

function resultOf(aggregate: Aggregate, matches: Row[], values: Values): { result: unknown; misfit: boolean } {
  const { fold, custom } = aggregate;
  const parts = contributionsOf(aggregate, matches, values);
  const looksAtValues = custom || (fold !== "count" && fold !== "collect");
  const needs = parts.flatMap(({ value, doubts }) => [
    doubts.absent,
    doubts.repeated,
    doubts.unordered,
    looksAtValues ? waitsFor(value) : undefined,
  ]);
  if (needs.some(Boolean)) return { result: openResult(aggregate, parts, needs), misfit: false };
  if (custom) {
    const run = ([list]: unknown[]): unknown => copyResult(values.program.settings.aggregators[fold](list));
    return { result: values.custom([parts.map(({ value }) => value)], run), misfit: false };
  }
  const accumulator = aggregates[fold](byNumber);
  // A total gives false as its receipt for what it skips.
  const receipts = parts.map(({ value, pick }, index) => accumulator.add(value, index, pick));
  return { result: accumulator.result(), misfit: receipts.includes(false) };
}

/** Folds the matches found from a row into one more row, or one for each group. `misfit`: a value had the wrong type. */
export function fold(aggregate: Aggregate, row: Row, matches: Row[], values: Values): { rows: Row[]; misfit: boolean } {
  const { answers } = values;
  const { groups } = aggregate;
  const keys = matches.map((match) =>
    values.under(match.guard, () =>
      groups.map((group) => answers.settle(values.value(group, slotsOf(match)), "copied")),
    ),
  );
  const open = keys.flat().filter((key) => key instanceof Open);
  if (open.length) {
    const needs = [...matches.map(({ doubts }) => doubts?.absent), ...open.map((key) => key.needs)];
    const names = aggregate.names.map(() => new Binding(new Open(needs), answers));
    return { rows: [doubting(extend(row, names), { absent: needs, many: true })], misfit: false };
  }

  const found = new Map<string, Group>(groups.length ? [] : [["[]", { names: [], matches: [] }]]);
  for (const [index, key] of keys.entries()) {
    obtain(found, canonical(key), () => ({ names: key.map((value) => new Fact(value)), matches: [] })).matches.push(
      matches[index],
    );
  }
  let misfit = false;
  const rows = [...found.values()].flatMap((group) => {
    const folded = values.under(row.guard, () => resultOf(aggregate, group.matches, values));
    misfit ||= folded.misfit;
    let { grounds } = row;
    for (const match of group.matches)
      for (const ground of groundsOf(match, row.grounds)) grounds = { ...ground, earlier: grounds };
    return passing(
      extend(row, [...group.names, new Binding(folded.result, answers)], grounds),
      !groups.length || anyOf(group.matches),
    );
  });
  return { rows: rows.sort(compareRows), misfit };
}
