// A drawing does not show the order of its arrows, so the author must be told wherever that order counts.
import { operators } from "../../../language/model/operators.js";
import { obtain } from "../../../language/values/maps.js";
import type { Comparison, Formula } from "./labels.js";

type Sample = Map<string, unknown>;

const MAX_COMPARISONS = 200_000;

export function comparisonsOf(formula: Formula): Comparison[] {
  return "fact" in formula ? [formula] : ("all" in formula ? formula.all : formula.any).flatMap(comparisonsOf);
}

function holds(formula: Formula, sample: Sample): boolean {
  if ("all" in formula) return formula.all.every((part) => holds(part, sample));
  if ("any" in formula) return formula.any.some((part) => holds(part, sample));
  return operators[formula.op].holds(sample.get(formula.fact), formula.value, undefined, 0);
}

/** One value of each kind that comparisons with these constants can tell apart. */
function representatives(constants: Set<unknown>): unknown[] {
  const numbers = [...constants].filter((value) => typeof value === "number").sort((a, b) => a - b);
  const gaps = numbers.slice(1).map((number, index) => (numbers[index] + number) / 2);
  return [...constants, ...gaps, -Number.MAX_VALUE, Number.MAX_VALUE, []];
}

/** The indexes of two formulas that can hold at once, "unknown" if there is too much to try, or else undefined. */
export function findOverlap(formulas: Formula[]): [number, number] | "unknown" | undefined {
  if (formulas.length < 2) return undefined;
  const comparisons = formulas.flatMap(comparisonsOf);
  const constants = new Map<string, Set<unknown>>();
  for (const { fact, value } of comparisons) obtain(constants, fact, () => new Set()).add(value);
  const choices = [...constants].map(([fact, values]) => ({ fact, values: representatives(values) }));
  const count = choices.reduce((product, { values }) => product * values.length, 1);
  for (let serial = 0; serial < count; serial++) {
    if (serial * comparisons.length > MAX_COMPARISONS) return "unknown";
    const sample: Sample = new Map();
    let rest = serial;
    for (const { fact, values } of choices) {
      sample.set(fact, values[rest % values.length]);
      rest = Math.floor(rest / values.length);
    }
    const [first, second] = formulas.flatMap((formula, index) => (holds(formula, sample) ? [index] : []));
    if (second !== undefined) return [first, second];
  }
  return undefined;
}
