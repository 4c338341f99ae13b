import type { Condition } from "../../../language/model/document.js";
import { truthy } from "../../../language/model/logic.js";
import { isArray, isScalar, type Json } from "../../../language/values/json.js";
import { asLiteral } from "../json.js";
import { type Call, callOf, factOf, isConstant } from "./calls.js";

function equality(loose: boolean, [left, right]: readonly Json[]): Condition | undefined {
  const [fact, value] = factOf(left) === undefined ? [factOf(right), left] : [factOf(left), right];
  if (fact === undefined) return undefined;
  if (value === null) return { fact, op: "missing" };
  // Loosely, 1 equals "1" and "pro" equals ["pro"].
  return !loose && isScalar(value) ? { fact, op: "eq", value: asLiteral(value) } : undefined;
}

function membership([item, within]: readonly Json[]): Condition | undefined {
  const member = factOf(item);
  if (member !== undefined && isArray(within) && within.every(isScalar)) {
    return { fact: member, op: "in", value: asLiteral(within) };
  }
  const fact = factOf(within);
  if (fact === undefined || typeof item !== "string" || !item) return undefined;
  return { any: ["has", "contains"].map((op) => ({ fact, op, value: asLiteral(item) })) };
}

function affix(op: string, [text, part]: readonly Json[]): Condition | undefined {
  const fact = factOf(text);
  return fact !== undefined && typeof part === "string" ? { fact, op, value: asLiteral(part) } : undefined;
}

/** `<`, `>` and their like are never native: JsonLogic takes null for 0 and "18" for 18. */
function comparison({ name, args }: Call): Condition | undefined {
  if (args.length !== 2) return undefined;
  if (name === "==" || name === "===") return equality(name === "==", args);
  if (name === "!=" || name === "!==") {
    const equal = equality(name === "!=", args);
    return equal && { not: equal };
  }
  if (name === "in") return membership(args);
  if (name === "starts_with") return affix("startsWith", args);
  return name === "ends_with" ? affix("endsWith", args) : undefined;
}

/** A condition that holds exactly where the JsonLogic is truthy. `named` may put a `ref` in the place of any part. */
export function conditionOf(logic: Json, named?: (part: Json) => Condition | undefined): Condition {
  const call = callOf(logic);
  if (!call) return isConstant(logic) ? truthy(logic) : { logic };
  const { name, args } = call;
  const part = (arg: Json): Condition => named?.(arg) ?? conditionOf(arg, named);
  if (args.length === 1 && name === "!") return { not: part(args[0]) };
  if (args.length === 1 && ["!!", "and", "or"].includes(name)) return part(args[0]);
  if (args.length && name === "and") return { all: args.map(part) };
  if (args.length && name === "or") return { any: args.map(part) };
  return comparison(call) ?? { logic };
}
