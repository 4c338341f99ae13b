// Conditions put together with no needless nesting, and with `true` and `false` folded away.

import type { Condition } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { asLiteral } from "../json.js";

/** The parts of a condition that is nothing but an `all` or an `any`. */
function partsOf(condition: Condition, key: "all" | "any"): readonly Condition[] {
  const isBare = typeof condition === "object" && key in condition && !("label" in condition);
  return isBare ? (condition as Record<typeof key, Condition[]>)[key] : [condition];
}

function joined(key: "all" | "any", given: readonly Condition[]): Condition {
  const neutral = key === "all";
  const parts = given.flatMap((part) => partsOf(part, key)).filter((part) => part !== neutral);
  if (parts.includes(!neutral)) return !neutral;
  if (parts.length < 2) return parts[0] ?? neutral;
  return neutral ? { all: parts } : { any: parts };
}

export const allOf = (parts: readonly Condition[]): Condition => joined("all", parts);
export const anyOf = (parts: readonly Condition[]): Condition => joined("any", parts);

export function not(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  return typeof condition === "object" && "not" in condition ? condition.not : { not: condition };
}

/** An operator that takes a list of alternatives, of which there may be none. */
export function onAny(fact: string, op: string, values: readonly Json[], ignoreCase = false): Condition {
  return values.length > 0 && { fact, op, value: asLiteral(values), ...(ignoreCase && { ignoreCase }) };
}
