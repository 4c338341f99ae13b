import { compareExact, type Exact, isExact } from "../../values/fraction.js";
import type { Context } from "./context.js";
import type { Parameter } from "./signature.js";
import { compareMoments, Moment, momentOf } from "./times.js";
import { opposite } from "./values.js";

// Numbers, times and times of day each have an order. Other text has none.

export const TIME_OF_DAY = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?$/;

/** A time of day stays text, which with its seconds is in the order of time. */
type Ordered = Exact | Moment | string;

function orderedOf(value: unknown, context: Context): Ordered | null {
  if (isExact(value)) return value;
  return typeof value === "string" && TIME_OF_DAY.test(value) ? value : momentOf(value, context);
}

export const ORDERED: Parameter<Ordered> = {
  wanted: "number or time",
  types: ["number", "string"],
  read: orderedOf,
  prepare: orderedOf,
  fault: (value) =>
    typeof value === "string" ? 'Only times, such as "2026-03-01" or "09:00", have an order among texts.' : undefined,
};

/** NaN unless both are of one kind. */
function compareOrdered(a: Ordered | null, b: Ordered | null): number {
  if (isExact(a)) return isExact(b) ? compareExact(a, b) : Number.NaN;
  if (a instanceof Moment) return b instanceof Moment ? compareMoments(a, b) : Number.NaN;
  if (typeof a !== "string" || typeof b !== "string") return Number.NaN;
  const [left, right] = [a.padEnd(8, ":00"), b.padEnd(8, ":00")];
  return +(left > right) - +(left < right);
}

/** Negative, zero or positive, or NaN where the two have no order. */
function orderOf(context: Context, a: unknown, b: unknown): number {
  return compareOrdered(orderedOf(a, context), orderedOf(b, context));
}

export function less(context: Context, a: unknown, b: unknown): boolean | null {
  if (typeof a === "number" && typeof b === "number") return a < b;
  const order = orderOf(context, a, b);
  return Number.isNaN(order) ? null : order < 0;
}

export function atMost(context: Context, a: unknown, b: unknown): boolean | null {
  return typeof a === "number" && typeof b === "number" ? a <= b : opposite(less(context, b, a));
}

/** The least, or with a `sign` of -1 the greatest. Of equals it is the first. */
export function extreme(values: readonly (Ordered | null)[], sign: 1 | -1): unknown {
  let best = values[0] ?? null;
  for (const value of values) {
    const order = compareOrdered(value, best);
    if (Number.isNaN(order)) return null;
    if (sign * order < 0) best = value;
  }
  return best instanceof Moment ? best.text : best;
}

export function smaller(context: Context, a: unknown, b: unknown): unknown {
  if (typeof a === "number" && typeof b === "number") return b < a ? b : a;
  return extreme([orderedOf(a, context), orderedOf(b, context)], 1);
}

export function larger(context: Context, a: unknown, b: unknown): unknown {
  if (typeof a === "number" && typeof b === "number") return b > a ? b : a;
  return extreme([orderedOf(a, context), orderedOf(b, context)], -1);
}
