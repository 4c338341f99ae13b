import { copy, type Fields, isPrimitive, put } from "../../language/values/json.js";
import { step } from "../../language/values/path.js";

export type Steps = readonly string[];

/** A copy of an input with a value at one place, or with nothing there. Objects on the way are made. */
export function withAnswer(input: Fields, steps: Steps, value: unknown): Fields {
  const result = copy(input) as Fields;
  const parent = steps.slice(0, -1).reduce((outer, key) => {
    if (isPrimitive(step(outer, key))) put(outer, key, {});
    return outer[key] as Fields;
  }, result);
  const key = steps[steps.length - 1];
  if (value === undefined) delete parent[key];
  else put(parent, key, value);
  return result;
}
