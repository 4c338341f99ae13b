import type { Program } from "../direct/program.js";
import type { RuleModel } from "../language/model.js";
import type { ReteMatcher } from "../rete/matcher.js";
import type { Node } from "../rete/memory.js";
import type { Actor } from "./agenda.js";
import type { Deriver } from "./derivation.js";
import type { Chart } from "./machines.js";
import { Triggers } from "./triggers.js";

/** Some of a ruleset's rules, compiled. Sessions share it. */
export interface Rulebook {
  derivers: Deriver[];
  /** By the id of the rule. */
  actors: Map<string, Actor>;
  /** By the name of the machine. Their rules are not among `actors`. */
  charts: Map<string, Chart>;
  triggers: Triggers<Deriver | Actor>;
}

export function rulebookOf(rules: readonly RuleModel[], program: Program): Rulebook {
  const { built } = program.matcher as ReteMatcher;
  const strata = new Map(
    program.model.strata.flatMap(({ collections, recursive }, stratum) =>
      collections.map((name) => [name, { stratum, recursive }]),
    ),
  );
  const rulebook: Rulebook = { derivers: [], actors: new Map(), charts: new Map(), triggers: new Triggers() };
  for (const machine of program.model.machines) {
    const states = new Map(machine.states.map((state) => [state.path, state]));
    rulebook.charts.set(machine.name, { machine, states, steps: new Map() });
  }
  const inAgendaOrder = rules.filter(({ enabled }) => enabled).sort((a, b) => b.priority - a.priority);
  for (const [rank, rule] of inAgendaOrder.entries()) {
    const { ends, plan } = built();
    const steps = plan(rule.when);
    for (const derive of rule.derives) {
      const { collection } = derive;
      const layer = strata.get(collection) as { stratum: number; recursive: boolean };
      const deriver = {
        rule: rule.id,
        collection,
        node: ends.get(derive) as Node,
        value: program.expression(derive.value),
        ...layer,
      };
      rulebook.derivers.push(deriver);
      rulebook.triggers.add(deriver, steps);
    }
    if (!rule.actions) continue;
    const values = rule.actions.map(({ value }) => program.expression(value));
    const actor = {
      rule,
      rank,
      node: ends.get(rule) as Node,
      values,
      halts: rule.actions.some(({ kind }) => kind === "halt"),
    };
    if (!rule.machine) rulebook.actors.set(rule.id, actor);
    else rulebook.charts.get(rule.id)?.steps.set(rule.at, actor);
    rulebook.triggers.add(actor, steps);
  }
  return rulebook;
}
