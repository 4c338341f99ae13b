import type { Context } from "../../language/model/functions/context.js";
import { InputError } from "../../language/values/errors.js";
import { held } from "../../language/values/intake.js";
import { type Fields, isArray } from "../../language/values/json.js";
import { quote } from "../../language/values/suggest.js";
import { type Memo, newMemo } from "./memo.js";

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
  memo: Memo | undefined;
  /** What loops have worked out, by the places that their plan gives. */
  kept: unknown[] | undefined;
  /** Undefined in a ruleset that has no use for one. */
  context: Context | undefined;
}

/** Under this key, the input of a session has its store. */
export const STORE = /* @__PURE__ */ Symbol();

/** What can be learnt of a session's collections without listing them. */
export interface Stored {
  collections: Map<string, { size: number }>;
}

/** Undefined outside a session. In one, every collection is complete, and may change while the frame lasts. */
export const storeOf = <Store extends Stored>({ input }: Frame): Store | undefined =>
  (input as { [STORE]?: Store })[STORE];

export type Evaluate = (frame: Frame) => unknown;
export type Holds = (frame: Frame) => boolean;

export function frameOf(input: Fields, params?: unknown, now?: number, context?: Context, memo?: Memo): Frame {
  return { input, params, now, slots: [], item: null, memo, kept: undefined, context };
}

export function clockOf(frame: Frame): number {
  frame.now ??= Date.now();
  return frame.now;
}

/** The context, for a function that reads the clock. */
export function timedContext(frame: Frame): Context {
  const context = frame.context as Context;
  context.now = clockOf(frame);
  return context;
}

export function memoOf(frame: Frame): Memo {
  frame.memo ??= newMemo();
  return frame.memo;
}

export function keptIn(frame: Frame): unknown[] {
  frame.kept ??= [];
  return frame.kept;
}

/** A frame of the same call, with no names bound. */
export function fork(frame: Frame, params = frame.params): Frame {
  const inner = frameOf(frame.input, params, clockOf(frame), frame.context, memoOf(frame));
  // The rows of a group may depend on the parameters.
  if ((params ?? null) === (frame.params ?? null)) inner.kept = keptIn(frame);
  return inner;
}

export const NO_PARAMS = {};

/** Runs a named condition, which has its parameters in slot 0 and sees no other name. */
export function withParams<T>(run: (frame: Frame) => T, frame: Frame, params: unknown): T {
  const { slots } = frame;
  frame.slots = [params];
  const result = run(frame);
  frame.slots = slots;
  return result;
}

/** The facts that a value gives to a collection, or null if it is missing. */
export function factsOf(value: unknown, name: string): readonly unknown[] | null {
  if (value === null) return null;
  if (isArray(value)) {
    for (let index = 0; index < value.length; index++)
      if (held(value[index]) === null) return value.filter((member) => held(member) !== null);
    return value;
  }
  throw new InputError(`To be a collection, ${quote(name)} must be an array, not of type ${typeof value}.`);
}

export function refuseStated(collection: string): never {
  throw new InputError(`${quote(collection)} is derived by rules, so facts cannot be stated in it.`);
}
