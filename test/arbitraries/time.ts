// Clocks run from 0 to a few seconds, and the field `v`, which is 0, 1 or 2, can serve as a time in seconds.
import { condition, ruleCondition } from "./conditions.js";
import { smallNumber } from "./inputs.js";
import { action, actionRule } from "./rules.js";
import { createScope, kindOf, STRATA } from "./scope.js";
import { resultValue, scalarValue, template } from "./values.js";

const span = (dice) => dice.pick(["PT1S", "PT2S", "PT0.5S", "PT4S"]);

/** Mostly later with each step, but not always. */
export const clockAt = (dice, index) => 500 * (index + dice.pick([0, 1, 0, -3, 4]));

export const PREVIOUS = ["flag", "ctx.k", "a.length", "b.0.v", "d.length"].map((path) => `$previous.${path}`);

/** The options of a collection in which facts are stated. */
export function lifetime(dice, name) {
  const [key, time] = kindOf(name) === "fact" ? [dice.pick(["k", "s", "s", "o"]), "v"] : [".", "."];
  const stamped = dice.maybe(40, { time, ...dice.maybe(85, { epoch: dice.pick(["s", "s", "ms"]) }) });
  return {
    ...dice.maybe(30, { key }),
    ...dice.maybe(40, { ttl: span(dice), ...stamped }),
    ...dice.maybe(25, { consume: true }),
  };
}

function timerAction(dice, scope) {
  const name = (dice) => (dice.chance(70) ? smallNumber(dice) : scalarValue(dice, scope));
  const delay = (dice) => {
    const collection = dice.pick(STRATA[0]);
    const fact = kindOf(collection) === "fact" ? { k: name(dice), v: name(dice) } : name(dice);
    return { insert: collection, fact, after: span(dice), ...dice.maybe(60, { timer: name(dice) }) };
  };
  return dice.oneOf([3, delay], [1, (dice) => ({ cancel: name(dice) })]);
}

function withTimers(dice, settings, open) {
  const rule = actionRule(dice, settings, open);
  return { ...rule, then: [...rule.then, ...dice.list(1, 2, (each) => timerAction(each, createScope(settings)))] };
}

function batchRule(dice, settings) {
  const scope = createScope(settings);
  const when = ruleCondition(dice, scope);
  const targets = scope.names.filter(({ collection }) => STRATA[0].slice(0, 3).includes(collection));
  const change = dice.oneOf(
    [1, () => []],
    [targets.length > 0 && 1, (dice) => [{ retract: dice.pick(targets).name }]],
    [targets.length > 0 && 1, (dice) => [{ update: dice.pick(targets).name, set: { v: template("$batch.length") } }]],
  );
  return {
    when,
    batch: { ...dice.maybe(60, { min: dice.pick([1, 2, 2]) }), ...dice.maybe(60, { max: dice.pick([2, 3]) }) },
    then: [{ emit: "batch", data: template("$batch") }, ...change],
    ...dice.maybe(25, { order: "newest" }),
    ...dice.maybe(30, { noLoop: true }),
  };
}

/** Reports what a collection has gained or lost since the last fire. */
function changeRule(dice) {
  const name = dice.pick(["a", "b", "n", "d"]);
  const [from, other] = dice.pick([
    [name, `$previous.${name}`],
    [`$previous.${name}`, name],
  ]);
  return {
    when: [{ match: from, as: "x" }, { not: { fact: other, op: "has", value: template("x") } }],
    then: [{ emit: "changed", data: template("x") }],
  };
}

export const timedRule = (dice, settings, open) =>
  dice.oneOf(
    [3, (dice) => withTimers(dice, settings, open)],
    [2, (dice) => batchRule(dice, settings)],
    [1, changeRule],
  );

/** A tree of states with nothing in them yet, and the list of them all. */
function skeleton(dice, prefix, found) {
  const entries = dice.list(1, prefix ? 2 : 3, (dice, index) => {
    const path = `${prefix}s${index}`;
    const state = path.length < 8 && dice.chance(40) ? skeleton(dice, `${path}.`, found) : {};
    found.push({ path, state });
    return [`s${index}`, state];
  });
  return { initial: dice.pick(entries)[0], states: Object.fromEntries(entries) };
}

export function machine(dice, settings) {
  const states = [];
  const top = dice.part((each) => skeleton(each, "", states));
  const scopeWith = (...names) => createScope({ ...settings, names, scalars: ["instance.key", "instance.state"] });
  const actions = (dice, scope, name) => [
    { emit: name, data: [template("instance"), resultValue(dice, scope)] },
    ...dice.list(0, 1, (each) => (each.chance(30) ? timerAction(each, scope) : action(each, scope, []))),
  ];
  function transition(dice, path) {
    const scope = scopeWith({ name: "event", kind: "fact" });
    const when = dice.oneOf(
      [1, () => ({})],
      [3, (dice) => ({ when: { fact: "event.v", op: dice.pick(["eq", "ne"]), value: smallNumber(dice) } })],
      [2, (dice) => ({ when: condition(dice, scope, 1) })],
      [1, (dice) => ({ when: ruleCondition(dice, scope) })],
    );
    return { ...when, ...dice.maybe(80, { to: dice.pick(states).path }), then: actions(dice, scope, `on ${path}`) };
  }
  const after = (dice, path) => ({
    wait: span(dice),
    to: dice.pick(states).path,
    then: actions(dice, scopeWith(), `after ${path}`),
  });
  for (const { path, state } of states) {
    dice.part((dice) => {
      state.on = dice.list(0, 2, (each) => transition(each, path));
      if (dice.chance(60)) state.entry = dice.part((each) => actions(each, scopeWith(), `enter ${path}`));
      if (dice.chance(45)) state.after = dice.part((each) => after(each, path));
    });
  }
  return { events: dice.pick(["c", "b"]), ...dice.maybe(80, { key: dice.pick(["k", "k", "o"]) }), ...top };
}

/** Reports each new state of an instance, before or after the machine goes on. */
export const instanceRule = (dice, name) => ({
  when: { match: name, as: "x" },
  then: [{ emit: "state", data: template("x") }],
  priority: dice.pick([0, -1]),
});
