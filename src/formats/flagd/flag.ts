import { compileLogic } from "../../engine/compile.js";
import { EvaluationError, RulesetError } from "../../language/values/errors.js";
import { copy, type Fields, isObject, type Json } from "../../language/values/json.js";
import { under } from "../../language/values/pointer.js";
import { type Evaluators, faultAt, inlineEvaluators } from "./evaluators.js";
import { legacyFractional, withLegacyKeys } from "./legacy.js";
import { failure, type Metadata, metadataOf, type Outcome, type Success } from "./outcome.js";

export type Flag = (context: Fields, now: number) => Outcome;

/** What the flags of one file have in common. */
export interface Shared {
  evaluators: Evaluators;
  metadata: Metadata;
  isLegacy?: boolean;
}

function compileLegacyLogic(logic: Json, key: string): (data: Fields) => unknown {
  // A custom function gets its arguments and not the data.
  let targetingKey: unknown;
  const fractional = (...args: unknown[]): unknown => legacyFractional(key, targetingKey, args);
  const run = compileLogic(withLegacyKeys(logic), { functions: { fractional } });
  return (data) => {
    ({ targetingKey } = data);
    return run(data);
  };
}

function compileTargeting(
  key: string,
  targeting: Json,
  { evaluators, isLegacy }: Shared,
  pointer: string,
): (data: Fields) => unknown {
  const logic = inlineEvaluators(targeting, evaluators, pointer);
  try {
    return isLegacy ? compileLegacyLogic(logic, key) : compileLogic(logic);
  } catch (error) {
    if (!(error instanceof RulesetError)) throw error;
    throw new RulesetError(error.diagnostics.map((fault) => ({ ...fault, pointer: pointer + fault.pointer })));
  }
}

/** Throws a RulesetError if flagd could not serve the flag. */
export function compileEnabled(key: string, flag: Fields, pointer: string, shared: Shared): Flag {
  const { metadata } = shared;
  const { variants, defaultVariant, targeting = null } = flag;
  if (!isObject(variants)) throw faultAt(under(pointer, "variants"), "schema", '"variants" must be an object.');

  const serve = (chosen: unknown, reason: Success["reason"]): Outcome => {
    const variant = typeof chosen === "object" ? undefined : String(chosen);
    if (variant !== undefined && Object.hasOwn(variants, variant)) {
      return { reason, variant, value: copy(variants[variant]) ?? undefined, metadata };
    }
    const what = variant === undefined ? "for a list or an object" : JSON.stringify(variant);
    return failure(
      "GENERAL",
      new EvaluationError(`Flag ${JSON.stringify(key)} has no variant ${what}.`, key),
      metadata,
    );
  };
  const serveDefault = (reason: Success["reason"]): Outcome =>
    (defaultVariant ?? "") === "" ? { reason: "DEFAULT", metadata } : serve(defaultVariant, reason);

  if (isStatic(targeting)) return () => serveDefault("STATIC");
  const target = compileTargeting(key, targeting as Json, shared, under(pointer, "targeting"));
  return (context, now) => {
    try {
      const chosen = target({ ...context, $flagd: { flagKey: key, timestamp: Math.floor(now / 1000) } });
      return chosen === null || chosen === undefined ? serveDefault("DEFAULT") : serve(chosen, "TARGETING_MATCH");
    } catch (error) {
      return failure("GENERAL", error, metadata);
    }
  };
}

/** Never throws: a broken flag answers with its fault, and leaves the others alone. */
export function compileFlag(key: string, read: () => Json, pointer: string, shared: Shared): Flag {
  let { metadata } = shared;
  try {
    const flag = read();
    if (!isObject(flag)) throw faultAt(pointer, "schema", "A flag must be an object.");
    metadata = { ...metadata, ...metadataOf(flag.metadata) };
    if (flag.state === "DISABLED") return () => ({ reason: "DISABLED", metadata });
    return compileEnabled(key, flag, pointer, { ...shared, metadata });
  } catch (error) {
    return () => failure("PARSE_ERROR", error, metadata);
  }
}

export function isStatic(targeting: unknown): boolean {
  return targeting === null || (isObject(targeting) && !Object.keys(targeting).length);
}
