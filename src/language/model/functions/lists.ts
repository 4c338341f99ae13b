import { add, compareExact, divide, type Exact, Fraction, isExact, toNumber } from "../../values/fraction.js";
import { plain } from "../../values/intake.js";
import { type Fields, isArray, isScalar, mapMembers, sortedKeysOf } from "../../values/json.js";
import { type Key, keyOf } from "../../values/key.js";
import { appendTo } from "../../values/maps.js";
import { compare } from "../../values/order.js";
import { type Context, OVERHEAD, occupy, reserveText, spend } from "./context.js";
import { BOOLEAN } from "./parameters.js";
import type { Parameter } from "./signature.js";
import { equals, inexact, isSame, typeName, visit } from "./values.js";

/** A written list of scalars, hashed. */
class Members {
  readonly values: Set<unknown>;
  readonly types: Set<string>;

  constructor(list: readonly unknown[]) {
    this.values = new Set(list);
    this.types = new Set(list.map((member) => typeof member));
  }

  includes(value: unknown): boolean | null {
    if (!this.types.has(typeName(value))) return null;
    if (!(value instanceof Fraction)) return this.values.has(value);
    const number = toNumber(value);
    return this.values.has(number) && !compareExact(value, number as number);
  }
}

export const SEARCHED: Parameter = {
  wanted: "array",
  types: ["array"],
  read: (value) => (isArray(value) ? value : null),
  prepare: (value) => (isArray(value) && value.length && value.every(isScalar) ? new Members(value) : value),
};

/** `in`, which is missing if the list has members, but none of the value's type. */
export function isMember(context: Context, value: unknown, list: unknown): boolean | null {
  if (value === null) return null;
  if (list instanceof Members) return list.includes(value);
  if (!isArray(list)) return null;
  let found: boolean | null = list.length ? null : false;
  for (let index = 0; !found && index < list.length; index++) {
    spend(context, 1);
    found = equals(context, value, plain(list[index])) ?? found;
  }
  return found;
}

export const ADDABLE: Parameter = {
  wanted: "number, string or array",
  types: ["number", "string", "array"],
  read: (value) => (isExact(value) || typeof value === "string" || isArray(value) ? value : null),
};

/** `+`. */
export function plus(context: Context, a: unknown, b: unknown): unknown {
  if (isExact(a)) return isExact(b) ? add(a, b) : null;
  if (typeof a === "string" && typeof b === "string") {
    reserveText(context, a.length + b.length);
    return a + b;
  }
  if (!isArray(a) || !isArray(b)) return null;
  spend(context, a.length + b.length);
  return a.concat(b);
}

export function total(values: readonly Exact[]): Exact | null {
  let sum: Exact | null = 0;
  for (let index = 0; sum !== null && index < values.length; index++) sum = add(sum, values[index]);
  return sum;
}

export function mean(values: readonly Exact[]): Exact | null {
  const sum = total(values);
  return sum === null ? sum : divide(sum, values.length);
}

/** A member that is not a boolean does not always make the result missing, so the list is taken as it is. */
export const TRUTHS: Parameter<readonly unknown[]> = {
  wanted: "array",
  types: ["array"],
  members: BOOLEAN,
  read: (value, context) => visit(context, value),
};

/** `or` over the members if `decisive` is true, and `and` if it is false. */
export function junction(members: readonly unknown[], decisive: boolean): boolean | null {
  if (members.includes(decisive)) return decisive;
  return members.findIndex((member) => member !== !decisive) < 0 ? !decisive : null;
}

export function distinct(context: Context, list: readonly unknown[]): unknown[] {
  const seen = new Map<Key, unknown[]>();
  spend(context, 2 * list.length);
  return mapMembers(list, plain).filter((member) => {
    const key = keyOf(inexact(context, member));
    occupy(context, 4 * OVERHEAD + (typeof member === "object" ? `${key}`.length : 0));
    // Different fractions can have the same nearest number.
    if (seen.get(key)?.some((earlier) => isSame(context, earlier, member))) return false;
    appendTo(seen, key, member);
    return true;
  });
}

export function sortedList(context: Context, list: readonly unknown[]): unknown[] {
  const nearest = inexact(context, list) as unknown[];
  spend(context, list.length);
  const order = (a: number, b: number): number =>
    isExact(list[a]) && isExact(list[b]) ? compareExact(list[a], list[b]) : compare(nearest[a], nearest[b]);
  return [...list.keys()].sort(order).map((index) => plain(list[index]));
}

/** Something for each key of an object, sorted by key. `size` is how many members each of those counts as. */
export function byKey(
  context: Context,
  object: Fields,
  size: number,
  give: (key: string, value: unknown) => unknown,
): unknown[] {
  const keys = sortedKeysOf(object);
  spend(context, keys.length * size);
  return keys.map((key) => give(key, plain(object[key])));
}

export const SLICEABLE: Parameter<string | readonly unknown[]> = {
  wanted: "string or array",
  types: ["string", "array"],
  read: (value) => (typeof value === "string" || isArray(value) ? value : null),
};

export function slice(context: Context, whole: string | readonly unknown[], from: number, to?: number): unknown {
  const part = whole.slice(from, to);
  if (typeof part === "string") reserveText(context, part.length);
  else spend(context, part.length);
  return part;
}
