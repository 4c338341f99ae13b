import { follow } from "../../language/model/logic.js";
import type { Expression } from "../../language/model/model.js";
import { lowerCase } from "../../language/model/operators.js";
import { edgeOf, type Interval } from "../../language/values/intervals.js";
import { type Key, keyOf } from "../../language/values/key.js";
import type { GroupPlan, JoinKey, Range } from "../plan/steps.js";
import type { Frame } from "./frame.js";
import type { Program } from "./program.js";

/** Gives undefined for what cannot join. */
export type KeyOf = (frame: Frame) => Key | undefined;

/** The key of one side of an equality. Under JsonLogic's, which is `loose`, null has one too. */
export function joinKey(value: unknown, loose?: boolean): Key | undefined {
  if (typeof value === "number") return value;
  return value === null && !loose ? undefined : keyOf(value);
}

/** The keys of several equalities as one, to which one more is added. */
export function extendedKey(whole: Key | undefined, key: Key | undefined): Key | undefined {
  if (whole === undefined || key === undefined) return undefined;
  return whole + (typeof key === "string" ? `${key.length}"${key}` : `${key},`);
}

/** One side of a pattern's equalities, as one key. */
export function compileKey(keys: JoinKey[], side: "own" | "other", program: Program): KeyOf {
  const parts = keys.map(({ loose, ignoreCase, [side]: expression }): KeyOf => {
    const evaluate = program.expression(expression);

    return (frame) => joinKey(ignoreCase ? lowerCase(evaluate(frame)) : evaluate(frame), loose);
  });
  if (parts.length === 1) return parts[0];
  return (frame) => {
    let whole: Key | undefined = "";
    for (const part of parts) whole = extendedKey(whole, part(frame));
    return whole;
  };
}

/** The values that give the ends of one side's interval. The member's overlaps the other's where the range holds. */
export function endsOf({ below, above }: Range, side: "own" | "other"): (Expression | undefined)[] {
  return side === "own" ? [below?.own, above?.own] : [above?.other, below?.other];
}

export function compileInterval(range: Range, side: "own" | "other", program: Program): (frame: Frame) => Interval {
  const [low, high] = endsOf(range, side).map((end) => end && program.expression(end));
  return (frame) => [edgeOf(low?.(frame), -1), edgeOf(high?.(frame), 1)];
}

/** What tells one evaluation of a group from another. Objects are not worth comparing, and give undefined. */
export function keyOfInputs(inputs: GroupPlan["inputs"], slots: unknown[]): Key | undefined {
  let key: Key | undefined = "";
  for (const { root, steps } of inputs) {
    const value = follow(slots[root], steps);
    if ((typeof value === "object" && value !== null) || typeof value === "symbol") return undefined;
    // JsonLogic tells absent from null, so the key must too.
    const part = value === undefined ? "[" : keyOf(value);
    key = inputs.length > 1 ? extendedKey(key, part) : part;
  }
  return key;
}
