import type { CompareCondition } from "../language/document.js";
import type { Comparison } from "../language/model.js";
import { fixedValue } from "../language/operands.js";
import { operators } from "../language/operators.js";
import { canonical } from "../values/key.js";
import { parseTime } from "../values/time.js";
import type { Checker } from "./checker.js";
import { checkPath } from "./paths.js";
import type { Scope } from "./scope.js";
import { checkOptional } from "./values.js";

/** Reports a right side that can never fit its built-in operator. */
export function checkOperand(comparison: Comparison, at: string, checker: Checker): void {
  const { op, right } = comparison;
  const operator = operators[op];
  const value = fixedValue(right, checker.model);
  if (right?.kind === "path" && right.root === "$const" && !(right.steps[0] in checker.model.constants)) return;
  let help: string | undefined;
  try {
    if (value === undefined ? !operator.fixedOnly : checker.prepare(operator, value, comparison) !== undefined) return;
    if (value === null) help = 'Null counts as missing: test for it with "op": "missing".';
    else if (parseTime(value) !== undefined) help = 'Compare times with "before" or "after".';
  } catch (reason) {
    help = (reason as Error).message;
  }
  const found = value === undefined ? "a computed value" : canonical(value).slice(0, 80);
  checker.report("bad-value", at, `"${op}" needs ${operator.expects}, not ${found}.`, help);
}

export function checkComparison(condition: CompareCondition, at: string, scope: Scope): Comparison {
  const { checker } = scope;
  const { op, ignoreCase, epoch } = condition;
  const left = checkPath(condition.fact, `${at}/fact`, scope);
  const right = checkOptional(condition, "value", at, scope);
  const custom = op in checker.settings.operators;
  const comparison: Comparison = { kind: "compare", op, left, right, ignoreCase, epoch, custom };
  if (custom) {
    if (condition.value === null) checker.report("bad-value", `${at}/value`, `"${op}" never holds for null.`);
  } else if (!Object.hasOwn(operators, op)) {
    const known = (): string[] => Object.keys({ ...operators, ...checker.settings.operators });
    checker.unknown("unknown-operator", `${at}/op`, "operator", op, known);
  } else if (!operators[op].expects) {
    if (right) checker.report("bad-value", `${at}/value`, `"${op}" takes no value.`);
  } else if (right) checkOperand(comparison, `${at}/value`, checker);
  else checker.report("bad-value", at, `"${op}" needs a "value": ${operators[op].expects}.`);
  return comparison;
}
