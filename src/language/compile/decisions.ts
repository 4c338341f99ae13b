import type { Decision, DecisionRule, Split } from "../model/document.js";
import { type Branch, type DecisionModel, type Expression, literal, type SplitModel } from "../model/model.js";
import { fixedValue } from "../model/operands.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import type { Checker } from "./checker.js";
import { checkCondition } from "./conditions.js";
import { checkMemberSteps, checkPath } from "./paths.js";
import { Scope } from "./scope.js";
import { checkTable } from "./tables.js";
import { checkOptional, checkResult, checkValue } from "./values.js";

type FullDecision = Extract<Decision, { mode: "collect" }>;

/** Reports the second use of a rule's id. */
export function claimId(id: string, taken: Set<string>, at: string, checker: Checker): void {
  if (taken.has(id)) checker.report("duplicate-name", `${at}/id`, `Another rule has the id ${quote(id)}.`);
  taken.add(id);
}

function checkSplit({ by, salt, scheme, variants }: Split, at: string, scope: Scope): SplitModel {
  const weights = variants.map(({ weight }) => weight);
  const total = weights.reduce((a, b) => a + b, 0);
  if (!total || !Number.isSafeInteger(total)) {
    scope.checker.report("bad-value", `${at}/variants`, "The weights must add up to more than 0 and less than 2^53.");
  }
  const values = variants.map(({ value }, index) => checkValue(value, `${at}/variants/${index}/value`, scope));
  return {
    kind: "split",
    by: checkPath(by, `${at}/by`, scope),
    salt: salt ?? scope.owner.name,
    scheme,
    weights,
    values,
  };
}

function checkBranch(rule: DecisionRule, position: string, at: string, scope: Scope, ids: Set<string>): Branch {
  if (rule.id !== undefined) claimId(rule.id, ids, at, scope.checker);
  return scope.rule(() => {
    const when = checkCondition(rule.when ?? true, `${at}/when`, scope);
    const branch: Branch = { id: rule.id ?? position, at, enabled: rule.enabled !== false, when };
    if ("rules" in rule) branch.children = checkBranches(rule.rules, `${position}.`, at, scope, ids);
    else if ("split" in rule) branch.result = checkSplit(rule.split, `${at}/split`, scope);
    else branch.result = checkResult(rule, at, scope);
    return branch;
  });
}

function checkBranches(
  rules: readonly DecisionRule[],
  prefix: string,
  at: string,
  scope: Scope,
  ids: Set<string>,
): Branch[] {
  return rules.map((rule, index) => checkBranch(rule, prefix + index, `${at}/rules/${index}`, scope, ids));
}

function checkCount(decision: FullDecision, key: "offset" | "limit", at: string, scope: Scope): Expression | undefined {
  const count = checkOptional(decision, key, at, scope);
  const value = fixedValue(count, scope.checker.model) ?? 0;
  if (!Number.isInteger(value) || (value as number) < 0) {
    scope.checker.report("bad-value", `${at}/${key}`, `"${key}" must be a whole number, 0 or more.`);
  }
  return count;
}

/** The rules of a decision. One that has `when` or `formula` has a single rule. */
function checkRulesOf(written: Exclude<Decision, { table: unknown }>, at: string, scope: Scope): Branch[] {
  if ("rules" in written) return checkBranches(written.rules, "", at, scope, new Set());
  if ("when" in written) return [checkBranch({ when: written.when, value: true }, "0", at, scope, new Set())];
  return [{ ...checkBranch({ formula: written.formula }, "0", at, scope, new Set()), needsValue: true }];
}

export function checkDecision(name: string, written: Decision, checker: Checker): DecisionModel {
  const at = under("/decisions", name);
  const scope = new Scope(checker, "decision", name, at, written.params);
  const decision = written as FullDecision;
  const mode = (decision.mode ?? "first") as DecisionModel["mode"];
  const yesOrNo = "when" in written;
  const nothing = yesOrNo ? false : mode === "first" ? null : mode === "sum" ? 0 : [];
  return {
    name,
    at,
    mode,
    enabled: written.enabled !== false,
    params: written.params,
    ...("table" in written
      ? checkTable(written.table, `${at}/table`, scope)
      : { branches: checkRulesOf(written, at, scope) }),
    fallback: checkOptional(decision, "default", at, scope) ?? literal(nothing),
    distinct: decision.distinct,
    orderBy: decision.orderBy?.map((text, index) => ({
      steps: checkMemberSteps(text.replace(/^-/, ""), `${at}/orderBy/${index}`, checker),
      descending: text[0] === "-",
    })),
    offset: checkCount(decision, "offset", at, scope),
    limit: checkCount(decision, "limit", at, scope),
    meta: written.meta,
  };
}
