import { binding, condition } from "./conditions.js";
import { decisions } from "./decisions.js";
import { built } from "./dice.js";
import { input, STATED, smallNumber } from "./inputs.js";
import { actionRule, atStratum, derivation } from "./rules.js";
import { createScope, kindOf, STRATA } from "./scope.js";
import { call, step } from "./scripts.js";
import { CONSTANTS, template } from "./values.js";

export { extensions } from "./extensions.js";

/** Named conditions and shared prefixes, and the settings that let later parts use them. */
function commonParts(dice, patterns, top) {
  const conditions = [];
  const bodies = dice.list(0, 3, (dice, index) => {
    const named = { name: `named${index}`, stratum: dice.below(top + 1), hasParam: dice.chance(65) };
    named.patterns = patterns && dice.chance(75);
    const scope = createScope({
      ...atStratum(named.stratum),
      patterns: named.patterns,
      conditions: [...conditions],
      scalars: named.hasParam ? ["$params.p"] : [],
    });
    const lookUp = (dice) => ({ match: dice.pick(STRATA[named.stratum]), with: { v: template("$params.p") } });
    const body = dice.oneOf(
      [2, (dice) => condition(dice, scope, 2)],
      [named.patterns && 2, (dice) => binding(dice, scope, 1)],
      [named.patterns && named.hasParam && 2, lookUp],
    );
    conditions.push(named);
    return [named.name, body];
  });
  const prefixes = dice.list(0, 2, (dice) => {
    const scope = createScope({ ...atStratum(dice.below(top + 1)), patterns, conditions, letter: "p" });
    const when = patterns ? binding(dice, scope, 1) : [condition(dice, scope, 1)];
    return { when, names: scope.names, stratum: scope.stratum };
  });
  return {
    document: { constants: CONSTANTS, conditions: Object.fromEntries(bodies) },
    settings: { patterns, conditions, prefixes, stratum: top, settled: top },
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
function ruleset(dice, actions) {
  const top = dice.pick(actions ? [0, 1, 1, 2, 3] : [1, 1, 2, 3]);
  const { document, settings } = commonParts(dice, true, top);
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
    document: { ...document, collections, rules, decisions: decisions(dice, settings) },
    stated: {
      ...STATED,
      ...Object.fromEntries(open.map((name) => [name, kindOf(name) === "fact" ? pair : smallNumber])),
    },
  };
}

/** `{ document, inputs, call }` with derivations and action rules, which need not come to an end. */
export const ruleCases = built((dice) => {
  const { document, stated } = ruleset(dice, true);
  return { document, inputs: dice.list(1, 2, (each) => input(each, stated)), call: dice.part(call) };
});

const sessionCase = (actions) =>
  built((dice) => {
    const { document, stated } = ruleset(dice, actions);
    // Changes go mostly to the collections that rules match, where they have an effect.
    const matched = [...JSON.stringify(document.rules).matchAll(/"(?:match|every)":"(\w)"/g)].map(([, name]) => name);
    const favourites = [...matched, ...matched].filter((name) => name in stated);
    return {
      document,
      input: dice.part((each) => input(each, stated)),
      call: dice.part(call),
      script: dice.list(1, 24, (each) => step(each, stated, favourites)),
    };
  });

/** `{ document, input, call, script }`. */
export const sessionCases = sessionCase(true);

/** The same without action rules, so that more of the work goes into keeping derived facts up to date. */
export const derivationCases = sessionCase(false);
