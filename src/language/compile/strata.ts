import type { RuleModel } from "../model/model.js";
import type { Reader } from "../model/reads.js";
import { components } from "../values/graph.js";
import { appendTo } from "../values/maps.js";
import type { Checker } from "./checker.js";
import { listed } from "./references.js";

interface Dependency {
  rule: RuleModel;
  on: string;
  /** More facts there can mean fewer here, so it must be complete first. */
  strict: boolean;
}

/** Orders the derived collections, and reports those that cannot be ordered. */
export function checkStrata(checker: Checker, reads: Reader): void {
  const { rules, collections, strata } = checker.model;
  const dependencies = new Map<string, Dependency[]>();
  for (const rule of rules) {
    for (const { collection, value } of rule.enabled ? rule.derives : []) {
      const { keys, matched, negated } = reads([rule.when, value]);
      for (const on of [...keys, ...matched]) {
        if (collections[on]?.derived)
          appendTo(dependencies, collection, { rule, on, strict: keys.has(on) || negated.has(on) });
      }
    }
  }

  const derived = Object.keys(collections).filter((name) => collections[name].derived);
  const of = (name: string): Dependency[] => dependencies.get(name) ?? [];
  for (const { members, cyclic } of components(derived, (name) => of(name).map(({ on }) => on))) {
    strata.push({ collections: members, recursive: cyclic });
    const inside = new Set(members);
    const cycle = members.flatMap(of).filter(({ on }) => inside.has(on));
    const fault = cycle.find(({ strict }) => strict);
    if (!fault) continue;
    const ids = listed([...new Set(cycle.map(({ rule }) => rule.id))]);
    checker.report(
      "unstratified",
      fault.rule.at,
      `The rules ${ids} make a cycle of ${listed(members)} through not, every, optional, aggregate or a plain path.`,
      "Derive into another collection, or use an action.",
    );
  }
}
