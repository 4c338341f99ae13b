import { COMPARISONS } from "../../language/formula/syntax.js";
import { signatureOf } from "../../language/model/functions/table.js";
import { typeName } from "../../language/model/functions/values.js";
import type { Comparison, Path } from "../../language/model/model.js";
import { operandOf } from "../../language/model/operands.js";
import { operators } from "../../language/model/operators.js";
import { isArray, isObject } from "../../language/values/json.js";
import { parseTime } from "../../language/values/time.js";
import { traitsOf } from "../describe/operators.js";
import type { Calculation } from "./calculator.js";
import type { Sample } from "./probe.js";
import type { Trace } from "./types.js";

// Why a test failed, where that was not for its values.

const PARSED: Record<string, string> = { semver: "version", cidr: "IP address" };

/** What the left side of a comparison should have been, if it has a type that the operator can do nothing with. */
export function expectedLeft({ op, epoch }: Comparison, left: unknown): string | undefined {
  const { left: kind, parse } = traitsOf(op);
  const fits =
    kind === "time"
      ? parseTime(left, epoch) !== undefined
      : !kind || (typeName(left) === kind && (!parse || parse(left as string) !== undefined));
  return fits ? undefined : (PARSED[op] ?? kind);
}

export function expectedRight(op: string): string {
  const expects = (operators[op].expects as string).replace(/^an? /, "");
  return expects === "list" ? "array" : expects.startsWith("ISO 8601 time") ? "time" : expects;
}

/** Whether an equality has anything of the left side's type to compare it with. */
function isComparable({ op }: Comparison, left: unknown, right: unknown): boolean {
  const { equates, left: kind } = traitsOf(op);
  const members = equates === "members" && isArray(right) ? right : [right];
  return !equates || !!kind || !members.length || members.some((each) => typeName(each) === typeName(left));
}

/** `ne` and `notIn` hold for a value of another type, which is worth a note all the same. */
export function noteOn(comparison: Comparison, left: unknown, right: unknown, held: boolean): Trace["note"] {
  if (left === null || right === null) return held ? undefined : "missing";
  if (comparison.custom || right === undefined) return undefined;
  const operator = operators[comparison.op];
  const rightFits = held || operator.fixedOnly || operandOf(operator, right, comparison) !== undefined;
  return rightFits && !expectedLeft(comparison, left) && isComparable(comparison, left, right)
    ? undefined
    : "type-mismatch";
}

/** How to go through an object that stands where a pattern needs a list. */
export function helpForList(value: unknown, { text }: Path): string | undefined {
  return isObject(value)
    ? `It is an object. To go through its values, name values(${text}) with "let", and match on that name.`
    : undefined;
}

/** Whether a formula is missing for want of a value, where otherwise it is for a value that does not fit. */
function lacksValue(calculation: Calculation, seen: Set<Calculation>): boolean {
  if (seen.has(calculation)) return false;
  seen.add(calculation);
  return [...calculation.values].some(([term, value]) => {
    const named = calculation.named.get(term);
    return (
      value === null &&
      (named
        ? lacksValue(named, seen)
        : "steps" in term || (term.kind === "call" && signatureOf(term).gives === "member"))
    );
  });
}

export function sampleOfFormula(calculation: Calculation): Sample {
  const { term, value, values } = calculation;
  const isComparison = term.kind === "call" && (COMPARISONS.includes(term.name) || term.name === "in");
  const [actual, expected] = isComparison ? term.args.map((arg) => values.get(arg)) : [value];
  const note =
    typeof value === "boolean" ? undefined : lacksValue(calculation, new Set()) ? "missing" : "type-mismatch";
  return { actual, expected, note, calculations: [calculation] };
}
