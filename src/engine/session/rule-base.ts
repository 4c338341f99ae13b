import type { MachineModel, RuleModel, StateModel } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import type { Program } from "../evaluate/program.js";
import type { ReteMatcher } from "../rete/matcher.js";
import type { Node } from "../rete/working-memory.js";
import type { Actor } from "./agenda.js";
import type { Deriver } from "./derivation.js";
import { Triggers } from "./triggers.js";

/** A machine, ready to run. */
export interface Chart {
  machine: MachineModel;
  /** By path. */
  states: Map<string, StateModel>;
  /** The rules of its transitions and entries, by pointer. */
  steps: Map<string, Actor>;
}

/** Some of a ruleset's rules, compiled. Sessions share it. */
export interface Rulebook {
  derivers: Deriver[];
  /** By the id of the rule. */
  actors: Map<string, Actor>;
  /** By the name of the machine. Their rules are not among `actors`. */
  charts: Map<string, Chart>;
  triggers: Triggers<Deriver | Actor>;
}

/** Makes the function that compiles some of a ruleset's rules, at a cost that does not depend on the rest. */
export function rulebookMaker(program: Program): (rules: readonly RuleModel[]) => Rulebook {
  const { built } = program.matcher as ReteMatcher;
  const strata = new Map(
    program.model.strata.flatMap(({ collections, recursive }, stratum) =>
      collections.map((name) => [name, { stratum, recursive }]),
    ),
  );
  const machines = new Map(program.model.machines.map((machine) => [machine.name, machine]));

  function chartOf(name: string): Chart {
    const machine = machines.get(name) as MachineModel;
    return { machine, states: new Map(machine.states.map((state) => [state.path, state])), steps: new Map() };
  }

  return (rules) => {
    const rulebook: Rulebook = { derivers: [], actors: new Map(), charts: new Map(), triggers: new Triggers() };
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
      else obtain(rulebook.charts, rule.id, () => chartOf(rule.id)).steps.set(rule.at, actor);
      rulebook.triggers.add(actor, steps);
    }
    return rulebook;
  };
}
