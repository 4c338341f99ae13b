import type { Condition, DecisionRule } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { textOf } from "../../../language/values/key.js";
import { quote } from "../../../language/values/suggest.js";
import { pathOf } from "../../../tools/describe/text.js";
import { allOf, anyOf, not } from "../flags/combine.js";
import type { Part } from "../flags/part.js";
import { onlyWhen } from "../flags/rules.js";
import { asLiteral } from "../json.js";
import type { Names } from "../names.js";
import { Buckets, type Range, rangeOf, rangesFor, type Share } from "./buckets.js";
import { attribute, conditionOf } from "./conditions.js";
import type { Scope } from "./scope.js";
import { Subject } from "./subject.js";

function inRanges(buckets: Buckets | undefined, ranges: readonly Range[]): Condition {
  if (!buckets) return false;
  return allOf([buckets.hasKey, anyOf(buckets.shares(ranges).map(({ hashes }) => buckets.between(hashes)))]);
}

function passesFilter(filter: Part): Condition {
  const version = filter.field("hashVersion").json || 2;
  const buckets = Buckets.of(filter.field("attribute"), filter.field("seed").text(), version);
  return inRanges(
    buckets,
    filter
      .field("ranges")
      .members()
      .map((range) => rangeOf(range)),
  );
}

function meetsPrerequisite(prerequisite: Part, scope: Scope): Condition {
  const id = prerequisite.field("id");
  const name = id.text();
  const test = (value: Subject): Condition =>
    conditionOf(
      prerequisite.field("condition"),
      ([first, ...steps], where) => (first === "value" ? value.at(...steps) : where.expected('a test of "value"')),
      scope,
    );
  const bound = (value: Json): Condition =>
    scope.bind("parent", (parent, subject) => ({ exists: [{ let: parent, value }, test(subject)] }));

  if (!scope.payload.features.field(name).json) {
    scope.differs(id, `There is no feature ${quote(name)}, so its value is taken to be null.`);
    return bound(null);
  }
  scope.conversion.read(name, id);
  const steps = ["$decision", name];
  // JsonLogic cannot spell a key that has a dot.
  return name.includes(".") ? bound(`{{ ${pathOf(steps)} }}`) : test(new Subject(steps));
}

function bucketsOf(rule: Part, defaultSeed: string): Buckets | undefined {
  const version = rule.field("hashVersion").json || 1;
  return Buckets.of(rule.field("hashAttribute"), rule.field("seed").text(defaultSeed), version);
}

function inRollout(rule: Part, feature: string): Condition {
  const [range, coverage] = [rule.field("range"), rule.field("coverage")];
  if (range.isMissing && coverage.json === undefined) return true;
  const buckets = bucketsOf(rule, feature);
  return range.isMissing ? (buckets?.rollout(coverage.number()) ?? false) : inRanges(buckets, [rangeOf(range)]);
}

/** Filters take the place of the older namespace. */
function inNamespace(rule: Part): Condition {
  const namespace = rule.field("namespace");
  if (namespace.isMissing || !rule.field("filters").isMissing) return true;
  const range = rangeOf(namespace, 1);
  return inRanges(Buckets.of(rule.field("hashAttribute"), `__${namespace.members()[0].text()}`, 1), [range]);
}

function rangesOf(rule: Part, count: number): Range[] {
  const ranges = rule.field("ranges");
  if (!ranges.isMissing) return ranges.members().map((range) => rangeOf(range));
  const weights = rule.field("weights").members();
  return rangesFor(
    count,
    rule.field("coverage").number(1),
    weights.map((weight) => weight.number()),
  );
}

/** Those who are in no variation, or in one that passes them through, go on to the next rule. */
function experiment(rule: Part, audience: Condition, feature: string, ids: Names): DecisionRule[] {
  const bandit = ["contextualBanditRef", "contextualVariations"].map((key) => rule.field(key)).find(({ json }) => json);
  bandit?.refuse("A contextual bandit cannot be imported.", "Turn it into an experiment with fixed weights.");
  const variations = rule.field("variations").members();
  const key = rule.field("key").text(feature);
  const buckets = bucketsOf(rule, key);
  if (!buckets || variations.length < 2) return [];

  const meta = rule.field("meta").members();
  const isServed = ({ index }: Share): boolean => index < variations.length && !meta[index]?.field("passthrough").json;
  const shares = buckets.shares(rangesOf(rule, variations.length)).filter(isServed);
  const valueFor = ({ index }: Share): Json => asLiteral(variations[index].json ?? null);
  const when = allOf([audience, inNamespace(rule), buckets.hasKey]);
  const split = buckets.split(shares);
  if (split) {
    const { weights, ...hashing } = split;
    const variants = shares.map((share, place) => ({ weight: weights[place], value: valueFor(share) }));
    return onlyWhen(when, [{ id: ids.claim(key), split: { ...hashing, variants } }]);
  }
  const ruleFor = (share: Share): DecisionRule => ({
    id: ids.claim(`${key}:${textOf(meta[share.index]?.field("key").json || share.index)}`),
    when: buckets.between(share.hashes),
    value: valueFor(share),
  });
  return onlyWhen(when, shares.map(ruleFor));
}

/** The rules that stand for one rule of a feature. */
export function rulesOf(rule: Part, ids: Names, scope: Scope): DecisionRule[] {
  const { name } = scope.conversion;
  const blocking: DecisionRule[] = [];
  const met: Condition[] = [];
  for (const prerequisite of rule.field("parentConditions").members()) {
    const isMet = meetsPrerequisite(prerequisite, scope);
    if (prerequisite.field("gate").json) {
      const id = ids.claim(`needs ${prerequisite.field("id").text()}`);
      blocking.push(...onlyWhen(allOf([...met, not(isMet)]), [{ id, value: null }]));
    } else met.push(isMet);
  }
  const fallback = rule.field("fallbackAttribute");
  if (fallback.json) scope.differs(fallback, "Sticky bucketing is not carried over, so this attribute is not read.");

  const filters = rule.field("filters").members().map(passesFilter);
  const audience = allOf([...met, conditionOf(rule.field("condition"), attribute, scope), ...filters]);
  const { json: forced } = rule.field("force");
  if (forced === undefined) return [...blocking, ...experiment(rule, audience, name, ids)];
  const id = rule.field("id").text("");
  const result = { ...(id && { id: ids.claim(id) }), value: asLiteral(forced) };
  return [...blocking, ...onlyWhen(allOf([audience, inRollout(rule, name)]), [result])];
}
