import { TIMEOUTS } from "../../language/model/model.js";
import { canonical } from "../../language/values/key.js";
import type { Fact } from "../rete/facts.js";
import type { ReteMatcher } from "../rete/matcher.js";
import { firingOf } from "./actions.js";
import type { Engine } from "./engine.js";
import { inAgendaOrder } from "./rule-base.js";
import { saveBinding } from "./snapshot.js";
import { shown } from "./stored.js";
import type { Inspection, Match } from "./types.js";

const identityOf = (match: Fact[]): string => canonical(match.map(saveBinding));

/** It matches every rule afresh, since asking the agenda would make it forget fired matches sooner than `fire` does. */
export function inspect(engine: Engine): Inspection {
  const { store, program } = engine;
  const rules = inAgendaOrder(program.model.rules);
  const found = (program.matcher as ReteMatcher).apart(
    rules.map(({ when }) => when),
    "inspect",
  )(engine.frame());
  const refracted = engine.refractionSet();
  const matches: [string, Match[]][] = [];
  const agenda = rules.flatMap((rule, index) => {
    const { id, machine, actions, batch, newest } = rule;
    const fired = new Set(machine ? [] : refracted.get(id)?.map(identityOf));
    const waiting = found[index].filter((match) => actions && !fired.has(identityOf(match)));
    if (!machine) matches.push([id, found[index].map((match) => firingOf(rule, match).match)]);
    if (newest) waiting.reverse();
    return waiting.length < (batch?.min ?? 1) ? [] : waiting.map((match) => firingOf(rule, match));
  });
  const names = [...Object.keys(program.model.collections), ...store.collections.keys()].filter(
    (name) => name !== TIMEOUTS,
  );
  return {
    collections: Object.fromEntries(names.map((name) => [name, store.values(name).map(shown)])),
    agenda,
    rules: Object.fromEntries(matches),
  };
}
