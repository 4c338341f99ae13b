import type { DecisionModel } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { unique } from "../../language/values/key.js";
import { compare } from "../../language/values/order.js";
import { pathReader } from "../../language/values/path.js";
import { quote } from "../../language/values/suggest.js";
import { DecimalSum } from "../../language/values/sum.js";

export function sumOf(values: unknown[]): number | null {
  const sum = new DecimalSum();
  for (const value of values) if (Number.isFinite(value)) sum.add(value as number);
  return sum.total();
}

function countOf(value: unknown, key: string, decision: string): number | undefined {
  if (value === null || value === undefined) return undefined;
  if (Number.isInteger(value) && (value as number) >= 0) return value as number;
  throw new InputError(`The ${key} of ${quote(decision)} must be a whole number, 0 or more.`);
}

/** Makes the function that applies `distinct`, `orderBy`, `offset` and `limit` to what a decision collected. */
export function arranger({
  name,
  distinct,
  orderBy = [],
}: Pick<DecisionModel, "name" | "distinct" | "orderBy">): (
  values: unknown[],
  offset: unknown,
  limit: unknown,
) => unknown[] {
  const keys = orderBy.map(({ steps, descending }) => ({ read: pathReader(steps), sign: descending ? -1 : 1 }));
  const order = (a: unknown, b: unknown): number =>
    keys.reduce((settled, { read, sign }) => settled || sign * compare(read(a), read(b)), 0);
  return (collected, offset, limit) => {
    const values = distinct ? unique(collected) : collected;
    if (keys.length) values.sort(order);
    const start = countOf(offset, "offset", name) ?? 0;
    return values.slice(start, start + (countOf(limit, "limit", name) ?? Infinity));
  };
}
