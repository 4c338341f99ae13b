import { formulaBuilders } from "./formulas.js";
import { LISTS, OBJECTS, smallNumber } from "./inputs.js";
import { collectionUpTo, kindOf, namesOfKind, pickLate } from "./scope.js";

export const CONSTANTS = {
  one: 1,
  keys: [0, 2],
  rows: [
    { k: 0, v: 1 },
    { k: 1, v: 2 },
    { k: 1, v: 2 },
  ],
};

export const template = (path) => `{{ ${path} }}`;

/** A bound fact, or the context's. */
export function factPath(dice, scope) {
  const facts = namesOfKind(scope, "fact");
  return facts.length > 0 && dice.chance(88) ? pickLate(dice, facts) : "ctx";
}

export const keyPath = (dice, scope) => `${factPath(dice, scope)}.${dice.pick(["k", "v"])}`;

function plainPath(dice, scope) {
  const name = collectionUpTo(dice, scope.settled);
  return `${name}.${dice.pick(["length", kindOf(name) === "fact" ? "0.k" : "1"])}`;
}

/** A path that holds no array or object, in the dotted form that JsonLogic reads too. */
export function scalarPath(dice, scope) {
  const names = namesOfKind(scope, "scalar");
  const named = scope.formulas.filter(({ stratum, hasParam }) => stratum <= scope.settled && !hasParam);
  return dice.oneOf(
    [12, (dice) => keyPath(dice, scope)],
    [names.length > 0 && 12, (dice) => pickLate(dice, names)],
    [scope.scalars.length > 0 && 8, (dice) => dice.pick(scope.scalars)],
    [named.length > 0 && 2, (dice) => dice.pick(named).name],
    [2, () => "flag"],
    [1, (dice) => plainPath(dice, scope)],
    [1, (dice) => `${factPath(dice, scope)}.${dice.pick(["tags.length", "items.0.k", "o.x", "s.length", "none"])}`],
  );
}

export function listPath(dice, scope) {
  const names = namesOfKind(scope, "list");
  return names.length > 0 && dice.chance(70) ? dice.pick(names) : `${factPath(dice, scope)}.tags`;
}

export function scalarLogic(dice, scope) {
  const variable = { var: scalarPath(dice, scope) };
  return dice.oneOf(
    [2, () => ({ "+": [variable, 1] })],
    [1, () => ({ turn: [variable] })],
    [1, (dice) => ({ [dice.pick(["-", "*", "%", "/", "min", "max"])]: [variable, { var: scalarPath(dice, scope) }] })],
    [1, (dice) => ({ if: [variable, smallNumber(dice), { var: "$const.one" }] })],
    [1, (dice) => ({ var: [keyPath(dice, scope), 1] })],
  );
}

export const scalarValue = (dice, scope) =>
  dice.oneOf(
    [3, smallNumber],
    [8, (dice) => template(scalarPath(dice, scope))],
    [1, (dice) => ({ $logic: scalarLogic(dice, scope) })],
    [2, (dice) => ({ $formula: formulas.number(dice, scope, 2) })],
  );

export const listValue = (dice, scope) =>
  dice.oneOf(
    [3, (dice) => dice.pick(LISTS.slice(0, -1))],
    [3, (dice) => template(listPath(dice, scope))],
    [1, (dice) => [scalarValue(dice, scope), scalarValue(dice, scope)]],
    [1, () => template("$const.keys")],
    [1, (dice) => ({ $formula: formulas.list(dice, scope, 2) })],
  );

export const contentPath = (dice, scope) => `${factPath(dice, scope)}.${dice.pick(["o", "tags"])}`;

export const formulas = formulaBuilders({ scalarPath, listPath, factPath, contentPath });

export const anyValue = (dice, scope) =>
  dice.oneOf(
    [6, (dice) => scalarValue(dice, scope)],
    [2, (dice) => template(contentPath(dice, scope))],
    [2, (dice) => template(factPath(dice, scope))],
    [2, (dice) => ({ k: scalarValue(dice, scope), v: scalarValue(dice, scope) })],
    [1, (dice) => listValue(dice, scope)],
    [1, (dice) => `${template(scalarPath(dice, scope))}/${template(contentPath(dice, scope))}`],
    [1, (dice) => template(dice.pick(["$now", "$nowMs", 'ctx["k"]', "ctx.items[1].v", "ctx.constructor"]))],
    [1, (dice) => template(collectionUpTo(dice, scope.settled))],
    [1, (dice) => dice.pick([null, "text", ...OBJECTS, { $literal: "{{ flag }}" }])],
  );

/** Mostly a value that shows every name, so that a wrong match or a wrong order is seen. */
export function resultValue(dice, scope) {
  if (scope.names.length === 0 || !dice.chance(65)) return anyValue(dice, scope);
  return Object.fromEntries([
    ["k", scalarValue(dice, scope)],
    ...scope.names.map(({ name }) => [name, template(name)]),
  ]);
}
