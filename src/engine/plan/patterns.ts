import type { Expression, Model, Pattern, Term, Test } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import type { Reader } from "../../language/model/reads.js";
import type { PatternPlan } from "./steps.js";

/** More constants than this on one pattern narrow nothing further, and are tested one by one. */
const MAX_HASHED_CONSTANTS = 4;

function operandsOf(term: Term, sign: RegExp): Expression[] {
  const sides = term.kind === "call" && sign.test(term.name) ? term.args : [];
  return sides.map((side) =>
    side.kind === "path" || side.kind === "literal" ? side : { kind: "calculated", term: side },
  );
}

/** Values that are in rising order where a test holds. */
function risingIn(test: Test): Expression[] {
  if (test.kind === "formula") return [...operandsOf(test.term, /^<=?$/), ...operandsOf(test.term, /^>=?$/).reverse()];
  if (test.kind !== "compare" || test.custom || test.epoch || !test.right) return [];
  const { op, left, right } = test;
  if (op === "between")
    return right.kind === "list" && right.items.length === 2 ? [right.items[0], left, right.items[1]] : [];
  return /^(lte?|before)$/.test(op) ? [left, right] : /^(gte?|after)$/.test(op) ? [right, left] : [];
}

/** The two sides of an equality, however it is spelt. */
export function sidesOf(test: Test): Expression[] {
  if (test.kind === "compare") return test.op === "eq" && test.right && !test.custom ? [test.left, test.right] : [];
  if (test.kind === "formula") return operandsOf(test.term, /^==$/);
  const logic = test.kind === "logic" ? test.logic : undefined;
  return logic?.kind === "operation" && logic.name === "===" && !logic.custom ? logic.args.slice(0, 2) : [];
}

/**
 * Moves a test into the pattern that binds the last name that it reads, as a constant, a key, a filter or a plain
 * test. Returns false where it reads the context: that can change while the facts do not.
 */
export function absorb(pattern: PatternPlan, test: Test, width: number, reads: Reader, model: Model): boolean {
  const { slot } = pattern;
  const stored = typeof pattern.source === "string";
  const slotsOf = (part: unknown): number[] =>
    reads(part)
      .bound.map(({ root }) => root as number)
      .filter((root) => root < width);
  const isOwn = (part: unknown): boolean => !reads(part).keys.size && slotsOf(part).every((root) => root === slot);

  const sides = sidesOf(test);
  const [own, other] = sides.length === 2 && slotsOf(sides[0]).includes(slot) ? sides : sides.reverse();
  if (other && isOwn(own) && !slotsOf(other).includes(slot)) {
    const loose = test.kind === "logic";
    const ignoreCase = test.kind === "compare" && test.ignoreCase;
    const constant = fixedValue(other, model);
    if (stored && constant !== undefined && own.kind === "path" && !ignoreCase) {
      if (pattern.constants.length < MAX_HASHED_CONSTANTS) pattern.constants.push({ steps: own.steps, constant });
      else pattern.filters.push(test);
      return true;
    }
    pattern.keys.push({ own, other, loose, ignoreCase });
    // A hash is coarser than `===`, and than the equality of fractions, so those still have to be asked.
    if (test.kind === "compare") return true;
  }
  if (reads(test).keys.size) return false;
  risingIn(test).forEach((lesser, index, rising) => {
    const greater = rising[index + 1];
    const [isBelow, isAbove] = [lesser, greater].map((side) => slotsOf(side).includes(slot));
    const [own, other] = isBelow ? [lesser, greater] : [greater, lesser];
    if (greater && isBelow !== isAbove && isOwn(own) && slotsOf(other).length)
      pattern.range = { [isBelow ? "below" : "above"]: { own, other }, ...pattern.range };
  });
  (stored && isOwn(test) ? pattern.filters : pattern.tests).push(test);
  return true;
}

export function patternOf({ source, slot }: Pattern): PatternPlan {
  return { source, slot, constants: [], filters: [], keys: [], tests: [] };
}

export function allOf(parts: Test[]): Test {
  return { kind: "all", parts, at: "" };
}

/** How many names a test binds for those after it. */
export function namesBoundBy(test: Test): number {
  return "names" in test ? test.names.length : +(test.kind === "let" || test.kind === "match");
}
