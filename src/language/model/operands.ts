import { obtain } from "../values/maps.js";
import { pathReader } from "../values/path.js";
import type { Comparison, Expression, Model, Term } from "./model.js";
import { lowerCase, type OperandOptions, type Operator } from "./operators.js";

/** The value of an expression that the document alone settles, or undefined. */
export function fixedValue(expression: Expression | Term | undefined, model: Model): unknown {
  if (expression?.kind === "literal") return expression.literal;
  if (expression?.kind === "path" && expression.root === "$const") return pathReader(expression.steps)(model.constants);
  return undefined;
}

/** Prepares the right side of a comparison. Undefined means that the comparison is false. */
export function operandOf(operator: Operator, value: unknown, options: OperandOptions): unknown {
  if (value === null) return undefined;
  return operator.operand(options.ignoreCase && operator.textual ? lowerCase(value) : value, options);
}

/** Prepares fixed operands once each, so that a long constant list costs the same however many rules use it. */
export function operandCache(): (operator: Operator, value: unknown, comparison: Comparison) => unknown {
  const prepared = new Map<string, Map<unknown, unknown>>();
  return (operator, value, { op, ignoreCase, epoch, zone }) =>
    obtain(
      obtain(prepared, op + ignoreCase + epoch, () => new Map()),
      value,
      () => operandOf(operator, value, { ignoreCase, epoch, zone, fixed: true }),
    );
}
