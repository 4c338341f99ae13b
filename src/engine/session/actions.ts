import type { ActionModel } from "../../language/model/model.js";
import { copy, type Fields, type Json } from "../../language/values/json.js";
import { frameOf } from "../evaluate/frame.js";
import type { Fact } from "../rete/facts.js";
import type { Actor } from "./agenda.js";
import type { Engine } from "./engine.js";

/** The names of a match with their values. */
export function namedValues(names: readonly string[], bindings: readonly Fact[]): Fields {
  return Object.fromEntries(names.flatMap((name, slot) => (name ? [[name, bindings[slot].value]] : [])));
}

/** The stated facts that some matches bind in one slot, as they are now. */
function targetsOf(matches: Fact[][], slot: number, { store }: Engine): Fact[] {
  const ids = matches.length > 1 ? new Set(matches.map((bindings) => bindings[slot].place)) : [matches[0][slot].place];
  const targets: Fact[] = [];
  for (const id of ids) {
    const fact = store.facts.get(id);
    if (fact) targets.push(fact);
  }
  return targets;
}

function apply(action: ActionModel, value: Json, matches: Fact[][], rule: string, engine: Engine): void {
  const { store } = engine;
  if (action.kind === "emit") engine.emit({ name: action.name, data: value, rule });
  else if (action.kind === "assign") store.set(action.name, value);
  else if (action.kind === "insert" && value !== null) store.insert(action.name, value);
  else if (action.kind === "delay") {
    const [fact, name] = value as Json[];
    engine.timeline().start(engine.clock + action.wait, action.name, fact, name);
  } else if (action.kind === "cancel") engine.timeline().cancel(value);
  else if ("slot" in action) {
    for (const fact of targetsOf(matches, action.slot, engine)) {
      if (action.kind === "retract") store.retract(fact);
      else store.replace(fact, store.merged(fact, value as Fields));
    }
  }
}

/**
 * Does all of a firing that can fail, and gives the function that does the rest, so that a firing happens whole or
 * not at all. There is one match, unless the rule has a batch.
 */
export function prepareFiring({ rule, values }: Actor, matches: Fact[][], engine: Engine): () => void {
  const { store, program } = engine;
  const frame = frameOf(store.input, null, engine.clock);
  const actions = rule.actions ?? [];
  frame.slots = rule.batch
    ? [matches.map((match) => namedValues(rule.names, match))]
    : matches[0].map(({ value }) => value);
  const results = actions.map((action, index) => {
    const value = copy(values[index](frame));
    if (action.kind === "delay" || (action.kind === "insert" && value !== null)) engine.countFact(rule.id);
    if (action.kind === "update")
      for (const fact of targetsOf(matches, action.slot, engine)) store.merged(fact, value as Fields);
    return value;
  });

  return () => {
    for (let index = 0; index < actions.length; index++)
      apply(actions[index], results[index], matches, rule.id, engine);
    for (const bindings of matches) {
      for (const { collection, place } of bindings) {
        const event = collection !== null && program.model.collections[collection].consume && store.facts.get(place);
        if (event) store.retract(event);
      }
    }
  };
}
