import { InputError } from "../../language/values/errors.js";
import { copy, descend, isArray } from "../../language/values/json.js";
import { quote } from "../../language/values/suggest.js";

function isPlainObject(value: object): boolean {
  const type = Object.getPrototypeOf(value);
  // The last prototype in a chain is the Object.prototype of some realm.
  return type === null || Object.getPrototypeOf(type) === null;
}

function expectJson(value: unknown, place: string, depth: number): void {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return;
  if (typeof value !== "object" || !(isArray(value) || isPlainObject(value))) {
    throw new InputError(`With "once", the result is stored, so it must be JSON or undefined. ${place} is not JSON.`);
  }
  const inner = descend(depth);
  if (isArray(value)) {
    for (const [index, member] of value.entries()) expectJson(member, `${place}[${index}]`, inner);
    return;
  }
  for (const [key, field] of Object.entries(value)) {
    if (field !== undefined) expectJson(field, `${place}[${quote(key)}]`, inner);
  }
}

/** A result as every repeat will return it. What JSON would turn into something else is refused. */
export function storable<Result>(result: Result): Result {
  if (result === undefined) return result;
  expectJson(result, "result", 0);
  return copy(result) as Result;
}
