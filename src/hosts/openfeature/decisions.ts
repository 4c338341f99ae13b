import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import { type FlagSet, failure, metadataOf, notFound, type Outcome } from "../../formats/flagd/outcome.js";
import type { InputError } from "../../language/values/errors.js";
import type { Fields } from "../../language/values/json.js";

const REASONS = { match: "TARGETING_MATCH", split: "SPLIT", default: "DEFAULT", disabled: "DISABLED" } as const;

/** A ruleset's decisions as flags. Queries are left out, since OpenFeature has no way to pass their parameters. */
export function decisionsAsFlags(rules: Ruleset): FlagSet {
  const decisions = Object.values(internalsOf(rules).program.model.decisions).filter(({ params }) => !params);
  const metadataByKey = new Map(decisions.map(({ name, meta }) => [name, metadataOf(meta)]));

  function resolve(key: string, context: Fields, now: number): Outcome {
    const metadata = metadataByKey.get(key);
    if (!metadata) return notFound(key);
    try {
      const { value, reason, rules: ids } = rules.resolve(key, context, { now });
      const variant = ids.length ? ids.join(",") : undefined;
      return { reason: REASONS[reason], value: value ?? undefined, variant, metadata };
    } catch (error) {
      // By its code, since the ruleset may come from the other module format's copy of the class.
      const blamesInput = (error as Partial<InputError> | null)?.code === "input";
      return failure(blamesInput ? "INVALID_CONTEXT" : "GENERAL", error, metadata);
    }
  }

  return { keys: [...metadataByKey.keys()], metadata: {}, resolve };
}
