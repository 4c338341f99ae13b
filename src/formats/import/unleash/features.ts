import { literalText } from "../../../language/formula/print.js";
import type { Condition, Decision, DecisionRule } from "../../../language/model/document.js";
import { textOf } from "../../../language/values/key.js";
import { quote } from "../../../language/values/suggest.js";
import { allOf, anyOf, not } from "../flags/combine.js";
import type { Conversion } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { onlyWhen } from "../flags/rules.js";
import { isRecord } from "../json.js";
import { Names } from "../names.js";
import { constraintsOf } from "./constraints.js";
import { Context } from "./context.js";
import { admissionOf } from "./strategies.js";
import { variantRules } from "./variants.js";

/** What Unleash calls the variant of a flag that gives none. */
const NO_VARIANT = "disabled";

export const variantDecision = (name: string): string => `${name}.variant`;

/** It does not throw, so that a malformed flag is reported once, when it is converted. */
export function hasVariants({ json }: Part): boolean {
  const holders = isRecord(json) ? [json, json.strategies].flat() : [];
  return holders.some((holder) => isRecord(holder) && Array.isArray(holder.variants) && holder.variants.length > 0);
}

/** Converts the flags of one file, and collects the formulas and named conditions that they share. */
export class Features {
  readonly context = new Context();
  readonly conditions = new Map<string, Condition>();
  readonly #names = new Names([]);
  /** The conditions of the segments and strategies that have been converted, by their places. */
  readonly #converted = new Map<string, Condition>();

  constructor(
    private readonly features: ReadonlyMap<string, Part>,
    private readonly segments: ReadonlyMap<unknown, Part>,
  ) {}

  enabled(feature: Part, conversion: Conversion): Decision {
    const parents = feature
      .field("dependencies")
      .members()
      .map((parent) => this.#dependency(parent, conversion));
    const strategies = this.#strategies(conversion.name, feature, conversion);
    const description = feature.field("description").text("");
    return {
      ...(description && { description }),
      ...(!feature.field("enabled").json && { enabled: false }),
      when: allOf([...parents, !strategies.length || anyOf(strategies)]),
    };
  }

  /** The first strategy that holds gives its own variants or, if it has none, those of the flag. */
  variant(name: string, feature: Part, conversion: Conversion): Decision {
    const isEnabled = conversion.read(name, feature);
    const admissions = this.#strategies(name, feature, conversion);
    const rulesFor = (holder: Part, salt: () => string, fallback?: Part): DecisionRule[] => {
      const variants = holder.field("variants").members();
      if (!variants.length) return [];
      const own = variants[0].field("stickiness");
      return variantRules({ variants, salt, stickiness: own.json ? own : (fallback ?? own) }, this.context, conversion);
    };
    const withoutVariants: Condition[] = [];
    const rules = feature
      .field("strategies")
      .members()
      .flatMap((strategy, index) => {
        const parameters = strategy.field("parameters");
        const own = rulesFor(strategy, () => groupOf(parameters, conversion), parameters.field("stickiness"));
        if (!own.length) withoutVariants.push(admissions[index]);
        return onlyWhen(allOf([not(anyOf(withoutVariants)), admissions[index]]), own);
      });
    return { rules: onlyWhen(isEnabled, [...rules, ...rulesFor(feature, () => name)]) };
  }

  /** Converts a part once. With a name, it becomes a named condition unless it is constant. */
  #once(part: Part, name: string | undefined, convert: () => Condition): Condition {
    let condition = this.#converted.get(part.at);
    if (condition !== undefined) return condition;
    condition = convert();
    if (name !== undefined && typeof condition !== "boolean") {
      const ref = this.#names.claim(name);
      this.conditions.set(ref, condition);
      condition = { ref };
    }
    this.#converted.set(part.at, condition);
    return condition;
  }

  /** A strategy is named where the flag's variants may need it too. */
  #strategies(name: string, feature: Part, conversion: Conversion): Condition[] {
    const strategies = feature.field("strategies");
    if (strategies.isMissing) strategies.expected("a list of strategies");
    const isShared = strategies.members().some(hasVariants);
    return strategies.members().map((strategy, index) =>
      this.#once(strategy, isShared ? `${name} strategy ${index + 1}` : undefined, () =>
        allOf([
          constraintsOf(strategy, this.context, conversion),
          ...strategy
            .field("segments")
            .members()
            .map((id) => this.#segment(id, conversion)),
          admissionOf(strategy, this.context, conversion),
        ]),
      ),
    );
  }

  #segment(id: Part, conversion: Conversion): Condition {
    const segment = this.segments.get(id.json);
    if (!segment) {
      conversion.differs(id, "There is no such segment, so this strategy never holds, as in Unleash.");
      return false;
    }
    const name = segment.field("name").text(`segment ${textOf(id.json)}`);
    return this.#once(segment, name, () => constraintsOf(segment, this.context, conversion));
  }

  #dependency(dependency: Part, conversion: Conversion): Condition {
    const written = dependency.field("feature");
    const name = written.text();
    const parent = this.features.get(name);
    if (!parent || parent.field("dependencies").members().length) {
      const lack = parent ? "has dependencies of its own" : "is not in the file";
      conversion.differs(written, `Its parent ${quote(name)} ${lack}, so it is never on, as in Unleash.`);
      return false;
    }
    const isOn = conversion.read(name, written);
    if (dependency.field("enabled").json === false) return not(isOn);
    const wanted = dependency
      .field("variants")
      .members()
      .map((variant) => variant.text());
    if (!wanted.length) return isOn;
    if (!hasVariants(parent)) return wanted.includes(NO_VARIANT) && isOn;
    if (this.features.has(variantDecision(name))) written.refuse("The variants of its parent are not carried over.");
    const given = `${conversion.read(variantDecision(name), written)}.name`;
    const variant = wanted.includes(NO_VARIANT) ? `(${given} ?? "${NO_VARIANT}")` : given;
    return allOf([isOn, `${variant} in ${literalText(wanted)}`]);
  }
}

/** The server always sets a group, and without one its SDKs disagree. */
function groupOf(parameters: Part, { differs }: Conversion): string {
  const group = parameters.field("groupId");
  if (group.isMissing) differs(group, "With no groupId, these variants are placed as only the Node SDK does.");
  return group.isMissing ? `${group.json}` : group.text();
}
