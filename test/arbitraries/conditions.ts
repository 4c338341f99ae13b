// A builder that binds names adds them to `scope.names`, for what follows it.
import { comparison, join, logic } from "./comparisons.js";
import { collectionUpTo, inside, kindOf, namesOfKind, negated, STRATA } from "./scope.js";
import {
  anyValue,
  contentPath,
  factPath,
  formulas,
  keyPath,
  listPath,
  listValue,
  scalarPath,
  scalarValue,
  template,
} from "./values.js";

function source(dice, scope) {
  const collection = (dice) => {
    const path = collectionUpTo(dice, scope.stratum);
    return { path, kind: kindOf(path), collection: path };
  };
  return dice.oneOf(
    [14, collection],
    [3, (dice) => ({ path: `${factPath(dice, scope)}.items`, kind: "fact" })],
    [namesOfKind(scope, "list").length > 0 ? 8 : 2, (dice) => ({ path: listPath(dice, scope), kind: "scalar" })],
    [1, () => ({ path: "$const.rows", kind: "fact" })],
    [1, (dice) => ({ path: `${factPath(dice, scope)}.${dice.pick(["o", "s"])}`, kind: "scalar" })],
  );
}

function equalities(dice, scope) {
  const fields = (dice) =>
    dice.oneOf(
      [10, (dice) => [dice.pick(["k", "k", "v"]), scalarValue(dice, scope)]],
      [1, (dice) => [dice.pick(["o", "tags"]), template(contentPath(dice, scope))]],
      [1, (dice) => [dice.pick(["o.x", "tags[0]"]), scalarValue(dice, scope)]],
    );
  return Object.fromEntries(dice.list(1, dice.chance(30) ? 2 : 1, fields));
}

/** What `match` and `every` have in common. `name` may be null. */
function pattern(dice, scope, depth, name, like) {
  const { path, kind, collection } = like ?? source(dice, scope);
  const binding = { name, kind, collection, path };
  const joins = name && kind === "fact";
  const busy = scope.names.length > 0;
  const seeing = () => ({ ...scope, names: name ? [...scope.names, binding] : [...scope.names] });
  const filters = dice.oneOf(
    [busy ? 3 : 10, () => ({})],
    [kind === "fact" && 4, (dice) => ({ with: equalities(dice, scope) })],
    [joins ? 2 : 0, (dice) => ({ where: join(dice, name, scope) })],
    [
      joins ? 2 : 0,
      (dice) => ({ where: `${name}.k == ${dice.chance(60) ? keyPath(dice, scope) : formulas.number(dice, scope, 1)}` }),
    ],
    [2, (dice) => ({ where: condition(dice, seeing(), depth - 1) })],
    [joins ? 1 : 0, (dice) => ({ with: equalities(dice, scope), where: condition(dice, seeing(), depth - 1) })],
  );
  return { path, binding, filters };
}

/** A `match`, which may go through the same source as an earlier one, and be other than it or after it. */
function matchPattern(dice, scope, depth, name) {
  const reachable = STRATA.slice(0, scope.stratum + 1).flat();
  const earlier = scope.names.filter(({ path, collection }) => path && (!collection || reachable.includes(collection)));
  if (earlier.length === 0 || !dice.chance(35)) return pattern(dice, scope, depth, name);
  const like = dice.pick(earlier);
  const found = pattern(dice, scope, depth, name, like.collection && dice.chance(30) ? undefined : like);
  const peers = earlier.filter(({ path, collection }) => (found.binding.collection ? collection : path === found.path));
  if (peers.length === 0) return found;
  const peer = (dice) => dice.pick(peers).name;
  const sequence = dice.oneOf(
    [2, (dice) => ({ otherThan: peer(dice) })],
    [3, (dice) => ({ after: peer(dice) })],
    [1, (dice) => ({ otherThan: dice.list(0, 2, peer), ...dice.maybe(50, { after: peer(dice) }) })],
  );
  return { ...found, filters: { ...found.filters, ...sequence } };
}

function namedMatch(dice, scope, depth, name) {
  const optional = dice.chance(15);
  const { path, binding, filters } = matchPattern(dice, optional ? negated(scope) : scope, depth, name);
  scope.names.push(binding);
  return { match: path, as: name, ...filters, ...(optional && { optional }) };
}

function anonymousMatch(dice, scope, depth) {
  const { path, filters } = matchPattern(dice, scope, depth, null);
  return { match: path, ...filters };
}

function every(dice, scope, depth) {
  const inner = negated(scope);
  const { path, binding, filters } = pattern(dice, inner, depth, scope.freshName());
  inner.names.push(binding);
  return { every: path, as: binding.name, ...filters, must: condition(dice, inner, depth - 1) };
}

/** A match, and an equality that is written only after something else. */
function lateJoin(dice, scope, depth) {
  const [earlier, name] = [inside(scope), scope.freshName()];
  const first = namedMatch(dice, scope, depth, name);
  if (scope.names.at(-1).kind !== "fact") return first;
  return [first, ...dice.list(0, 1, (each) => condition(each, scope, depth - 1)), join(dice, name, earlier)];
}

function letName(dice, scope, name) {
  const [kind, build] = dice.pick([
    ["scalar", scalarValue],
    ["scalar", scalarValue],
    ["list", listValue],
    ["fact", () => template(factPath(dice, scope))],
    ["any", anyValue],
  ]);
  const value = build(dice, scope);
  scope.names.push({ name, kind });
  return value?.$formula ? { let: name, formula: value.$formula } : { let: name, value };
}

const AGGREGATES = ["count", "sum", "avg", "min", "max", "min", "max", "collect", "distinct", "firstOf", "weighted"];

function aggregate(dice, scope, depth, name) {
  const inner = negated(scope);
  const over = dice.part((each) => binding(each, inner, depth - 1));
  const operation = dice.pick(AGGREGATES);
  const mixed = dice.chance(15);
  const value = (dice) => (mixed ? anyValue(dice, inner) : scalarValue(dice, inner));
  const folded = { aggregate: operation, over, as: name };
  if (operation !== "count" || dice.chance(40)) folded.of = dice.part(value);
  if (["min", "max"].includes(operation) && dice.chance(50)) folded.pick = dice.part(value);
  if (dice.chance(30)) {
    folded.groupBy = Object.fromEntries(dice.list(1, 2, (each) => [scope.freshName(), value(each)]));
    scope.names.push(...Object.keys(folded.groupBy).map((key) => ({ name: key, kind: mixed ? "any" : "scalar" })));
  }
  scope.names.push({ name, kind: mixed ? "any" : ["collect", "distinct"].includes(operation) ? "list" : "scalar" });
  return folded;
}

/** Every branch binds `name` and perhaps a second name, in either order, beside names of its own. */
function union(dice, scope, depth, name) {
  const shared = dice.chance(30) ? [name, scope.freshName()] : [name];
  const branches = dice.list(1, 3, (dice) => {
    const inner = inside(scope);
    const order = dice.chance(40) ? shared.toReversed() : shared;
    const before = dice.chance(20) ? [binder(dice, inner, depth - 1)] : [];
    const binders = order.map((each) => binder(dice, inner, depth - 1, each));
    return { inner, when: [...before, ...binders, ...dice.list(0, 1, (each) => condition(each, inner, depth - 1))] };
  });
  for (const each of shared) {
    const [kind, ...others] = branches.map(({ inner }) => inner.names.find((bound) => bound.name === each).kind);
    scope.names.push({ name: each, kind: others.every((other) => other === kind) ? kind : "any" });
  }
  return { union: branches.map(({ when }) => when) };
}

const binder = (dice, scope, depth, name = scope.freshName()) =>
  dice.oneOf(
    [scope.patterns && 12, (dice) => namedMatch(dice, scope, depth, name)],
    [scope.patterns ? 1 : 4, (dice) => letName(dice, scope, name)],
    [depth > 0 && 2, (dice) => aggregate(dice, scope, depth, name)],
    [depth > 0 && 2, (dice) => union(dice, scope, depth, name)],
  );

/** A list that starts by binding a name. */
export const binding = (dice, scope, depth) => [
  binder(dice, scope, depth),
  ...dice.list(0, depth > 1 ? 2 : 1, (each) => condition(each, scope, depth)),
];

function reference(dice, scope, usable) {
  const { name, hasParam } = dice.pick(usable);
  return { ref: name, ...(hasParam && { params: { p: scalarValue(dice, scope) } }) };
}

export const maybeScheme = (dice) =>
  dice.maybe(40, { scheme: dice.pick(["flagd-legacy", "unleash", "growthbook-1", "growthbook-2"]) });

const rollout = (dice, scope) => ({
  rollout: dice.pick([50, 100, 75, 33.3, 0, { $formula: `${keyPath(dice, scope)} * 50` }]),
  by: dice.chance(30) ? `${factPath(dice, scope)}.s` : scalarPath(dice, scope),
  ...dice.maybe(30, { salt: "salt" }),
  ...maybeScheme(dice),
});

export function condition(dice, scope, depth) {
  const usable = scope.conditions.filter((each) => each.stratum <= scope.stratum && (scope.patterns || !each.patterns));
  const nests = depth > 0;
  const nested = (dice, inner) =>
    inner.patterns && dice.chance(50) ? binding(dice, inner, depth - 1) : condition(dice, inner, depth - 1);
  const several = (dice, least, build) => dice.list(dice.chance(4) ? 0 : least, 3, build);
  const all = (dice) => several(dice, 1, (each) => condition(each, scope, depth - 1));
  return dice.oneOf(
    [1, (dice) => !dice.chance(25)],
    [scope.patterns ? 7 : 14, (dice) => comparison(dice, scope)],
    [3, (dice) => ({ logic: logic(dice, scope) })],
    [5, (dice) => formulas.test(dice, scope, 2)],
    [1, (dice) => ({ formula: formulas.test(dice, scope, 1), label: "A formula" })],
    [1, (dice) => rollout(dice, scope)],
    [usable.length > 0 && 4, (dice) => reference(dice, scope, usable)],
    [1, (dice) => letName(dice, scope, scope.freshName())],
    [depth >= 0 && scope.patterns && 2, (dice) => anonymousMatch(dice, scope, depth)],
    [depth >= 0 && (scope.patterns ? 6 : 1), (dice) => binder(dice, scope, depth)],
    [nests && scope.patterns && 2, (dice) => lateJoin(dice, scope, depth)],
    [nests && scope.patterns && 2, (dice) => every(dice, scope, depth)],
    [nests && 2, (dice) => aggregate(dice, scope, depth, scope.freshName())],
    [nests && 4, (dice) => ({ not: nested(dice, negated(scope)) })],
    [nests && 2, (dice) => ({ exists: nested(dice, inside(scope)) })],
    [nests && 3, (dice) => ({ any: several(dice, 2, (each) => nested(each, inside(scope))) })],
    [nests && 1, (dice) => ({ union: dice.list(1, 2, (each) => ({ exists: nested(each, inside(scope)) })) })],
    [nests && 2, (dice) => (dice.chance(50) ? { all: all(dice), ...dice.maybe(20, { label: "All" }) } : all(dice))],
  );
}

/** The `when` of a rule. It may start with one of `prefixes`, under other names. */
export function ruleCondition(dice, scope, prefixes = []) {
  const usable = prefixes.filter(({ stratum }) => stratum <= scope.stratum);
  const shared = (dice) => {
    const letter = dice.pick(["p", "q"]);
    const { when, names } = JSON.parse(JSON.stringify(dice.pick(usable)).replace(/\bp(?=\d)/g, letter));
    scope.names.push(...names);
    return [...when, ...dice.list(0, 1, (each) => condition(each, scope, 2))];
  };
  return dice.oneOf(
    [scope.patterns ? 2 : 12, (dice) => condition(dice, scope, 3)],
    [scope.patterns ? 6 : 1, (dice) => binding(dice, scope, 2)],
    [usable.length > 0 && 4, shared],
  );
}
