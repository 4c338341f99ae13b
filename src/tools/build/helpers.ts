import { type Frame, fork, memoOf, withParams } from "../../engine/evaluate/frame.js";
import { type MemoKey, recall } from "../../engine/evaluate/memo.js";
import type { Trail } from "../../engine/evaluate/program.js";
import { type Model, table } from "../../language/model/model.js";
import { operandOf } from "../../language/model/operands.js";
import type { OperandOptions, Operator } from "../../language/model/operators.js";
import type { UserCode } from "../../language/model/settings.js";
import { InputError } from "../../language/values/errors.js";
import { Fraction } from "../../language/values/fraction.js";
import { plain } from "../../language/values/intake.js";
import type { Fields } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import type { suggest } from "../../language/values/suggest.js";

/** A generated decision or condition. One that reads nothing but the input needs no frame. */
export type Generated = (input: Fields, frame?: Frame, trail?: Trail) => unknown;

const NO_FIELDS = {};

export function asObject(value: unknown): object {
  return typeof value === "object" && value !== null ? value : NO_FIELDS;
}

/** As `asObject`, for a value in a formula. */
export function asRecord(value: unknown): object {
  return value instanceof Fraction ? NO_FIELDS : asObject(value);
}

/** Every comparison with NaN is false. */
export function asNumber(value: unknown): number {
  const number = typeof value === "number" ? value : plain(value);
  return typeof number === "number" ? number : NaN;
}

/** A comparison whose right side is worked out in the call. */
export function holdsFor(
  operator: Operator,
  left: unknown,
  right: unknown,
  options: OperandOptions,
  now: number,
): boolean {
  const operand = operandOf(operator, right, options);
  return operand !== undefined && operator.holds(left, operand, options.epoch, now);
}

export function holdsCustom(holds: UserCode, left: unknown, right: unknown): boolean {
  return right !== null && !!holds(left, right);
}

export function callCondition(condition: Generated, frame: Frame, params: unknown): unknown {
  return withParams((inner) => condition(inner.input, inner), frame, params);
}

/** Another decision's value, worked out once in a call. Parameters pass only from query to query. */
export function decisionValue(decision: Generated, frame: Frame, isQuery?: boolean): unknown {
  const params = (isQuery && frame.params) || null;
  const known = recall(memoOf(frame), decision as MemoKey<Map<unknown, unknown>>, () => new Map());
  return obtain(known, params, () => decision(frame.input, fork(frame, params)));
}

/** A module with few decisions lists them, and so does without the code that finds the nearest. */
export function unknownDecision(name: unknown, decisions: Map<string, Generated>, help?: typeof suggest): never {
  if (typeof name !== "string") throw new InputError("The name of a decision must be a string.");
  const known = [...decisions.keys()];
  throw new InputError(
    `There is no decision ${JSON.stringify(name)}. ${help ? (help(name, known) ?? "") : `Use one of: ${known.join(", ")}.`}`,
  );
}

/** A model that has been through JSON, with tables that inherit nothing again. */
export function revive(model: Model): Model {
  for (const key of ["constants", "formulas", "conditions", "decisions", "collections"] as const)
    model[key] = table<never>(model[key]);
  return model;
}
