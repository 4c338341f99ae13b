import { InputError } from "../values/errors.js";
import { type Fields, isObject } from "../values/json.js";
import { suggest } from "../values/suggest.js";
import { DEFAULT_STEPS } from "./functions/context.js";
import { type Table, table } from "./model.js";
import type { CompileOptions, Limits } from "./options.js";

export type UserCode = (...args: unknown[]) => unknown;

/** Checks an input before anything reads it, and gives the input to use. Some keys may be allowed to come later. */
export type Admit = (input: Fields, mayLack?: (key: string, isNested: boolean) => boolean) => Fields;

/** The options of a ruleset, checked, complete and detached from the caller's. */
export interface Settings {
  operators: Table<UserCode>;
  functions: Table<UserCode>;
  aggregators: Table<UserCode>;
  limits: Required<Limits>;
  admit?: Admit;
  /** Does the same for a fact that a session states in a collection, or else for the value that it gives a key. */
  admitChange?(key: string, value: unknown, isFact: boolean): unknown;
  /** JsonLogic that stands alone reads its data as json-logic-js does, dates included. */
  bare?: boolean;
  /** Keys of the input that must not be read until a rule gets to them. */
  deferred?: string[];
}

/** The name of the error that carries what user code threw up to the rule that called it, which may run on the other module format's code. */
const CALL_FAILURE = "ruleloom.CallFailure";

export const isCallFailure = (value: unknown): value is Error => (value as Error | undefined)?.name === CALL_FAILURE;

function guard(name: string, code: UserCode): UserCode {
  return (...args) => {
    try {
      const result = code(...args);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
      Promise.resolve(result).catch(() => {});
      throw new TypeError("it returned a promise, and must be synchronous");
    } catch (cause) {
      throw Object.assign(new Error(name, { cause }), { name: CALL_FAILURE });
    }
  };
}

function expectKnown(key: string, known: object, path: string): void {
  if (!Object.hasOwn(known, key)) throw new InputError(`${path} is unknown. ${suggest(key, Object.keys(known))}`);
}

export function settingsOf(options?: CompileOptions): Settings {
  // Each can be reached in a heap of 512 MB.
  const limits = { firings: 1_000_000, facts: 750_000, matches: 2_000_000, steps: DEFAULT_STEPS };
  const settings: Settings = { operators: table(), functions: table(), aggregators: table(), limits };
  for (const [group, entries = {}] of Object.entries(options ?? {})) {
    expectKnown(group, settings, `options.${group}`);
    if (!isObject(entries)) throw new InputError(`options.${group} must be an object.`);
    for (const [name, value] of Object.entries(entries)) {
      const path = `options.${group}.${name}`;
      if (value === undefined) continue;
      if (group === "limits") {
        expectKnown(name, limits, path);
        if (!(typeof value === "number" && value >= 0)) throw new InputError(`${path} must be a number, 0 or more.`);
        limits[name as keyof Limits] = value;
      } else if (typeof value === "function") settings[group as "functions"][name] = guard(path, value as UserCode);
      else throw new InputError(`${path} must be a function.`);
    }
  }
  return settings;
}
