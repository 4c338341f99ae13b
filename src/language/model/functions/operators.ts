import type { Operator } from "../operators.js";
import type { Context } from "./context.js";
import { preparable } from "./parameters.js";
import { define, type Parameter, type Signature } from "./signature.js";
import { inexact, type TypeName } from "./values.js";

// The operators of conditions, as functions. Where a condition is false for want of a fitting value, these are missing.

class Operand {
  constructor(readonly value: unknown) {}
}

function operandParameter(operator: Operator, types: readonly TypeName[] | undefined): Parameter<Operand> {
  const make = (value: unknown, zone?: string): unknown => operator.operand(value, { fixed: true, zone });
  return preparable({
    wanted: (operator.expects as string).replace(/^an? /, ""),
    types,
    fixedOnly: operator.fixedOnly,
    read(value, context) {
      if (value instanceof Operand) return value;
      const given = inexact(context, value);
      try {
        const operand = given === null ? undefined : make(given, context.zone.name);
        return operand === undefined ? null : new Operand(operand);
      } catch {
        return null;
      }
    },
    fault(value) {
      try {
        make(value);
        return undefined;
      } catch (reason) {
        return (reason as Error).message;
      }
    },
  });
}

/** Text that a parser can read. */
export function textFor(expected: string, parse: (text: string) => unknown): Parameter<string> {
  return {
    wanted: expected,
    types: ["string"],
    read: (value) => (typeof value === "string" && parse(value) !== undefined ? value : null),
  };
}

/** `types` are those that the right side can have. */
export function fromOperator(operator: Operator, left: Parameter, types?: readonly TypeName[]): Signature[] {
  const holds = (context: Context, value: unknown, operand: Operand): boolean =>
    operator.holds(inexact(context, value), operand.value, undefined, context.now);
  return [define([left, operandParameter(operator, types)], "boolean", holds, { timely: operator.timely })];
}
