import { appendTo } from "../../language/values/maps.js";
import { longestRise } from "../describe/pairing.js";
import type { Both } from "./answers.js";
import { boxMaker, overlaps } from "./solver/boxes.js";
import type { Proposition } from "./solver/linear.js";
import { areSame } from "./symbolic/equality.js";
import type { Rule } from "./symbolic/symbols.js";
import { TOP, type Translator } from "./symbolic/translator.js";
import type { World } from "./symbolic/world.js";

/** The conditions of the rules that are not in both lists, in the same order. */
function editedConditions(world: World, before: Rule[], after: Rule[]): Set<Proposition> {
  const keyOf = ([when, value]: Rule): string => when + world.keyOf(value);
  const places = new Map<string, number[]>();
  for (const [place, rule] of [...before.entries()].reverse()) appendTo(places, keyOf(rule), place);
  const partners = after.map((rule) => places.get(keyOf(rule))?.pop() ?? -1);
  const kept = longestRise(partners.filter((place) => place >= 0));
  const edited = [
    ...after.filter((_, index) => !kept.has(partners[index])),
    ...before.filter((_, place) => !kept.has(place)),
  ];
  return new Set(edited.map(([when]) => when));
}

/**
 * Propositions of which one holds exactly where two versions of a decision differ. Two lists of rules can differ only
 * where an edited rule matches, and there most of a large table plays no part.
 */
export function* differencesIn(name: string, { before, after }: Both<Translator>): Generator<Proposition> {
  const { world } = before;
  const sides = [before, after].map((translator) => ({
    translator,
    decision: translator.program.model.decisions[name],
  }));
  if (sides.some(({ decision }) => decision.mode !== "first")) {
    yield -areSame(world, before.decision(name, true), after.decision(name, true));
    return;
  }
  const [was, is] = sides.map(({ translator, decision }) => ({
    ...translator.rules(decision, !!decision.params),
    fallback: translator.expression(decision.fallback, { ...TOP, hasParams: !!decision.params }),
  }));
  const boxOf = boxMaker(world);
  for (const when of editedConditions(world, was.rules, is.rules)) {
    world.budget.spend(was.rules.length + is.rules.length);
    const [old, fresh] = [was, is].map(({ rules, fallback }) =>
      world.first(
        rules.filter(([other]) => overlaps(boxOf(when), boxOf(other))),
        fallback,
      ),
    );
    yield world.and(when, -areSame(world, old, fresh));
  }
  yield world.all([-areSame(world, was.fallback, is.fallback), ...[...was.rules, ...is.rules].map(([when]) => -when)]);
}
