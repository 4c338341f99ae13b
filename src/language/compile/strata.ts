import { conjuncts } from "../model/conjuncts.js";
import type { Derive, Expression, Model, Pattern, RuleModel } from "../model/model.js";
import { fixedValue } from "../model/operands.js";
import type { Reader } from "../model/reads.js";
import { components } from "../values/graph.js";
import { appendTo } from "../values/maps.js";
import { equal } from "../values/order.js";
import { pathReader } from "../values/path.js";
import type { Checker } from "./checker.js";
import { listed } from "./references.js";

/** A derived collection that one `derive` reads, by a pattern or else by a plain path. */
interface Dependency {
  rule: RuleModel;
  derive: Derive;
  on: string;
  pattern?: Pattern;
  /** More facts there can mean fewer here, so it must be complete first. */
  strict: boolean;
}

/** What is at a path in every value of an expression, or undefined if that varies. */
function constantAt(value: Expression | undefined, steps: string[], model: Model): unknown {
  if (value?.kind === "record" && steps.length)
    return constantAt(value.items[value.keys.indexOf(steps[0])], steps.slice(1), model);
  const constant = value ? fixedValue(value, model) : null;
  return constant === undefined ? constant : pathReader(steps)(constant);
}

/** Whether a pattern demands a constant where the facts of a `derive` have another. */
function isApart({ slot, where }: Pattern, { value }: Derive, model: Model): boolean {
  return where.flatMap(conjuncts).some((test) => {
    if (test.kind !== "compare" || test.op !== "eq" || test.custom || test.ignoreCase) return false;
    const [wanted, derived] = [fixedValue(test.right, model), constantAt(value, test.left.steps, model)];
    return test.left.root === slot && wanted !== undefined && derived !== undefined && !equal(wanted, derived);
  });
}

/** Orders the derivations of collections that negate each other, and reports those that cannot be ordered. */
function checkLayers(cycle: Dependency[], checker: Checker): void {
  const readsOf = new Map<Derive, Dependency[]>();
  for (const dependency of cycle) appendTo(readsOf, dependency.derive, dependency);
  const derives = [...readsOf.keys()];
  const writersOf = ({ on, pattern }: Dependency, among = derives): Derive[] =>
    among.filter((derive) => derive.collection === on && !(pattern && isApart(pattern, derive, checker.model)));
  const of = (derive: Derive): Dependency[] => readsOf.get(derive) as Dependency[];
  components(derives, (derive) => of(derive).flatMap((each) => writersOf(each))).forEach(({ members }, index) => {
    // Layer 0 is left to the derivations that read nothing in the cycle.
    for (const derive of members) derive.layer = (index + 1) / (derives.length + 1);
    const inside = cycle.filter((each) => members.includes(each.derive) && writersOf(each, members).length);
    const fault = inside.find(({ strict }) => strict);
    if (!fault) return;
    const [ids, names] = [inside.map(({ rule }) => rule.id), members.map(({ collection }) => collection)].map(listed);
    checker.report(
      "unstratified",
      fault.rule.at,
      `The rules ${ids} make a cycle of ${names} through not, every, optional, aggregate or a plain path.`,
      "Derive into another collection, or use an action.",
    );
  });
}

/** Orders the derived collections. */
export function checkStrata(checker: Checker, reads: Reader): void {
  const { rules, collections, strata } = checker.model;
  const dependencies = new Map<string, Dependency[]>();
  for (const rule of rules) {
    for (const derive of rule.enabled ? rule.derives : []) {
      const { keys, negates } = reads([rule.when, derive.value]);
      const add = (on: string, strict: boolean, pattern?: Pattern): unknown =>
        collections[on]?.derived && appendTo(dependencies, derive.collection, { rule, derive, on, pattern, strict });
      for (const on of keys) add(on, true);
      for (const [pattern, strict] of negates) add(pattern.source as string, strict, pattern);
    }
  }

  const derived = Object.keys(collections).filter((name) => collections[name].derived);
  const of = (name: string): Dependency[] => dependencies.get(name) ?? [];
  for (const { members, cyclic } of components(derived, (name) => of(name).map(({ on }) => on))) {
    strata.push({ collections: members, recursive: cyclic });
    const inside = new Set(members);
    const cycle = members.flatMap(of).filter(({ on }) => inside.has(on));
    if (cycle.some(({ strict }) => strict)) checkLayers(cycle, checker);
  }
}
