import { step } from "../../language/values/path.js";
import { stepsOf } from "../../language/values/pointer.js";

/** The part of a JSON Schema that one of its own `$ref`s names. Undefined for any other reference. */
export function referredTo(root: unknown, reference: unknown): unknown {
  if (typeof reference !== "string" || !/^#(\/|$)/.test(reference)) return undefined;
  try {
    return stepsOf(decodeURIComponent(reference)).reduce(step, root);
  } catch {
    return undefined;
  }
}
