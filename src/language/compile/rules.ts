import type { Rule } from "../model/document.js";
import { holding, type RuleModel } from "../model/model.js";
import { under } from "../values/pointer.js";
import { checkActions } from "./actions.js";
import type { Checker } from "./checker.js";
import { checkCondition } from "./conditions.js";
import { claimId } from "./decisions.js";
import { type Binding, Scope } from "./scope.js";
import { checkValue } from "./values.js";

/** The collections from which a firing removes the facts that it binds. */
export function consumedBy(bindings: Binding[], { model }: Checker): string[] {
  return bindings.flatMap(({ sources = [] }) => sources).filter((name) => model.collections[name]?.consume);
}

function checkRule(rule: Rule, at: string, checker: Checker): RuleModel {
  const scope = new Scope(checker, "rule", rule.id, at);
  const start = checker.writes.length;
  const { then, priority = 0, order, noLoop = false, batch }: Partial<Extract<Rule, { then: unknown }>> = rule;
  const { min = 1, max } = batch ?? {};
  if (max !== undefined && max < min) checker.report("bad-value", `${at}/batch`, '"max" is less than "min".');

  return scope.rule(() => {
    const when = checkCondition(rule.when, `${at}/when`, scope);
    const { names } = scope;
    const bindings = [...scope.bindings];
    if (batch) {
      scope.forget(0);
      scope.bind({ name: "$batch" }, at);
    }
    const derives = Object.entries("derive" in rule ? rule.derive : {}).map(([collection, value]) => {
      const here = under(`${at}/derive`, collection);
      checker.writes.push({ verb: "derive", key: collection, at: here });
      return { collection, value: holding(checkValue(value, here, scope)) };
    });
    const actions = then && checkActions(then, `${at}/then`, scope, bindings);
    const writes = [
      ...checker.writes.slice(start).map(({ key }) => key),
      ...(then ? consumedBy(bindings, checker) : []),
    ];
    const enabled = rule.enabled !== false;
    return {
      id: rule.id,
      at,
      enabled,
      when,
      names,
      derives,
      actions,
      priority,
      newest: order === "newest",
      noLoop,
      batch: batch && { min, max },
      writes,
    };
  });
}

export function checkRules(checker: Checker): void {
  const ids = new Set<string>();
  for (const [index, rule] of (checker.document.rules ?? []).entries()) {
    claimId(rule.id, ids, `/rules/${index}`, checker);
    checker.model.rules.push(checkRule(rule, `/rules/${index}`, checker));
  }
}
