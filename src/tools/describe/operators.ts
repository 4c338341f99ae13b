import type { Comparison } from "../../language/model/model.js";
import { lowerCase, operators } from "../../language/model/operators.js";
import { parseAddress } from "../../language/values/address.js";
import { parseVersion } from "../../language/values/version.js";

/** What lets the tools say more about an operator. They are right about one that has no traits, and only less sharp. */
interface Traits {
  /** How explanations write it. */
  sign?: string;
  /** It holds for no other kind of left side. */
  left?: "number" | "string" | "array" | "time";
  /** Reads a string on the left, and gives undefined if it has the wrong form. */
  parse?: (text: string) => unknown;
  /** It compares the left side, or its members, for equality with `value`, or with the members of `value`. */
  equates?: "value" | "members";
  /** It compares a number with the bounds in `value`, and its answer changes nowhere else. */
  orders?: boolean;
}

const TRAITS: Record<string, Traits> = {
  eq: { sign: "=", equates: "value" },
  ne: { sign: "!=", equates: "value" },
  gt: { sign: ">", left: "number", orders: true },
  gte: { sign: ">=", left: "number", orders: true },
  lt: { sign: "<", left: "number", orders: true },
  lte: { sign: "<=", left: "number", orders: true },
  between: { left: "number", orders: true },
  in: { equates: "members" },
  notIn: { equates: "members" },
  has: { left: "array", equates: "value" },
  hasAll: { left: "array", equates: "members" },
  hasAny: { left: "array", equates: "members" },
  contains: { left: "string" },
  startsWith: { left: "string" },
  endsWith: { left: "string" },
  regex: { left: "string" },
  before: { left: "time" },
  after: { left: "time" },
  olderThan: { left: "time" },
  within: { left: "time" },
  semver: { left: "string", parse: parseVersion },
  cidr: { left: "string", parse: parseAddress },
};

export const traitsOf = (op: string): Traits => TRAITS[op] ?? {};

/** A built-in comparison as a test of its left side, given its prepared right side. Null stands for missing. */
export function testOfLeft(
  { op, ignoreCase, epoch }: Comparison,
  operand: unknown,
  now: number,
): (left: unknown) => boolean {
  const operator = operators[op];
  const folds = ignoreCase && operator.textual;
  return (left) => {
    if (left === null) return Boolean(operator.ifMissing);
    return operand !== undefined && operator.holds(folds ? lowerCase(left) : left, operand, epoch, now);
  };
}
