import { isKey, variantOfSplit } from "./buckets.js";
import { matches } from "./conditions.js";
import { leavesOf } from "./outline.js";
import { createScope, fill, resultOf } from "./scope.js";
import { compare, InputError, property, read, sum, toJson, unique } from "./values.js";

/** One value, or none where a split has no key or a decision's formula is missing. */
function valuesOf(rule, scope) {
  const { split, unlessMissing } = rule;
  if (!split) return [resultOf(rule, scope)].filter((value) => !unlessMissing || value !== null);
  const key = read(scope.data, split.by);
  const variant = isKey(key) && variantOfSplit(key, split.salt ?? scope.owner, split);
  return variant ? [fill(variant.value, scope)] : [];
}

function arrange(values, { distinct, orderBy = [], offset, limit }, scope) {
  const byTerm = (term, left, right) =>
    term.startsWith("-") ? byTerm(term.slice(1), right, left) : compare(read(left, term), read(right, term));
  const byTerms = (left, right) => orderBy.reduce((order, term) => order || byTerm(term, left, right), 0);
  return (distinct ? unique(values) : values)
    .toSorted(byTerms)
    .slice(fill(offset, scope) ?? 0)
    .slice(0, fill(limit, scope) ?? undefined);
}

export function resolve(world, name, params) {
  const written = property(world.document.decisions, name);
  if (!written) throw new InputError(`There is no decision "${name}".`);
  const decision = written.rules
    ? written
    : "formula" in written
      ? { ...written, rules: [{ formula: written.formula, unlessMissing: true }] }
      : { ...written, default: false, rules: [{ when: written.when, value: true }] };
  const { mode = "first", default: fallback = { first: null, collect: [], sum: 0 }[mode] } = decision;
  const scope = createScope(world, name, params);
  const answer = (value, rules, reason) => ({ value: toJson(value), rules, reason });
  if (decision.enabled === false) return answer(fill(fallback, scope), [], "disabled");

  const hits = [];
  for (const rule of leavesOf(decision.rules).filter(({ enabled }) => enabled)) {
    const values = matches(rule.when, scope).flatMap((match) => valuesOf(rule, match));
    if (values.length > 0) hits.push({ rule, values });
    if (values.length > 0 && mode === "first") break;
  }
  if (hits.length === 0) return answer(fill(fallback, scope), [], "default");

  const values = hits.flatMap((hit) => hit.values);
  const combine = { first: () => values[0], sum: () => sum(values), collect: () => arrange(values, decision, scope) };
  const ids = unique(hits.map(({ rule }) => rule.id));
  return answer(combine[mode](), ids, hits.some(({ rule }) => rule.split) ? "split" : "match");
}
