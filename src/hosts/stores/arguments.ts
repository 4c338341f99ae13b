import { InputError } from "../../language/values/errors.js";
import { type Fields, isObject } from "../../language/values/json.js";

export function expectId(id: unknown): void {
  if (typeof id !== "string") throw new InputError("The id of a session must be a string.");
}

/** The longest delay that `setTimeout` takes, and more than enough of anything else. */
const MAX_COUNT = 2 ** 31 - 1;

export function expectCounts(counts: Record<string, number>): void {
  for (const [name, count] of Object.entries(counts)) {
    if (!Number.isInteger(count) || count < 1 || count > MAX_COUNT)
      throw new InputError(`"${name}" must be a whole number from 1 to ${MAX_COUNT}.`);
  }
}

export function expectMethods(value: unknown, what: string, methods: string[]): void {
  const missing = methods.find((name) => !isObject(value) || typeof (value as Fields)[name] !== "function");
  if (!missing) return;
  const type = isObject(value) && value.constructor !== Object ? value.constructor?.name : undefined;
  throw new InputError(`Expected ${what}, but this ${type ? `${type} ` : ""}has no method "${missing}".`);
}
