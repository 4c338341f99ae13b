import type { CallOptions } from "../language/model/options.js";
import { EvaluationError, InputError } from "../language/values/errors.js";
import { held } from "../language/values/intake.js";
import { type Fields, keysIn, put } from "../language/values/json.js";
import { obtain } from "../language/values/maps.js";
import { step } from "../language/values/path.js";
import { quote } from "../language/values/suggest.js";
import type { AnyInput, Ruleset } from "./api.js";
import { expectObject, startCall } from "./evaluate/arguments.js";
import { clockOf } from "./evaluate/frame.js";
import { internalsOf } from "./internals.js";
import { createRuleset } from "./ruleset.js";

export interface AsyncCallOptions<Input = AnyInput> extends CallOptions {
  /** By top-level key. One is called at most once, and only if a rule reads its key and the input lacks it. */
  providers?: Readonly<Record<string, (input: Input) => unknown>>;
}

/** Thrown by the getter of a key that has not been fetched. */
class Wanted {
  constructor(readonly key: string) {}
}

const MAX_VARIANTS = 32;

/** The ruleset that reads these keys only when a rule gets to them. A rule index would read them beforehand. */
function deferring(rules: unknown, keys: string[]): Ruleset {
  const { program, variants } = internalsOf(rules);
  if (variants.size > MAX_VARIANTS) variants.clear();
  return obtain(variants, JSON.stringify(keys), () =>
    createRuleset(program.model, { ...program.settings, admit: undefined, deferred: keys }, program.backend),
  );
}

/**
 * `decide`, with keys of the input that are fetched only if they are needed. Rules are pure, so the decision is
 * simply begun again after each fetch, and the engines never meet a promise.
 */
export async function decideAsync<Input, Decisions, Name extends keyof Decisions & string>(
  rules: Ruleset<Input, Decisions>,
  name: Name,
  input: Partial<Input>,
  call?: AsyncCallOptions<Input>,
): Promise<Decisions[Name]> {
  const frame = startCall(input, call, internalsOf(rules).program.context());
  const providers = expectObject(call?.providers ?? {}, '"providers"');
  if (providers instanceof Map) throw new InputError('"providers" must be an object, not a Map.');
  const keys = Object.keys(providers);
  const ruleset = deferring(rules, keys);
  const { admit } = internalsOf(rules).program.settings;
  const given = admit?.(frame.input, (key, isNested) => !isNested && keys.includes(key)) ?? frame.input;

  const view: Fields = {};
  const fetched = new Map<string, unknown>();
  for (const key of keysIn(given)) put(view, key, step(given, key));
  for (const key of keys) {
    if (typeof providers[key] !== "function") throw new InputError(`The provider ${quote(key)} must be a function.`);
    if (held(step(input, key)) !== null) continue;
    const get = (): unknown => {
      if (fetched.has(key)) return fetched.get(key);
      throw new Wanted(key);
    };
    Object.defineProperty(view, key, { get, enumerable: true });
  }

  for (;;) {
    try {
      return ruleset.decide(name, view, { now: clockOf(frame), params: call?.params }) as Decisions[Name];
    } catch (error) {
      if (!(error instanceof EvaluationError && error.cause instanceof Wanted)) throw error;
      const { key } = error.cause;
      try {
        fetched.set(key, await (providers[key] as (input: unknown) => unknown)(input));
      } catch (cause) {
        const reason = cause instanceof Error ? `: ${cause.message}` : ".";
        throw new EvaluationError(
          `The provider ${quote(key)}, which rule ${quote(error.rule)} needs, failed${reason}`,
          error.rule,
          cause,
        );
      }
    }
  }
}
