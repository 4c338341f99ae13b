import { compareExact, Fraction, isExact, MAX_DIGITS, toNumber } from "../../values/fraction.js";
import { plain } from "../../values/intake.js";
import {
  copyResult,
  descend,
  type Fields,
  isArray,
  isObject,
  isPrimitive,
  keysOf,
  MAX_DEPTH,
  sortedKeysOf,
} from "../../values/json.js";
import { step } from "../../values/path.js";
import { type Context, OVERHEAD, occupy, spend } from "./context.js";

// Inside a formula a value is JSON in which a number may be a Fraction, at any depth. Lists and objects from the
// input are not copied, so their members go through `plain` when they are read.

export type TypeName = "number" | "string" | "boolean" | "array" | "object";

/** The type of a value that is not missing. */
export function typeName(value: unknown): TypeName {
  return isArray(value) ? "array" : value instanceof Fraction ? "number" : (typeof value as TypeName);
}

const isContainer = (value: unknown): boolean => !isPrimitive(value) && !(value instanceof Fraction);

export function isRecord(value: unknown): value is Fields {
  return isObject(value) && !(value instanceof Fraction);
}

/** One step along a path, in a value that may be a fraction. */
export function stepInto(from: unknown, key: string): unknown {
  return from instanceof Fraction ? undefined : step(from, key);
}

/** `from[key]`. A number is an index, or the key that spells it. */
export function memberAt(from: unknown, key: unknown): unknown {
  // No number spells a name that is inherited.
  if (typeof key === "number" && isContainer(from)) return plain((from as unknown[])[key]);
  const given = key instanceof Fraction ? toNumber(key) : key;
  return typeof given === "string" || typeof given === "number" ? plain(stepInto(from, `${given}`)) : null;
}

/** The members of a list, counted as visited. Null for anything else. */
export function visit(context: Context, list: unknown): readonly unknown[] | null {
  if (!isArray(list)) return null;
  spend(context, list.length);
  return list;
}

/** Counts the members of a list or an object that a formula has made. */
export function made<T>(context: Context, value: T, members: number): T {
  spend(context, members);
  return value;
}

/** Adds a member to the list that a `for` is making. */
export function append(context: Context, list: unknown[], member: unknown): void {
  spend(context, 1);
  if (member instanceof Fraction) occupy(context, typeof member.numerator === "number" ? OVERHEAD : MAX_DIGITS);
  list.push(member);
}

/** Sizes are counted in steps, so only the depth is left to be checked. */
export const deeper = (depth: number): number => (depth < MAX_DEPTH ? depth + 1 : descend(depth));

/** A value as it leaves formulas: with the nearest number for each fraction. It shares the parts that have none. */
export function inexact(context: Context, value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Fraction) return toNumber(value);
  const inner = deeper(depth);
  const keys = isArray(value) ? undefined : keysOf(value as Fields);
  const members = keys ? keys.map((key) => (value as Fields)[key]) : (value as unknown[]);
  let converted: unknown[] | undefined;
  spend(context, members.length);
  for (let index = 0; index < members.length; index++) {
    const member = plain(members[index]);
    const result = inexact(context, member, inner);
    if (result === member) continue;
    converted ??= [...members];
    converted[index] = result;
  }
  if (!converted || !keys) return converted ?? value;
  return Object.fromEntries(keys.map((key, index) => [key, converted[index]]));
}

/** Equality by content, with numbers compared exactly. */
export function isSame(context: Context, a: unknown, b: unknown, depth = 0): boolean {
  if (a instanceof Fraction || b instanceof Fraction) return isExact(a) && isExact(b) && !compareExact(a, b);
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const inner = deeper(depth);
  const same = (left: unknown, right: unknown): boolean => {
    spend(context, 1);
    return isSame(context, plain(left), plain(right), inner);
  };
  if (isArray(a) || isArray(b)) {
    // Unlike `every`, this visits holes.
    return isArray(a) && isArray(b) && a.length === b.length && a.findIndex((each, at) => !same(each, b[at])) < 0;
  }
  const [left, right] = [sortedKeysOf(a as Fields), sortedKeysOf(b as Fields)];
  return (
    left.length === right.length &&
    left.every((key, at) => key === right[at] && same((a as Fields)[key], (b as Fields)[key]))
  );
}

/** `==`, which is missing if a side is, or if the two differ in type. */
export function equals(context: Context, a: unknown, b: unknown): boolean | null {
  if (typeof a !== "object" && typeof a === typeof b) return a === b;
  return a === null || b === null || typeName(a) !== typeName(b) ? null : isSame(context, a, b);
}

/** `not`. */
export function opposite(value: unknown): boolean | null {
  return typeof value === "boolean" ? !value : null;
}

/** Calls a custom operator or function, unless an argument is missing. */
export function callCustom(
  context: Context,
  code: (...args: unknown[]) => unknown,
  args: unknown[],
  isOperator: boolean,
): unknown {
  const given = args.map((arg) => (plain(arg) === arg ? inexact(context, arg) : arg));
  if (given.includes(null)) return null;
  return isOperator ? !!code(...given) : copyResult(code(...given));
}

/** `$condition.NAME` of a condition that is just a formula. */
export function truthOf(value: unknown): boolean | null {
  return value === null ? value : value === true;
}
