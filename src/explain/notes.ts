import type { Comparison } from "../language/model.js";
import { operandOf } from "../language/operands.js";
import { operators } from "../language/operators.js";
import { parseAddress } from "../values/address.js";
import { isArray } from "../values/json.js";
import { parseTime } from "../values/time.js";
import { parseVersion } from "../values/version.js";
import type { Trace } from "./types.js";

const typeOf = (value: unknown): string => (isArray(value) ? "array" : typeof value);

function leftFits({ op, epoch }: Comparison, left: unknown, right: unknown): boolean {
  if (op === "eq") return typeOf(left) === typeOf(right);
  if (op === "in") return isArray(right) && (!right.length || right.some((each) => typeOf(each) === typeOf(left)));
  if (/^([gl]te?|between)$/.test(op)) return typeof left === "number";
  if (/^has/.test(op)) return isArray(left);
  if (/^(before|after|olderThan|within)$/.test(op)) return parseTime(left, epoch) !== undefined;
  if (op === "semver") return typeof left === "string" && parseVersion(left) !== undefined;
  if (op === "cidr") return typeof left === "string" && parseAddress(left) !== undefined;
  return typeof left === "string" || !/^(contains|startsWith|endsWith|regex)$/.test(op);
}

/** Why a comparison failed, where that was not for its values. */
export function noteOn(comparison: Comparison, left: unknown, right: unknown): Trace["note"] {
  if (left === null || right === null) return "missing";
  if (comparison.custom || right === undefined) return undefined;
  const operator = operators[comparison.op];
  const rightFits = operator.fixedOnly || operandOf(operator, right, comparison) !== undefined;
  return rightFits && leftFits(comparison, left, right) ? undefined : "type-mismatch";
}
