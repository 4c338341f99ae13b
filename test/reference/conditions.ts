import { isInRollout, isKey } from "./buckets.js";
import { calculate } from "./formulas.js";
import { logicHolds } from "./logic.js";
import { operatorHolds } from "./operators.js";
import { namesOf } from "./outline.js";
import { createScope, fill, identity, inMatchOrder, resultOf } from "./scope.js";
import { compare, equal, isMissing, mapValues, own, read, steps, sum, toJson, unique } from "./values.js";

/** Every match of a condition, as the scope that it leaves, in match order. */
export const matches = (condition, scope) => inMatchOrder(solve(condition, scope));

const holds = (condition, scope) => solve(condition, scope).length > 0;

function solve(condition, scope) {
  scope.world.spend();
  if (typeof condition === "boolean") return condition ? [scope] : [];
  if (typeof condition === "string") return solve({ formula: condition }, scope);
  if (Array.isArray(condition)) {
    return condition.reduce((scopes, part) => scopes.flatMap((each) => solve(part, each)), [scope]);
  }
  if ("all" in condition) return solve(condition.all, scope);
  if ("let" in condition) return [scope.bind({ name: condition.let, value: resultOf(condition, scope) })];
  if ("match" in condition) return match(condition, scope);
  if ("union" in condition) return union(condition, scope);
  if ("aggregate" in condition) return aggregate(condition, scope);
  return test(condition, scope) ? [scope] : [];
}

function test(condition, scope) {
  if ("fact" in condition) {
    return operatorHolds(condition, read(scope.data, condition.fact), fill(condition.value, scope), scope);
  }
  if ("formula" in condition) return calculate(condition.formula, scope) === true;
  if ("logic" in condition) return logicHolds(condition.logic, scope);
  if ("any" in condition) return condition.any.some((branch) => holds(branch, scope));
  if ("not" in condition) return !holds(condition.not, scope);
  if ("exists" in condition) return holds(condition.exists, scope);
  if ("every" in condition) {
    return passing(condition.every, condition, scope)?.every((member) => holds(condition.must, member)) ?? false;
  }
  if ("ref" in condition) {
    const params = mapValues(condition.params ?? {}, (value) => fill(value, scope));
    return holds(scope.world.document.conditions[condition.ref], createScope(scope.world, condition.ref, params));
  }
  const { rollout, by, scheme, salt = scheme ? scope.owner : `${scope.owner}:rollout:` } = condition;
  const key = read(scope.data, by);
  const percent = fill(rollout, scope);
  return isKey(key) && typeof percent === "number" && isInRollout(key, salt, percent, scheme);
}

/** Null where the path holds something that is not an array. */
function membersAt(path, scope) {
  const [root, ...rest] = steps(path);
  if (rest.length === 0 && !scope.bound(root) && !root.startsWith("$")) return scope.world.members(root);
  const list = read(scope.data, path) ?? [];
  return Array.isArray(list) ? list.map((value, index) => ({ value, index })) : null;
}

/** A stated fact is known by its id, a member of an array by its index, and a derived fact by its value. */
const whichFact = ({ entry, index, value }) =>
  entry ? ["id", entry.id] : index === undefined ? [value] : ["index", index];
const isSame = (member, other) =>
  equal(whichFact(member), whichFact(other)) && (!member.derivedIn || !!other.derivedIn?.includes(member.derivedIn[0]));
const turnOf = ({ entry, index }) => entry?.id ?? index;

function passing(path, { as, with: wanted = {}, where = true, otherThan = [], after }, scope) {
  const isOther = (member) => [otherThan].flat().every((name) => !isSame(member, scope.bound(name)));
  const isLater = (member) => after === undefined || turnOf(member) > turnOf(scope.bound(after));
  const fits = ({ value }) =>
    Object.entries(wanted).every(([field, expected]) => {
      const actual = read(value, field);
      return !isMissing(actual) && equal(actual, fill(expected, scope));
    });
  return membersAt(path, scope)
    ?.filter((member) => fits(member) && isOther(member) && isLater(member))
    .map((member) => (as ? scope.bind({ name: as, ...member }) : scope))
    .filter((inner) => holds(where, inner));
}

function match(pattern, scope) {
  const found = passing(pattern.match, pattern, scope) ?? [];
  if (!pattern.as) return found.length > 0 || pattern.optional ? [scope] : [];
  return found.length === 0 && pattern.optional ? [scope.bind({ name: pattern.as, value: null })] : found;
}

const sourcesOf = (condition, name) =>
  condition.as === name
    ? [condition.match]
    : [Array.isArray(condition) ? condition : (condition.all ?? condition.union ?? [])]
        .flat()
        .flatMap((part) => sourcesOf(part, name));

function union(condition, scope) {
  const kept = namesOf(condition);
  // Equal derived facts of several branches are one match, which is a fact of each of their collections.
  const widened = (bound) => (bound.derivedIn ? { ...bound, derivedIn: sourcesOf(condition, bound.name) } : bound);
  const found = condition.union.flatMap((branch) => solve(branch, scope));
  const narrowed = found.map((inner) => scope.bind(...kept.map(inner.bound).map(widened)));
  return unique(narrowed, identity);
}

const folds = {
  count: (values) => values.length,
  sum,
  avg(values) {
    const count = values.filter((value) => typeof value === "number").length;
    if (count === 0) return null;
    const mean = sum(values) / count;
    return Number.isInteger(mean) ? mean : Number(mean.toPrecision(15));
  },
  min: (values) => values.toSorted(compare).at(0),
  max: (values) => values.toSorted(compare).at(-1),
  collect: (values) => values,
  distinct: (values) => unique(values).sort(compare),
};

function fold({ aggregate: name, of = true, pick }, group, options) {
  const values = group.map((inner) => fill(of, inner)).filter((value) => !isMissing(value));
  const result = toJson((own(options.aggregators, name) ?? folds[name])(values));
  if (pick === undefined || result === null) return result;
  const winner = group.find((inner) => equal(fill(of, inner), result));
  return fill(pick, winner);
}

function aggregate(condition, scope) {
  const found = matches(condition.over, scope);
  const groupBy = Object.entries(condition.groupBy ?? {});
  const keyOf = (inner) => groupBy.map(([name, value]) => ({ name, value: fill(value, inner) }));
  const keys = groupBy.length > 0 ? unique(found.map(keyOf)) : [[]];
  return keys.map((key) => {
    const group = found.filter((inner) => equal(keyOf(inner), key));
    return scope.bind(...key, { name: condition.as, value: fold(condition, group, scope.options) });
  });
}
