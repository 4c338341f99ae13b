import type { Program } from "../direct/program.js";
import type { RuleModel } from "../language/model.js";
import type { ReteMatcher } from "../rete/matcher.js";
import type { Node } from "../rete/memory.js";
import type { Actor } from "./agenda.js";
import type { Deriver } from "./derivation.js";

/** Some of a ruleset's rules, compiled. Sessions share it. */
export interface Rulebook {
  derivers: Deriver[];
  /** In the order of the agenda. */
  actors: Actor[];
}

export function rulebookOf(rules: readonly RuleModel[], program: Program): Rulebook {
  const end = (owner: object): Node => (program.matcher as ReteMatcher).built().ends.get(owner) as Node;
  const strata = new Map(
    program.model.strata.flatMap(({ collections, recursive }, stratum) =>
      collections.map((name) => [name, { stratum, recursive }]),
    ),
  );
  const enabled = rules.filter((rule) => rule.enabled);
  return {
    derivers: enabled.flatMap(({ id, derives }) =>
      derives.map((derive) => ({
        rule: id,
        collection: derive.collection,
        node: end(derive),
        value: program.expression(derive.value),
        ...(strata.get(derive.collection) as { stratum: number; recursive: boolean }),
      })),
    ),
    actors: enabled
      .flatMap((rule) =>
        rule.actions
          ? { rule, node: end(rule), values: rule.actions.map(({ value }) => program.expression(value)) }
          : [],
      )
      .sort((a, b) => b.rule.priority - a.rule.priority),
  };
}
