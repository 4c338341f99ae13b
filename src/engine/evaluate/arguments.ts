import type { Context } from "../../language/model/functions/context.js";
import type { CallOptions } from "../../language/model/options.js";
import { InputError, RuleloomError } from "../../language/values/errors.js";
import { plain } from "../../language/values/intake.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { located } from "../../language/values/located.js";
import { quote, suggest } from "../../language/values/suggest.js";
import { parseTime } from "../../language/values/time.js";
import type { Zone } from "../../language/values/zone.js";
import { MAX_TIME } from "../../language/values/zone.js";
import { reasonOf } from "./blame.js";
import { type Frame, frameOf } from "./frame.js";

function unreadable(what: string, cause: unknown): RuleloomError {
  return cause instanceof RuleloomError
    ? cause
    : new InputError(`${what} cannot be read: ${reasonOf(cause)}`, { cause });
}

/** Takes in what a caller gave, where a getter may throw and there is no rule to blame. */
export function reading<T>(what: string, read: () => T, input?: unknown): T {
  try {
    return read();
  } catch (cause) {
    throw unreadable(what, located(cause, input));
  }
}

function kindOf(value: unknown): string {
  if (isObject(value)) return "a promise";
  return isArray(value) ? "an array" : value === null || value === undefined ? `${value}` : `a ${typeof value}`;
}

export function expectObject(value: unknown, what: string): Fields {
  try {
    if (isObject(value) && typeof value.then !== "function") return value;
  } catch (cause) {
    throw unreadable(what, cause);
  }
  throw new InputError(`${what} must be an object, not ${kindOf(value)}.`);
}

/** A misspelt option, or an input given in its place, would change the answer unnoticed. */
export function expectOptions<Options>(options: Options | undefined, names: string[]): Options {
  const given = expectObject(options ?? {}, "The options");
  for (const name in given) {
    if (!names.includes(name)) throw new InputError(`There is no option ${quote(name)}. ${suggest(name, names)}`);
  }
  return given as Options;
}

/** The time that a caller gave, if any, in epoch milliseconds. */
export function givenTime(now: CallOptions["now"], zone?: Zone): number | undefined {
  if (now === undefined || now === null) return undefined;
  const time = parseTime(plain(now), "ms", zone) as number;
  if (Math.abs(time) <= MAX_TIME) return time;
  throw new InputError('"now" must be an ISO 8601 time, a Date or epoch milliseconds.');
}

/** Every call takes all of these, so that one object of options can serve several. */
export const CALL_OPTIONS = ["now", "params", "providers", "max"];

/** Checks the arguments of a call, and makes its frame. */
export function startCall(input: unknown, call: CallOptions | undefined, context?: Context): Frame {
  const fields = expectObject(input, "The input");
  if (call === undefined || call === null) return frameOf(fields, undefined, undefined, context);
  try {
    const { params, now } = expectOptions(call, CALL_OPTIONS);
    const given = params === undefined ? params : expectObject(params, '"params"');
    return frameOf(fields, given, givenTime(now, context?.zone), context);
  } catch (cause) {
    throw unreadable("The options", cause);
  }
}

export function expectOption(holds: boolean, name: string, what: string): void {
  if (!holds) throw new InputError(`options.${name} must be ${what}.`);
}
