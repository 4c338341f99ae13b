import type { MachineModel, RuleModel, StateModel } from "../../language/model/model.js";
import { halts } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import type { Program } from "../evaluate/program.js";
import type { ReteMatcher } from "../rete/matcher.js";
import type { Node } from "../rete/working-memory.js";
import type { Production } from "./agenda.js";
import type { DerivationRule } from "./derivation.js";
import { Triggers } from "./triggers.js";

/** A machine, ready to run. */
export interface Statechart {
  machine: MachineModel;
  /** By path. */
  states: Map<string, StateModel>;
  /** The rules of its transitions and entries, by pointer. */
  productions: Map<string, Production>;
}

/** Some of a ruleset's rules, compiled. Sessions share it. */
export interface RuleBase {
  derivations: DerivationRule[];
  /** By the id of the rule. */
  productions: Map<string, Production>;
  /** By the name of the machine. Their rules are not among `productions`. */
  statecharts: Map<string, Statechart>;
  triggers: Triggers<DerivationRule | Production>;
}

export function inAgendaOrder(rules: readonly RuleModel[]): RuleModel[] {
  return rules.filter(({ enabled }) => enabled).sort((a, b) => b.priority - a.priority);
}

/** Makes the function that compiles some of a ruleset's rules, at a cost that does not depend on the rest. */
export function ruleBaseMaker(program: Program): (rules: readonly RuleModel[]) => RuleBase {
  const { built } = program.matcher as ReteMatcher;
  const strata = new Map(
    program.model.strata.flatMap(({ collections, recursive }, stratum) =>
      collections.map((name) => [name, { stratum, recursive }]),
    ),
  );
  const machines = new Map(program.model.machines.map((machine) => [machine.name, machine]));

  function chartOf(name: string): Statechart {
    const machine = machines.get(name) as MachineModel;
    return { machine, states: new Map(machine.states.map((state) => [state.path, state])), productions: new Map() };
  }

  return (rules) => {
    const ruleBase: RuleBase = {
      derivations: [],
      productions: new Map(),
      statecharts: new Map(),
      triggers: new Triggers(),
    };
    for (const [rank, rule] of inAgendaOrder(rules).entries()) {
      const { ends, plan } = built();
      const steps = plan(rule.when);
      for (const derive of rule.derives) {
        const { collection, layer = 0 } = derive;
        const stratum = strata.get(collection) as { stratum: number; recursive: boolean };
        const derivation = {
          rule: rule.id,
          collection,
          node: ends.get(derive) as Node,
          value: program.expression(derive.value),
          layer,
          ...stratum,
        };
        ruleBase.derivations.push(derivation);
        ruleBase.triggers.add(derivation, steps);
      }
      if (!rule.actions) continue;
      const values = rule.actions.map(({ value }) => program.expression(value));
      const production = {
        rule,
        rank,
        node: ends.get(rule) as Node,
        values,
        halts: halts(rule),
      };
      if (!rule.machine) ruleBase.productions.set(rule.id, production);
      else obtain(ruleBase.statecharts, rule.id, () => chartOf(rule.id)).productions.set(rule.at, production);
      ruleBase.triggers.add(production, steps);
    }
    return ruleBase;
  };
}
