import { isOrdinary } from "../../language/values/path.js";
import { type Code, json, member, WIDE } from "./syntax.js";
import type { Unit } from "./unit.js";

/** Takes some steps from a value, and gives what is there as the caller gave it. An `exact` value may hold fractions. */
export function writeWalk(start: Code, steps: string[], unit: Unit, exact = false): Code {
  const step = exact ? "stepInto" : "step";
  if (steps.length > WIDE) return `${unit.data(steps)}.reduce(${unit.helper(step)}, ${start})`;
  return steps.reduce((from, key) => {
    if (!isOrdinary(key)) return unit.call(step, from, json(key));
    const [first, again] =
      from === "input" ? [from, from] : [`(holder = ${unit.call(exact ? "asRecord" : "asObject", from)})`, "holder"];
    return `(${member(first, key)} ?? ${unit.call("lookInside", again, json(key))})`;
  }, start);
}
