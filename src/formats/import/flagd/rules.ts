import type { Condition, DecisionRule, Split } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { twinsOf } from "../../flagd/spellings.js";
import { asLiteral } from "../json.js";
import { chainOf, factOf, isBoolean, isConstant, type Placed } from "../logic/calls.js";
import { guarded } from "../logic/rules.js";
import { Names } from "../names.js";
import { type Fractional, fractionalOf } from "./fractional.js";
import type { Targeting } from "./targeting.js";
import type { Variants } from "./variants.js";

/** The test for a result that names a variant: `true` names "true", and 1 names "1". */
function names(fact: string, variant: string): Condition {
  const [twin] = twinsOf(variant);
  if (twin === undefined) return { fact, op: "eq", value: asLiteral(variant) };
  return { fact, op: "in", value: [variant, twin] };
}

/** Rules for logic whose result is known only when it runs. */
function computedRules(logic: Json, targeting: Targeting, variants: Variants): DecisionRule[] {
  const read = factOf(logic);
  const fact = read ?? targeting.freshName("variant");
  const rules: DecisionRule[] = [
    ...variants.names.map((name) => guarded(names(fact, name), [variants.rule({ logic: name, at: "" })])),
    { id: "unknown variant", when: { fact, op: "exists" }, value: null },
    variants.fallback(),
  ];
  return read === undefined ? [{ when: { let: fact, value: { $logic: logic } }, rules }] : rules;
}

/** A split would hash a number too, which flagd does not. */
const isText = (fact: string): Condition => ({ fact, op: "startsWith", value: "", label: "The key is a string" });

function splitRules(
  { key, buckets }: Fractional,
  logic: Json,
  targeting: Targeting,
  variants: Variants,
): DecisionRule[] {
  const shares: Split["variants"] = buckets.map(({ variant, weight }) => ({
    weight,
    value: variants.rule(variant).value,
  }));
  const spread = { ...(targeting.isLegacy && { scheme: "flagd-legacy" as const }), variants: shares };
  targeting.fractionals.delete(logic);
  if (key.kind === "shorthand") {
    return [
      { id: "split", when: isText("targetingKey"), split: { by: "targetingKey", ...spread } },
      variants.fallback(),
    ];
  }
  if (key.kind === "text") {
    // Joined by `cat`, a missing or oddly typed part is hashed as flagd hashes it.
    const by = targeting.freshName("bucket");
    return [{ id: "split", when: { let: by, value: { $logic: key.logic } }, split: { by, salt: "", ...spread } }];
  }
  // A split passes over an empty or missing key, and flagd does not. The legacy hash of an empty key is 0.
  return [
    { id: "split", when: isText(key.fact), split: { by: key.fact, salt: "", ...spread } },
    ...(targeting.isLegacy
      ? [guarded({ fact: key.fact, op: "eq", value: "" }, [variants.rule(buckets[0].variant)]), variants.fallback()]
      : computedRules(logic, targeting, variants)),
  ];
}

/** Rules of which one always matches, each with its variant as its id. */
export function rulesOf({ logic, at: site }: Placed, targeting: Targeting, variants: Variants): DecisionRule[] {
  const at = targeting.placeOf(logic, site);
  const placed = { logic, at };
  if (logic === null) return [variants.fallback()];
  if (isConstant(logic)) return [variants.rule(placed)];
  if (isBoolean(logic)) {
    const [yes, no] = [true, false].map((result) => variants.rule({ logic: result, at }));
    return [guarded(targeting.condition(logic), [yes]), no];
  }
  const chain = chainOf(placed);
  if (chain) {
    const rules = chain.branches.map(({ test, result }) =>
      guarded(targeting.condition(test), rulesOf(result, targeting, variants)),
    );
    return [...rules, ...rulesOf(chain.otherwise, targeting, variants)];
  }
  const fractional = fractionalOf(placed, targeting.isLegacy);
  return fractional ? splitRules(fractional, logic, targeting, variants) : computedRules(logic, targeting, variants);
}

/** Leaves out the last rule wherever going on would reach the decision's default, which gives the same. */
export function withoutFallback(rules: readonly DecisionRule[], variants: Variants): DecisionRule[] {
  const kept = rules.filter((rule, index) => index < rules.length - 1 || !variants.isFallback(rule));
  const last = kept.at(-1);
  if (!last || !("rules" in last)) return kept;
  const inner = withoutFallback(last.rules, variants);
  return [...kept.slice(0, -1), guarded(last.when ?? true, inner)];
}

/** Numbers the ids that repeat: "on", "on #2". */
export function withDistinctIds(all: readonly DecisionRule[]): DecisionRule[] {
  const ids = new Names([], " #");
  const rename = (rule: DecisionRule): DecisionRule =>
    "rules" in rule ? { ...rule, rules: rule.rules.map(rename) } : { ...rule, id: ids.claim(rule.id ?? "") };
  return all.map(rename);
}
