import { condition, maybeScheme, ruleCondition } from "./conditions.js";
import { smallNumber, TEXTS } from "./inputs.js";
import { createScope, inside } from "./scope.js";
import { anyValue, formulas, resultValue, scalarPath, scalarValue, template } from "./values.js";

function split(dice, scope, value) {
  const variant = (each, index) => ({ weight: each.pick([1, 3, 50, index === 0 ? 2 : 0]), value: value(each, scope) });
  return {
    by: scalarPath(dice, scope),
    ...dice.maybe(30, { salt: "salt" }),
    ...maybeScheme(dice),
    variants: dice.list(1, 3, variant),
  };
}

function decisionRules(dice, settings, value, parent, position = []) {
  return dice.list(1, parent ? 2 : 3, (dice, index) => {
    const scope = parent ? inside(parent) : createScope(settings);
    const here = [...position, index];
    const when = (dice) => (parent ? condition(dice, scope, 1) : ruleCondition(dice, scope, settings.prefixes));
    const head = dice.chance(92) ? { when: dice.part(when) } : {};
    const result = dice.oneOf(
      [8, (dice) => ({ value: value(dice, scope) })],
      [1, (dice) => ({ formula: formulas.number(dice, scope, 2) })],
      [1, (dice) => ({ split: split(dice, scope, value) })],
      [here.length < 3 && 1, (dice) => ({ rules: decisionRules(dice, settings, value, scope, here) })],
    );
    return {
      ...dice.maybe(25, { id: `id-${here.join("-")}` }),
      ...head,
      ...result,
      ...dice.maybe(3, { enabled: false }),
    };
  });
}

/** Many rules that test a few paths against constants, which is what an engine would index. */
function tableRules(dice, settings, value) {
  const subject = settings.patterns && dice.chance(60) ? "x0" : "ctx";
  const constant = (dice) => dice.pick([0, 1, 2, 0, 1, 2, "1", true, "a", [0]]);
  const test = (dice, field) =>
    dice.oneOf(
      [6, (dice) => ({ fact: `${subject}.${field}`, op: "eq", value: constant(dice) })],
      [2, (dice) => ({ fact: `${subject}.${field}`, op: "in", value: dice.list(1, 3, constant) })],
      [1, (dice) => ({ logic: { "===": [{ var: `${subject}.${field}` }, dice.pick([0, 1, "1", null])] } })],
      [1, (dice) => ({ fact: `${subject}.s`, op: "eq", value: dice.pick(TEXTS), ignoreCase: dice.chance(50) })],
      [1, (dice) => ({ fact: `${subject}.${field}`, op: dice.pick(["ne", "gte"]), value: smallNumber(dice) })],
    );
  return dice.list(1, 24, (dice) => {
    const scope = createScope({ ...settings, names: subject === "ctx" ? [] : [{ name: subject, kind: "fact" }] });
    const when = [
      ...(subject === "ctx" ? [] : [{ match: "a", as: subject }]),
      ...dice.list(1, 2, (each, index) => test(each, ["k", "v"][index])),
      ...(dice.chance(25) ? [condition(dice, scope, 0)] : []),
    ];
    return { when, value: value(dice, scope) };
  });
}

function arrangement(dice) {
  const count = () => dice.pick([1, 2, 0, template("$const.one"), template("ctx.items.length")]);
  const terms = dice.list(1, 2, (each) => each.pick([".", "-.", "k", "-k", "v", "-x1.v"]));
  return {
    ...dice.maybe(25, { distinct: true }),
    ...dice.maybe(30, { orderBy: terms }),
    ...dice.maybe(12, { offset: count() }),
    ...dice.maybe(18, { limit: count() }),
  };
}

/** `scalar` says whether other decisions can read it as a scalar. */
function decision(dice, outer) {
  const shape = dice.pick(["collect", "collect", "collect", "first", "first", "sum", "when", "formula"]);
  if (shape === "formula") {
    return {
      scalar: true,
      body: { formula: formulas.number(dice, createScope(outer), 3), ...dice.maybe(40, { default: 7 }) },
    };
  }
  if (shape === "when") {
    return { scalar: true, body: { when: ruleCondition(dice, createScope(outer), outer.prefixes) } };
  }
  const query = dice.chance(15);
  const settings = query ? { ...outer, scalars: [...outer.scalars, "$params.p"] } : outer;
  const scalar = shape === "sum" || (shape === "first" && dice.chance(40));
  const fallback = dice.part((each) => (scalar ? scalarValue : anyValue)(each, createScope(settings)));
  const body = {
    ...(shape === "first" ? dice.maybe(20, { mode: shape }) : { mode: shape }),
    ...(query && { params: ["p"] }),
    ...dice.maybe(30, { default: fallback }),
    ...dice.maybe(3, { enabled: false }),
    ...(shape === "collect" && dice.part(arrangement)),
    rules: (dice.chance(8) ? tableRules : decisionRules)(dice, settings, scalar ? scalarValue : resultValue),
  };
  return { scalar: scalar && !query, body };
}

/** Each may read those before it. */
export function decisions(dice, settings) {
  const scalars = [];
  const entries = dice.list(1, 3, (each, index) => {
    const name = `decision${index}`;
    const { scalar, body } = decision(each, { ...settings, scalars: [...scalars] });
    if (scalar) scalars.push(`$decision.${name}`);
    return [name, body];
  });
  return Object.fromEntries(entries);
}

export const params = (dice) => (dice.chance(90) ? { p: smallNumber(dice) } : {});
