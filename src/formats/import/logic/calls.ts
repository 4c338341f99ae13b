import { variableSteps } from "../../../language/model/logic.js";
import { isArray, isObject, isScalar, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { pathOf } from "../../../tools/describe/text.js";

/** One JsonLogic operation with its arguments. */
export interface Call {
  name: string;
  args: readonly Json[];
  /** Whether its one argument is written without a list. */
  bare: boolean;
}

export function callOf(logic: Json | undefined): Call | undefined {
  const [name, other] = isObject(logic) ? Object.keys(logic) : [];
  if (name === undefined || other !== undefined) return undefined;
  const given = (logic as Record<string, Json>)[name];
  return isArray(given) ? { name, args: given, bare: false } : { name, args: [given], bare: true };
}

export function argumentPointer({ name, bare }: Call, at: string, index: number): string {
  return bare ? under(at, name) : under(under(at, name), index);
}

/** Whether JsonLogic evaluates to itself. */
export function isConstant(logic: Json): boolean {
  return isArray(logic) ? logic.every(isConstant) : !callOf(logic);
}

const TESTS = new Set(["==", "!=", "===", "!==", "<", "<=", ">", ">=", "!", "!!", "in", "all", "none", "some"]);

/** Whether JsonLogic gives true or false on every input. */
export function isBoolean(logic: Json): boolean {
  const call = callOf(logic);
  if (!call) return typeof logic === "boolean";
  const { name, args } = call;
  return name === "and" || name === "or" ? args.length > 0 && args.every(isBoolean) : TESTS.has(name);
}

/** The native path that reads what a `var` does, if there is one. */
export function factOf(logic: Json | undefined): string | undefined {
  const call = callOf(logic);
  if (call?.name !== "var" || call.args.length !== 1 || !isScalar(call.args[0])) return undefined;
  const steps = variableSteps(call.args[0]);
  // An index picks a character of a string in JsonLogic, and nothing in a path.
  return steps.length && !steps.slice(1).some((step) => /^\d+$/.test(step)) ? pathOf(steps) : undefined;
}

/** A part of a rule, and its place in the source. */
export interface Placed {
  logic: Json;
  at: string;
}

/** The branches of an `if`. */
export interface Chain {
  branches: { test: Json; result: Placed }[];
  otherwise: Placed;
}

export function chainOf({ logic, at }: Placed): Chain | undefined {
  const call = callOf(logic);
  if (call?.name !== "if" && call?.name !== "?:") return undefined;
  const { args } = call;
  const placed = (index: number): Placed => ({ logic: args[index] ?? null, at: argumentPointer(call, at, index) });
  const branches: Chain["branches"] = [];
  for (let index = 1; index < args.length; index += 2) branches.push({ test: args[index - 1], result: placed(index) });
  return { branches, otherwise: placed(branches.length * 2) };
}
