import { follow } from "../../language/model/logic.js";
import { lowerCase } from "../../language/model/operators.js";
import { canonical, type Key, keyOf } from "../../language/values/key.js";
import type { GroupPlan, JoinKey } from "../plan/steps.js";
import type { Frame } from "./frame.js";
import type { Program } from "./program.js";

/** Gives undefined for what cannot join. */
export type KeyOf = (frame: Frame) => Key | undefined;

/** One side of a pattern's equalities, as one key. */
export function compileKey(keys: JoinKey[], side: "own" | "other", program: Program): KeyOf {
  const parts = keys.map(({ loose, ignoreCase, [side]: expression }): KeyOf => {
    const evaluate = program.expression(expression);
    return (frame) => {
      const value = ignoreCase ? lowerCase(evaluate(frame)) : evaluate(frame);
      return value === null && !loose ? undefined : keyOf(value);
    };
  });
  if (parts.length === 1) return parts[0];
  return (frame) => {
    let whole = "";
    for (const part of parts) {
      const key = part(frame);
      if (key === undefined) return key;
      whole += typeof key === "string" ? `${key.length}"${key}` : `${key},`;
    }
    return whole;
  };
}

/** What tells one evaluation of a group from another. Objects are not worth comparing, and give undefined. */
export function keyOfInputs(inputs: GroupPlan["inputs"], slots: unknown[]): Key | undefined {
  let key: Key = "";
  for (const { root, steps } of inputs) {
    const value = follow(slots[root], steps);
    if ((typeof value === "object" && value !== null) || typeof value === "symbol") return undefined;
    // JsonLogic tells absent from null, so the key must too.
    if (inputs.length === 1) return value === undefined ? "[" : keyOf(value);
    key += value === undefined ? "," : `${canonical(value)},`;
  }
  return key;
}
