import { RulesetError } from "../../language/values/errors.js";
import { isArray, isObject, type Json, MAX_DEPTH } from "../../language/values/json.js";
import { suggest } from "../../language/values/suggest.js";

/** Evaluators that each use the next one twice double at every step, so what they add to a flag is limited. */
const MAX_INLINED_VALUES = 250_000;

/** Each evaluator of a file by its name. Reading a broken one throws. */
export type Evaluators = ReadonlyMap<string, () => Json>;

export function faultAt(pointer: string, code: string, message: string): RulesetError {
  return new RulesetError([{ severity: "error", code, message, pointer }]);
}

/** Puts each evaluator in the place of its `$ref`. Faults are reported at `pointer`. */
export function inlineEvaluators(targeting: Json, evaluators: Evaluators, pointer: string): Json {
  const open = new Set<string>();
  let inlined = 0;

  function follow(name: string, depth: number): Json {
    const evaluator = evaluators.get(name);
    if (!evaluator) {
      const hint = suggest(name, [...evaluators.keys()]);
      throw faultAt(pointer, "unknown-name", `There is no evaluator ${JSON.stringify(name)}. ${hint ?? ""}`.trim());
    }
    if (open.has(name)) throw faultAt(pointer, "cycle", `Evaluators form a cycle: ${[...open, name].join(" → ")}.`);
    open.add(name);
    const logic = inline(evaluator(), depth);
    open.delete(name);
    return logic;
  }

  function inline(logic: Json, depth: number): Json {
    if (depth > MAX_DEPTH) throw faultAt(pointer, "limit", `The targeting is more than ${MAX_DEPTH} levels deep.`);
    if (open.size && ++inlined > MAX_INLINED_VALUES) {
      throw faultAt(pointer, "limit", `Evaluators add more than ${MAX_INLINED_VALUES} values to the targeting.`);
    }
    if (isArray(logic)) return logic.map((item) => inline(item, depth + 1));
    if (!isObject(logic)) return logic;
    const entries = Object.entries(logic);
    if (entries.length === 1 && typeof logic.$ref === "string") return follow(logic.$ref, depth + 1);
    return Object.fromEntries(entries.map(([key, value]) => [key, inline(value, depth + 1)]));
  }

  return inline(targeting, 0);
}
