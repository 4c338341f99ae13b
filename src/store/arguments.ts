import { expectObject } from "../direct/frame.js";
import { InputError } from "../values/errors.js";
import { type Fields, isObject } from "../values/json.js";
import { quote } from "../values/suggest.js";

export function expectId(id: unknown): void {
  if (typeof id !== "string") throw new InputError("The id of a session must be a string.");
}

/** A misspelt `once` would apply a change twice, so unknown options are refused. */
export function expectOptions<Options>(options: Options | undefined, names: (keyof Options & string)[]): Options {
  const given = expectObject(options ?? {}, "The options");
  const unknown = Object.keys(given).find((name) => !(names as string[]).includes(name));
  if (unknown === undefined) return given as Options;
  throw new InputError(`There is no option ${quote(unknown)}. Use one of: ${names.join(", ")}.`);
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
  if (missing) throw new InputError(`Expected ${what}, but this has no method "${missing}".`);
}
