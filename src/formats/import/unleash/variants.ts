import type { DecisionRule } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { anyOf, onAny } from "../flags/combine.js";
import type { Conversion } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { onlyWhen } from "../flags/rules.js";
import { asLiteral } from "../json.js";
import type { Context } from "./context.js";

/** The variants of a flag or of a strategy, and how users are spread over them. */
export interface VariantSet {
  variants: Part[];
  /** Read only if there is a choice. */
  salt(): string;
  stickiness: Part;
}

function weightOf(variant: Part): number {
  const written = variant.field("weight");
  const weight = written.number();
  return Number.isInteger(weight) && weight >= 0 ? weight : written.expected("a whole number, 0 or more");
}

function answerOf(variant: Part): Json {
  const { json: payload = null } = variant.field("payload");
  return asLiteral({ name: variant.field("name").text(), ...(payload !== null && { payload }) });
}

function overrideRules(variant: Part, context: Context): DecisionRule[] {
  const tests = variant
    .field("overrides")
    .members()
    .map((override) => {
      const values = override
        .field("values")
        .members()
        .map((value) => value.text());
      return onAny(context.field(override.field("contextName").text()), "in", values);
    });
  return onlyWhen(anyOf(tests), [{ value: answerOf(variant) }]);
}

/** Rules of which one always matches, or none if no variant has weight. */
export function variantRules(
  { variants, salt, stickiness }: VariantSet,
  context: Context,
  { differs }: Conversion,
): DecisionRule[] {
  const shares = variants.filter(weightOf).map((variant) => ({ weight: weightOf(variant), value: answerOf(variant) }));
  if (!shares.length) return [];
  const overrides = variants.flatMap((variant) => overrideRules(variant, context));
  const first = { value: shares[0].value };
  if (shares.length === 1) return [...overrides, first];

  const field = stickiness.text("default");
  if (field === "random")
    stickiness.refuse("Random variants give a user a new answer each time.", "Give them a stickiness, such as userId.");
  const isDefault = field === "default";
  const wanted = isDefault ? "userId, sessionId or remoteAddress" : field;
  differs(stickiness, `With no ${wanted}, Unleash draws a variant at random, and this gives the first.`);
  const by = isDefault ? context.variantKey() : context.field(field);
  return [...overrides, { split: { by, salt: salt(), scheme: "unleash", variants: shares } }, first];
}
