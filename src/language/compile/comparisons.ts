import type { CompareCondition } from "../model/document.js";
import { type Comparison, holding } from "../model/model.js";
import { fixedValue } from "../model/operands.js";
import { operators } from "../model/operators.js";
import { canonical } from "../values/key.js";
import { obtain } from "../values/maps.js";
import { quote, shorten } from "../values/suggest.js";
import { parseTime } from "../values/time.js";
import type { Checker, Fault } from "./checker.js";
import { checkPath } from "./paths.js";
import type { Scope } from "./scope.js";
import { checkOptional } from "./values.js";

/** How JavaScript and other engines spell the operators. */
const HABITS: [spelling: RegExp, operator: string][] = [
  [/^(=+|equals?|is)$/i, "eq"],
  [/^(!=+|<>|not_?equals?)$/i, "ne"],
  [/^(>=|greater.*(inclusive|equal))/i, "gte"],
  [/^(<=|less.*(inclusive|equal))/i, "lte"],
  [/^(>|greater)/i, "gt"],
  [/^(<|less)/i, "lt"],
  [/^match/i, "regex"],
];

/** Why the right side can never fit its built-in operator, or null if it can. */
function misfitOf(comparison: Comparison, checker: Checker): Fault | null {
  const { op, right } = comparison;
  const operator = operators[op];
  const value = fixedValue(right, checker.model);
  const needs = `"${op}" needs ${operator.expects}, not`;
  if (value === undefined) return operator.fixedOnly ? [`${needs} a computed value.`] : null;
  try {
    if (checker.prepare(operator, value, comparison) !== undefined) return null;
  } catch (reason) {
    return [`"${op}" cannot use ${shorten(canonical(value))}.`, (reason as Error).message];
  }
  const message = `${needs} ${shorten(canonical(value))}.`;
  if (value === null) return [message, 'Null counts as missing: test for it with "op": "missing".'];
  const isTime = parseTime(value) !== undefined;
  return isTime ? [message, 'Compare times with "before" or "after".'] : [message];
}

/** Reports a right side that can never fit its built-in operator. */
export function checkOperand(comparison: Comparison, at: string, checker: Checker): void {
  const { op, right, epoch } = comparison;
  const find = (): Fault | null => misfitOf(comparison, checker);
  const isConstant = right?.kind === "path" && right.root === "$const";
  // An unknown constant has been reported already.
  if (isConstant && !(right.steps[0] in checker.model.constants)) return;
  const fault = isConstant ? obtain(checker.misfits, op + epoch + right.text, find) : find();
  if (fault) checker.report("bad-value", at, ...fault);
}

export function checkComparison(condition: CompareCondition, at: string, scope: Scope): Comparison {
  const { checker } = scope;
  const { op, ignoreCase, epoch } = condition;
  const left = checkPath(condition.fact, `${at}/fact`, scope);
  const right = checkOptional(condition, "value", at, scope);
  const custom = op in checker.settings.operators;
  const zone = !custom && operators[op]?.zoned ? checker.model.zone : undefined;
  const comparison: Comparison = { kind: "compare", op, left, right, ignoreCase, epoch, zone, custom };
  if (custom) {
    Object.assign(comparison, { left: holding(left), right: holding(right) });
    if (condition.value === null) checker.report("bad-value", `${at}/value`, `"${op}" never holds for null.`);
  } else if (!Object.hasOwn(operators, op)) {
    const known = (): string[] => Object.keys({ ...operators, ...checker.settings.operators });
    const meant = HABITS.find(([spelling]) => spelling.test(op))?.[1];
    if (meant)
      checker.report("unknown-operator", `${at}/op`, `There is no operator ${quote(op)}.`, `Did you mean "${meant}"?`);
    else checker.unknown("unknown-operator", `${at}/op`, "operator", op, known);
  } else if (!operators[op].expects) {
    if (right) checker.report("bad-value", `${at}/value`, `"${op}" takes no value.`);
  } else if (right) checkOperand(comparison, `${at}/value`, checker);
  else checker.report("bad-value", at, `"${op}" needs a "value": ${operators[op].expects}.`);
  return comparison;
}
