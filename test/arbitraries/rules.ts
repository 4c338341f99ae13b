import { condition, ruleCondition } from "./conditions.js";
import { smallNumber } from "./inputs.js";
import { createScope, kindOf, namesOfKind, STRATA } from "./scope.js";
import { keyPath, resultValue, scalarValue, template } from "./values.js";

export const atStratum = (stratum) => ({ stratum, settled: Math.max(0, stratum - 1) });

/** A conclusion only copies fields, so that recursion ends. */
function conclusion(dice, scope, collection) {
  const field = (dice) => (dice.chance(85) ? template(keyPath(dice, scope)) : smallNumber(dice));
  if (kindOf(collection) === "scalar") return field(dice);
  const facts = namesOfKind(scope, "fact");
  const whole = scope.names.filter((bound) => bound.kind === "fact" && bound.collection);
  return dice.oneOf(
    [4, (dice) => ({ k: field(dice), v: field(dice) })],
    [facts.length > 0 && 3, () => ({ k: template(`${facts[0]}.k`), v: template(`${facts.at(-1)}.v`) })],
    [whole.length > 0 && 1, (dice) => template(dice.pick(whole).name)],
  );
}

/** A step along an edge from a fact of the same stratum, which makes cycles of support likely. */
function recursiveStep(dice, scope) {
  const [edge, reached] = [scope.freshName(), scope.freshName()];
  const edges = dice.pick(["a", "b", STRATA[scope.stratum][0]]);
  const from = (dice) => ({ match: dice.pick(STRATA[scope.stratum]), with: { v: template(`${edge}.k`) } });
  const refs = scope.conditions.filter(({ stratum, hasParam }) => stratum === scope.stratum && hasParam);
  const seed = { match: "c", with: { k: template(`${edge}.k`) } };
  const named = (pattern) => ({ ...pattern, as: reached });
  const step = dice.oneOf(
    [3, (dice) => named(from(dice))],
    [1, from],
    [1, (dice) => ({ exists: named(from(dice)) })],
    [1, (dice) => ({ any: [from(dice), seed] })],
    [1, (dice) => ({ union: [named(from(dice)), named(seed)] })],
    [refs.length > 0 && 2, (dice) => ({ ref: dice.pick(refs).name, params: { p: template(`${edge}.k`) } })],
  );
  if (step.as || step.union) scope.names.push({ name: reached, kind: "fact" });
  scope.names.push({ name: edge, kind: "fact", collection: edges });
  return [{ match: edges, as: edge }, step, ...(dice.chance(20) ? [condition(dice, scope, 1)] : [])];
}

function copy(dice, scope) {
  const [name, collection] = [scope.freshName(), dice.pick(STRATA[scope.stratum - 1].slice(0, 3))];
  scope.names.push({ name, kind: "fact", collection });
  return { match: collection, as: name };
}

export function derivation(dice, settings, stratum) {
  const scope = createScope({ ...settings, ...atStratum(stratum) });
  const when = dice.oneOf(
    [2, (dice) => copy(dice, scope)],
    [stratum < 3 && 3, (dice) => recursiveStep(dice, scope)],
    [3, (dice) => ruleCondition(dice, scope, settings.prefixes)],
  );
  const targets = [dice.pick([STRATA[stratum][0], ...STRATA[stratum]])];
  if (dice.chance(25)) targets.push(dice.pick(STRATA.slice(stratum).flat()));
  return { when, derive: Object.fromEntries(targets.map((name) => [name, conclusion(dice, scope, name)])) };
}

export function action(dice, scope, open) {
  const stated = scope.names.filter(({ collection }) => STRATA[0].includes(collection));
  const objects = stated.filter(({ kind }) => kind === "fact");
  const fields = (dice) => ({ k: scalarValue(dice, scope), v: scalarValue(dice, scope) });
  const insert = (dice) => {
    const collection = dice.pick([...STRATA[0], ...open]);
    if (kindOf(collection) === "scalar") return { insert: collection, fact: scalarValue(dice, scope) };
    return { insert: collection, fact: dice.chance(30) ? conclusion(dice, scope, collection) : fields(dice) };
  };
  const update = (dice) => ({
    update: dice.pick(objects).name,
    set: dice.chance(20) ? fields(dice) : { [dice.pick(["k", "v", "seen"])]: scalarValue(dice, scope) },
  });
  return dice.oneOf(
    [1, () => ({ emit: "bare" })],
    [4, insert],
    [objects.length > 0 && 6, update],
    [stated.length > 0 && 4, (dice) => ({ retract: dice.pick(stated).name })],
    [2, (dice) => ({ assign: "flag", value: scalarValue(dice, scope) })],
    [1, (dice) => ({ assign: "ctx", value: fields(dice) })],
    [1, () => ({ halt: true })],
  );
}

export function actionRule(dice, settings, open) {
  const stratum = dice.chance(50) ? settings.stratum : 0;
  const scope = createScope({ ...settings, stratum, settled: stratum });
  const when = ruleCondition(dice, scope, settings.prefixes);
  const report = dice.part((each) => (each.chance(85) ? [{ emit: "fired", data: resultValue(each, scope) }] : []));
  const actions = dice.list(1 - report.length, 2, (each) => action(each, scope, open));
  return {
    when,
    then: dice.chance(50) ? [...actions, ...report] : [...report, ...actions],
    ...dice.maybe(30, { priority: dice.pick([1, -1, 2]) }),
    ...dice.maybe(25, { order: "newest" }),
    ...dice.maybe(30, { noLoop: true }),
  };
}
