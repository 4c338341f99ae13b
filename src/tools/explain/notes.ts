import type { Comparison } from "../../language/model/model.js";
import { operandOf } from "../../language/model/operands.js";
import { operators } from "../../language/model/operators.js";
import { isArray } from "../../language/values/json.js";
import { parseTime } from "../../language/values/time.js";
import { traitsOf } from "../describe/operators.js";
import type { Trace } from "./types.js";

const typeOf = (value: unknown): string => (isArray(value) ? "array" : typeof value);

function leftFits({ op, epoch }: Comparison, left: unknown, right: unknown): boolean {
  const { left: kind, parse, equates, selects } = traitsOf(op);
  if (selects) {
    const members = equates === "members" && isArray(right) ? right : [right];
    return !members.length || members.some((each) => typeOf(each) === typeOf(left));
  }
  if (kind === "time") return parseTime(left, epoch) !== undefined;
  return !kind || (typeOf(left) === kind && (!parse || parse(left as string) !== undefined));
}

/** Why a comparison failed, where that was not for its values. */
export function noteOn(comparison: Comparison, left: unknown, right: unknown): Trace["note"] {
  if (left === null || right === null) return "missing";
  if (comparison.custom || right === undefined) return undefined;
  const operator = operators[comparison.op];
  const rightFits = operator.fixedOnly || operandOf(operator, right, comparison) !== undefined;
  return rightFits && leftFits(comparison, left, right) ? undefined : "type-mismatch";
}
