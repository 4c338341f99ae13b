import { reading } from "../../engine/evaluate/arguments.js";
import { type Fact, identityOf } from "../../engine/rete/facts.js";
import { itemsOf } from "../../engine/rete/lists.js";
import { bindingsOf, type Token } from "../../engine/rete/tokens.js";
import type { Conclusion } from "../../engine/session/derivation.js";
import type { Engine } from "../../engine/session/engine.js";
import type { Session } from "../../engine/session/types.js";
import { conjuncts } from "../../language/model/conjuncts.js";
import type { Pattern, RuleModel, Test } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { copy } from "../../language/values/json.js";
import { appendTo, obtain } from "../../language/values/maps.js";
import { equal } from "../../language/values/order.js";
import { finishedWalker } from "./interpreter.js";
import { Probe } from "./probe.js";
import { type Ground, groundsOf, type Row, START } from "./rows.js";
import { engineOf } from "./subject.js";
import type { FactExplanation, FactStep } from "./types.js";
import type { Walker } from "./walker.js";

interface Support {
  rule: RuleModel;
  match: Token;
}

/** The network's matches, by the fact that each derives. */
function supportsIn(engine: Engine): Map<Fact | null, Support[]> {
  const rules = new Map(engine.program.model.rules.map((rule) => [rule.id, rule]));
  const supports = new Map<Fact | null, Support[]>();
  for (const { rule, node } of engine.ruleBase().derivations) {
    for (const match of itemsOf(engine.store.workingMemory.betaMemoryOf(node).visited)) {
      const conclusion = match.state as Conclusion | undefined;
      if (conclusion) appendTo(supports, conclusion.fact, { rule: rules.get(rule) as RuleModel, match });
    }
  }
  return supports;
}

/** Notes the fact that each pattern of a condition must bind. */
function pin(test: Test, factAt: (slot: number) => Fact | undefined, width: number, pins: Map<Pattern, Fact>): void {
  const fact = test.kind === "match" && !test.optional && factAt(test.slot);
  if (fact) pins.set(test as Pattern, fact.fact);
  for (const { body, slots } of test.kind === "union" ? test.branches : []) {
    const kept = (slot: number): Fact | undefined =>
      slots.includes(slot) ? factAt(width + slots.indexOf(slot)) : undefined;
    for (const part of conjuncts(body)) if (part.kind === "match") pin(part, kept, width, pins);
  }
}

/** Makes the function that finds a rule and the facts from which it derives a fact, without going in a circle. */
function justifier(engine: Engine, walker: Walker): (collection: string, fact: Fact) => [string, Ground[]] {
  const { model } = engine.program;
  const { sources } = engine.store.workingMemory;
  const supports = supportsIn(engine);
  const probes = new Map<RuleModel, Probe[]>();
  const strata = new Map(model.strata.flatMap((stratum) => stratum.collections.map((name) => [name, stratum])));
  const pins = new Map<Pattern, Fact>();

  /** Walks a match again, since the network does not keep the facts behind `exists`, `any` and aggregates. */
  function retrace({ rule, match }: Support): Row | undefined {
    const bindings = bindingsOf(match);
    let row: Row | undefined = START;
    pins.clear();
    walker.named.clear();
    for (const probe of obtain(probes, rule, () => conjuncts(rule.when).map((part) => new Probe(part, model)))) {
      const width: number = row.bound.length;
      pin(probe.test, (slot) => bindings[slot], width, pins);
      row = walker
        .walk(probe, [row], "brief")
        .find(({ bound }) => identityOf(bound.slice(width)) === identityOf(bindings.slice(width, bound.length)));
      if (!row) break;
    }
    return row;
  }

  return (collection, fact) => {
    walker.choose = (pattern, find) => {
      const source = pattern.source as string;
      const pinned = pins.get(pattern);
      const facts = pinned ? (pinned.list === sources.get(source) ? [pinned] : []) : find();
      // Among facts that can derive each other, one rests only on those that came before it.
      if (strata.get(source) !== strata.get(collection)) return facts;
      return facts.filter((each) => each.collection !== null || each.timeTag < fact.timeTag);
    };
    const candidates = supports.get(fact) as Support[];
    for (const support of candidates) {
      const row = retrace(support);
      if (row) return [support.rule.id, groundsOf(row)];
    }
    return [candidates[0].rule.id, []];
  };
}

/** The rules and facts that derive a fact of a session, down to stated facts. */
export function explainFact<Decisions>(
  session: Session<Decisions>,
  collection: string,
  fact: unknown,
): FactExplanation {
  const engine = engineOf(session);
  if (!engine) throw new InputError("Expected a session, as a ruleset's session or restore gives.");
  // Reading checks the name, and brings the derived facts up to date.
  session.facts(collection);
  const wanted = reading("The fact", () => copy(fact));
  const walker = finishedWalker(engine.program, engine.frame(), engine.store.workingMemory, true);
  const found = walker.world.facts(collection).find(({ value }) => equal(value, wanted));
  const steps: FactStep[] = [];
  if (!found) return { collection, fact: wanted, holds: false, steps };

  const justify = justifier(engine, walker);
  const places = new Map<Fact, number>();
  const placeOf = (collection: string, each: Fact): number =>
    obtain(places, each, () => steps.push({ collection, fact: copy(each.value), rule: null, from: [] }) - 1);
  placeOf(collection, found);
  // A Map's iterator visits what is added on the way, so this is a search with no recursion.
  for (const [each, place] of places) {
    const step = steps[place];
    if (each.collection !== null) {
      step.id = each.ordinal;
      const due = engine.timeline().expiries.get(each.ordinal)?.due ?? Infinity;
      if (due < Infinity) step.expires = due;
      if (engine.program.model.collections[each.collection]?.machine) step.machine = each.collection;
    } else {
      const [rule, grounds] = justify(step.collection, each);
      step.rule = rule;
      step.from = [...new Set(grounds.map((ground) => placeOf(ground.collection, ground.fact)))];
    }
  }
  return { collection, fact: wanted, holds: true, steps };
}
