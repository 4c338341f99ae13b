import { binding, condition, ruleCondition } from "./conditions.js";
import { decisions } from "./decisions.js";
import { built } from "./dice.js";
import { input, STATED, smallNumber } from "./inputs.js";
import { actionRule, atStratum, derivation } from "./rules.js";
import { createScope, kindOf, STRATA } from "./scope.js";
import { call, step } from "./scripts.js";
import { clockAt, instanceRule, lifetime, machine, PREVIOUS, timedRule } from "./time.js";
import { triple, tripleRule } from "./triples.js";
import { CONSTANTS, formulas, template } from "./values.js";

export { extensions } from "./extensions.js";

/** Named formulas, named conditions and shared prefixes, and the settings that let later parts use them. */
function commonParts(dice, patterns, top) {
  const conditions = [];
  const named = [];
  const formulaBodies = dice.list(0, 2, (dice, index) => {
    const formula = { name: `total${index}`, stratum: dice.below(top + 1), hasParam: dice.chance(30) };
    const names = formula.hasParam ? [{ name: "given", kind: "scalar" }] : [];
    const text = formulas.number(
      dice,
      createScope({ stratum: formula.stratum, settled: formula.stratum, formulas: [...named], names }),
      2,
    );
    named.push(formula);
    return [formula.name, formula.hasParam ? { params: ["given"], formula: text } : text];
  });
  const bodies = dice.list(0, 3, (dice, index) => {
    const own = { name: `named${index}`, stratum: dice.below(top + 1), hasParam: dice.chance(65) };
    own.patterns = patterns && dice.chance(75);
    const scope = createScope({
      ...atStratum(own.stratum),
      patterns: own.patterns,
      conditions: [...conditions],
      formulas: named,
      scalars: own.hasParam ? ["$params.p"] : [],
    });
    const lookUp = (dice) => ({ match: dice.pick(STRATA[own.stratum]), with: { v: template("$params.p") } });
    const body = dice.oneOf(
      [2, (dice) => condition(dice, scope, 2)],
      [own.patterns && 2, (dice) => binding(dice, scope, 1)],
      [own.patterns && own.hasParam && 2, lookUp],
    );
    conditions.push(own);
    return [own.name, body];
  });
  const prefixes = dice.list(0, 2, (dice) => {
    const scope = createScope({ ...atStratum(dice.below(top + 1)), patterns, conditions, letter: "p" });
    const when = patterns ? binding(dice, scope, 1) : [condition(dice, scope, 1)];
    return { when, names: scope.names, stratum: scope.stratum };
  });
  return {
    document: {
      constants: CONSTANTS,
      formulas: Object.fromEntries(formulaBodies),
      conditions: Object.fromEntries(bodies),
    },
    settings: { patterns, conditions, formulas: named, prefixes, stratum: top, settled: top },
  };
}

const decisionCase = (patterns) =>
  built((dice) => {
    const { document, settings } = commonParts(dice, patterns, 0);
    return {
      document: { ...document, decisions: decisions(dice, settings) },
      inputs: dice.list(1, 4, (each) => input(each, STATED)),
      call: dice.part(call),
    };
  });

/** `{ document, inputs, call }` with decisions that have no `match` or `every`. */
export const treeCases = decisionCase(false);

/** `{ document, inputs, call }` with decisions over stated facts. */
export const patternCases = decisionCase(true);

/** A document with rules, and builders for the facts that callers may state. */
function ruleset(dice, actions, scalars = []) {
  const top = dice.pick(actions ? [0, 1, 1, 2, 3] : [1, 1, 2, 3]);
  const { document, settings } = commonParts(dice, true, top);
  settings.scalars = scalars;
  const derivable = STRATA.slice(1, top + 1);
  const open = derivable.flat().filter(() => dice.chance(30));
  const derivations = dice.part((dice) =>
    derivable.flatMap((_, index) => dice.list(1, 4 - index, (each) => derivation(each, settings, index + 1))),
  );
  const acting = dice.list(actions ? 1 : 0, actions ? 4 : 0, (each) => actionRule(each, settings, open));
  const rules = [...derivations, ...acting].map((rule, index) => ({
    id: `rule${index}`,
    ...rule,
    ...dice.maybe(rule.derive ? 3 : 0, { enabled: false }),
  }));
  const collections = Object.fromEntries(
    STRATA.flat().map((name) => [name, open.includes(name) ? { open: true } : {}]),
  );
  // As bare as a conclusion, so that the two are often equal.
  const pair = (each) => ({ k: smallNumber(each), v: smallNumber(each) });
  return {
    settings,
    open,
    document: { ...document, collections, rules, decisions: decisions(dice, settings) },
    stated: {
      ...STATED,
      ...Object.fromEntries(open.map((name) => [name, kindOf(name) === "fact" ? pair : smallNumber])),
    },
  };
}

/** The same with keys, expiry, consumed events, timers, `$previous` and batches, and up to `most` machines. */
function timedRuleset(dice, most) {
  const { document, stated, settings, open } = ruleset(dice, dice.chance(70), PREVIOUS);
  const lives = Object.keys(stated).map((name) => [
    name,
    { ...document.collections[name], ...dice.part((each) => lifetime(each, name)) },
  ]);
  const machines = dice.list(Math.min(1, most), most, (each, index) => [`m${index}`, machine(each, settings)]);
  const names = machines.map(([name]) => name);
  const added = [
    ...dice.list(most ? 0 : 1, most ? 1 : 3, (each) => timedRule(each, settings, open)),
    ...names.flatMap((name) => (dice.chance(50) ? instanceRule(dice, name) : [])),
  ];
  const lists = [...names, "a", "c"].map((name) => [`all-${name}`, { rules: [{ value: template(name) }] }]);
  return {
    settings,
    stated,
    document: {
      ...document,
      collections: { ...document.collections, ...Object.fromEntries(lives) },
      rules: [...added.map((rule, index) => ({ id: `timed${index}`, ...rule })), ...document.rules],
      machines: Object.fromEntries(machines),
      decisions: { ...document.decisions, ...Object.fromEntries(lists) },
    },
  };
}

/** A triple store, whose rules negate the collection that they derive into. */
function tripleStore(dice) {
  const rules = dice.list(2, 7, (each, index) => ({ id: `rule${index}`, ...tripleRule(each) }));
  const count = { mode: "sum", rules: [{ when: { match: "t", as: "x", with: { p: "p2" } }, value: 1 }] };
  const decisions = { all: { rules: [{ value: template("t") }] }, count };
  return {
    stated: { a: STATED.a, t: triple },
    document: { collections: { a: {}, t: { open: true } }, rules, decisions },
  };
}

const callCase = (build, now) =>
  built((dice) => {
    const { document, stated } = build(dice);
    return {
      document,
      inputs: dice.list(1, 2, (each) => input(each, stated)),
      call: dice.part((each) => call(each, now)),
    };
  });

/** `{ document, inputs, call }` with derivations and action rules, which need not come to an end. */
export const ruleCases = callCase((dice) => ruleset(dice, true));

/** The same with derivations alone. */
export const derivedCases = callCase((dice) => ruleset(dice, false));

export const tripleCallCases = callCase(tripleStore);

/** The same with all of "Time and state", at a clock by which some facts have expired. */
export const timedCallCases = callCase(
  (dice) => timedRuleset(dice, dice.below(3)),
  (dice) => clockAt(dice, 3),
);

const sessionCase = (build, clock) =>
  built((dice) => {
    const { document, stated, settings } = build(dice);
    // Changes go mostly to the collections that rules match, where they have an effect.
    const matched = [
      ...JSON.stringify([document.rules, document.machines]).matchAll(/"(?:match|every|events)":"(\w)"/g),
    ].map(([, name]) => name);
    const favourites = [...matched, ...matched].filter((name) => name in stated);
    return {
      document,
      input: dice.part((each) => input(each, stated)),
      call: dice.part((each) => call(each, clock && (() => 0))),
      script: dice.list(1, 24, (each, index) =>
        step(each, stated, favourites, clock && ((dice) => clock(dice, index))),
      ),
      query: settings ? [dice.part((each) => ruleCondition(each, createScope({ ...settings, scalars: [] })))] : [],
    };
  });

/** `{ document, input, call, script, query }`. */
export const sessionCases = sessionCase((dice) => ruleset(dice, true));

/** The same without action rules, so that more of the work goes into keeping derived facts up to date. */
export const derivationCases = sessionCase((dice) => ruleset(dice, false));

/** Sessions with a moving clock, and rules that depend on it. */
export const timedCases = sessionCase((dice) => timedRuleset(dice, 0), clockAt);

/** The same with one machine or two. */
export const machineCases = sessionCase((dice) => timedRuleset(dice, 2), clockAt);

export const tripleCases = sessionCase(tripleStore);
