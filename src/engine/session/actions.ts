import type { ActionModel, RuleModel } from "../../language/model/model.js";
import { copy, type Fields } from "../../language/values/json.js";
import type { Fact } from "../rete/facts.js";
import type { Production } from "./agenda.js";
import type { FactStore } from "./fact-store.js";
import { shown } from "./stored.js";
import type { Timeline } from "./timeline.js";
import type { Firing, Match, RuleEvent } from "./types.js";

/** What a firing can do to the session that it happens in. */
export interface FiringContext {
  readonly store: FactStore;
  readonly clock: number;
  timeline(): Timeline;
  emit(event: RuleEvent): void;
  /** Counts a new fact against `limits.facts`. */
  countFact(rule: string): void;
}

/** The names of a match with their values. */
export function namedValues(names: readonly string[], bindings: readonly Fact[]): Fields {
  return Object.fromEntries(names.flatMap((name, slot) => (name ? [[name, bindings[slot].value]] : [])));
}

/** A match as callers see it. */
export function firingOf({ id, names }: RuleModel, bindings: readonly Fact[]): Firing {
  return { rule: id, match: shown(namedValues(names, bindings)) as Match };
}

/** The stated facts that some matches bind in one slot, as they are now. */
function targetsOf(matches: Fact[][], slot: number, { store }: FiringContext): Fact[] {
  const ids =
    matches.length > 1 ? new Set(matches.map((bindings) => bindings[slot].ordinal)) : [matches[0][slot].ordinal];
  const targets: Fact[] = [];
  for (const id of ids) {
    const fact = store.facts.get(id);
    if (fact) targets.push(fact);
  }
  return targets;
}

function apply(action: ActionModel, value: unknown, matches: Fact[][], rule: string, context: FiringContext): void {
  const { store } = context;
  if (action.kind === "emit") context.emit({ name: action.name, data: value, rule });
  else if (action.kind === "assign") store.set(action.name, value);
  else if (action.kind === "insert" && value !== null) store.insert(action.name, value);
  else if (action.kind === "delay") {
    const [fact, name] = value as unknown[];
    context.timeline().start(context.clock + action.wait, action.name, fact, name);
  } else if (action.kind === "cancel") context.timeline().cancel(value);
  else if ("slot" in action) {
    for (const fact of targetsOf(matches, action.slot, context)) {
      if (action.kind === "retract") store.retract(fact);
      else store.replace(fact, store.merged(fact, value as Fields));
    }
  }
}

/**
 * Does all of a firing that can fail, and gives the function that does the rest, so that a firing happens whole or
 * not at all. There is one match, unless the rule has a batch.
 */
export function prepareFiring({ rule, values }: Production, matches: Fact[][], context: FiringContext): () => void {
  const { store } = context;
  const { collections } = store.program.model;
  const frame = store.frame(context.clock);
  const actions = rule.actions ?? [];
  frame.slots = rule.batch
    ? [matches.map((match) => namedValues(rule.names, match))]
    : matches[0].map(({ value }) => value);
  const results = actions.map((action, index) => {
    const value = (action.kind === "emit" ? copy : store.copier.keep)(values[index](frame));
    if (action.kind === "delay" || (action.kind === "insert" && value !== null)) context.countFact(rule.id);
    if (action.kind === "update")
      for (const fact of targetsOf(matches, action.slot, context)) store.merged(fact, value as Fields);
    return value;
  });

  return () => {
    for (let index = 0; index < actions.length; index++)
      apply(actions[index], results[index], matches, rule.id, context);
    for (const bindings of matches) {
      for (const { collection, ordinal } of bindings) {
        const event = collection !== null && collections[collection].consume && store.facts.get(ordinal);
        if (event) store.retract(event);
      }
    }
  };
}
