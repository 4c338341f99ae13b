import { copy } from "../../language/values/json.js";
import { located } from "../../language/values/located.js";
import { blame } from "./blame.js";
import type { Frame } from "./frame.js";
import type { Decide, Trail } from "./program.js";

/** A decision's value as it leaves the engine: plain JSON that shares nothing with the document or the input. */
export function answer(name: string, decide: Decide, frame: Frame, trail?: Trail): unknown {
  try {
    const value = decide(frame, trail);
    return typeof value === "boolean" || typeof value === "string" ? value : copy(value);
  } catch (error) {
    throw blame(located(error, frame.input), name);
  }
}

export function resolution(name: string, decide: Decide, frame: Frame): Trail & { value: unknown } {
  const trail: Trail = { rules: [], reason: "default" };
  const value = answer(name, decide, frame, trail);
  return { value, rules: [...new Set(trail.rules)], reason: trail.reason };
}
