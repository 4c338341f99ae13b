import type { Frame } from "../direct/frame.js";
import type { Fact } from "../rete/facts.js";
import { bindingsOf, load, type Token } from "../rete/tokens.js";
import { copy, type Fields } from "../values/json.js";
import type { Actor } from "./agenda.js";
import type { Engine } from "./engine.js";

/**
 * Does all of a firing that can fail, and gives the function that does the rest, so that a firing happens whole or
 * not at all. That function says whether the rule halts.
 */
export function prepareFiring(
  { rule, node, values }: Actor,
  match: Token,
  engine: Engine,
  frame: Frame,
): () => boolean {
  const { store } = engine;
  const actions = rule.actions ?? [];
  const bindings = bindingsOf(match);
  const target = (slot: number): Fact | undefined => store.facts.get(bindings[slot].place);
  load(match, node.width, frame.slots);
  const results = actions.map((action, index) => {
    const value = copy(values[index](frame));
    if (action.kind === "insert" && value !== null) engine.countFact(rule.id);
    const fact = action.kind === "update" && target(action.slot);
    if (fact) store.merged(fact, value as Fields);
    return value;
  });

  return () => {
    let halts = false;
    for (const [index, action] of actions.entries()) {
      const value = results[index];
      const fact = "slot" in action && target(action.slot);
      if (action.kind === "halt") halts = true;
      else if (action.kind === "emit") engine.emit({ name: action.name, data: value, rule: rule.id });
      else if (action.kind === "assign") store.set(action.name, value);
      else if (action.kind === "insert" && value !== null) store.insert(action.name, value);
      else if (fact && action.kind === "update") store.replace(fact, store.merged(fact, value as Fields));
      else if (fact) store.retract(fact);
    }
    return halts;
  };
}
