import type { TypeName } from "../../language/model/functions/values.js";
import type { Comparison } from "../../language/model/model.js";
import { isArray } from "../../language/values/json.js";
import { traitsOf } from "./operators.js";

export const TYPE = { boolean: 1, number: 2, string: 4, array: 8, object: 16 } as const;
export const ANY_TYPE = 31;

/** The bit of a value's type, or none for a missing value. */
export function typeOf(value: unknown): number {
  return value === null ? 0 : isArray(value) ? TYPE.array : TYPE[typeof value as keyof typeof TYPE];
}

/** The types of the left side for which a built-in operator can hold. */
export function typesFor({ op, epoch }: Comparison): number {
  const { left } = traitsOf(op);
  if (left === "time") return TYPE.string | (epoch ? TYPE.number : 0);
  return left ? TYPE[left] : ANY_TYPE;
}

export function bitsOf(types: readonly TypeName[] | undefined): number {
  return types ? types.reduce((bits, type) => bits | TYPE[type], 0) : ANY_TYPE;
}

export function typeNames(types: number): string {
  const names = Object.entries(TYPE).flatMap(([name, bit]) => (types & bit ? name : []));
  return names.join(" or ") || "null";
}
