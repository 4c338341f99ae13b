import type { CallOptions } from "../language/options.js";
import { CallFailure } from "../language/settings.js";
import { EvaluationError, InputError, RuleloomError } from "../values/errors.js";
import { type Fields, isArray, isObject, plain } from "../values/json.js";
import { quote, suggest } from "../values/suggest.js";
import { parseTime } from "../values/time.js";

/** Everything that belongs to one call. Compiled rules hold no state of their own. */
export interface Frame {
  input: Fields;
  params: unknown;
  /** Undefined until something reads the wall clock. */
  now: number | undefined;
  /** The values of the bound names. */
  slots: unknown[];
  /** The data of JsonLogic inside an iterator. */
  item: unknown;
  /** What this call has worked out already. */
  memo: Map<unknown, unknown> | undefined;
}

/** Under this key, the input of a session has a function that gives the length of a collection without listing it. */
export const LENGTH_OF = /* @__PURE__ */ Symbol();

export type Evaluate = (frame: Frame) => unknown;
export type Holds = (frame: Frame) => boolean;

export function frameOf(input: Fields, params?: unknown, now?: number, memo?: Frame["memo"]): Frame {
  return { input, params, now, slots: [], item: null, memo };
}

export function clockOf(frame: Frame): number {
  frame.now ??= Date.now();
  return frame.now;
}

export function memoOf(frame: Frame): Map<unknown, unknown> {
  frame.memo ??= new Map();
  return frame.memo;
}

/** A frame of the same call, with no names bound. */
export function fork(frame: Frame, params = frame.params): Frame {
  return frameOf(frame.input, params, clockOf(frame), memoOf(frame));
}

function kindOf(value: unknown): string {
  if (isObject(value)) return "a promise";
  return isArray(value) ? "an array" : value === null || value === undefined ? `${value}` : `a ${typeof value}`;
}

export function expectObject(value: unknown, what: string): Fields {
  if (isObject(value) && typeof value.then !== "function") return value;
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
export function givenTime(now: CallOptions["now"]): number | undefined {
  if (now === undefined || now === null) return undefined;
  const time = parseTime(plain(now), "ms") as number;
  if (Math.abs(time) <= 8.64e15) return time;
  throw new InputError('"now" must be an ISO 8601 time, a Date or epoch milliseconds.');
}

/** Every call takes all of these, so that one object of options can serve several. */
export const CALL_OPTIONS = ["now", "params", "providers", "max"];

/** Checks the arguments of a call, and makes its frame. */
export function startCall(input: unknown, call: CallOptions | undefined): Frame {
  const fields = expectObject(input, "The input");
  if (call === undefined || call === null) return frameOf(fields);
  const { params, now } = expectOptions(call, CALL_OPTIONS);
  return frameOf(fields, params === undefined ? params : expectObject(params, '"params"'), givenTime(now));
}

/** The facts that a value gives to a collection, or null if it is missing. */
export function factsOf(value: unknown, name: string): unknown[] | null {
  if (value === null) return null;
  if (isArray(value)) return value.filter((member) => plain(member) !== null);
  throw new InputError(`To be a collection, ${JSON.stringify(name)} must be an array, not of type ${typeof value}.`);
}

function reasonOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : typeof cause === "string" ? cause : "see the cause";
}

/** Takes in what a caller gave, where a getter may throw and there is no rule to blame. */
export function reading<T>(what: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof RuleloomError
      ? cause
      : new InputError(`${what} cannot be read: ${reasonOf(cause)}`, { cause });
  }
}

/** Turns whatever was thrown under a rule into one of our errors. */
export function blame(error: unknown, rule: string, decision?: string): RuleloomError {
  if (error instanceof RuleloomError) return error;
  const called = error instanceof CallFailure;
  const cause = called ? error.cause : error;
  const place =
    (decision === undefined ? "" : ` of ${JSON.stringify(decision)}`) + (called ? ` in ${error.message}` : "");
  return new EvaluationError(`Rule ${JSON.stringify(rule)}${place} failed: ${reasonOf(cause)}`, rule, cause);
}
