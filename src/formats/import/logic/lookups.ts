import { variableSteps } from "../../../language/model/logic.js";
import { isArray, isScalar, type Json } from "../../../language/values/json.js";
import { isInherited } from "../../../language/values/path.js";
import { quote } from "../../../language/values/suggest.js";
import type { Findings } from "../findings.js";
import { type Call, callOf, chainOf } from "./calls.js";

/** How the paths that some JsonLogic may give begin: whole where they are written out, and undefined if unknown. */
function pathsIn(logic: Json): (string | undefined)[] {
  if (isArray(logic)) return logic.flatMap(pathsIn);
  const call = callOf(logic);
  if (!call) return [isScalar(logic) ? String(logic) : ""];
  const [first] = call.args;
  if (call.name === "cat" && isScalar(first) && first !== "") return [`${first}…`];
  const chain = chainOf({ logic, at: "" });
  const parts = chain && [...chain.branches.map(({ result }) => result.logic), chain.otherwise.logic];
  return (call.name === "merge" ? call.args : parts)?.flatMap(pathsIn) ?? [undefined];
}

/** The paths that a `var`, `missing` or `missing_some` may read. */
export function pathsOf({ name, args }: Call): (string | undefined)[] {
  return (name === "missing" ? args : [args[name === "var" ? 0 : 1] ?? ""]).flatMap(pathsIn);
}

export function reportInherited(call: Call, at: string, findings: Findings): void {
  const name = pathsOf(call).flatMap(variableSteps).find(isInherited);
  if (name === undefined) return;
  findings.warn("differs", at, `${quote(name)} is read only where the data has it as its own key.`);
}

/**
 * Keeps a lookup on the input where its path could start with `$`, which a document reserves.
 * No name is reserved inside an iterator, so the lookup runs on a list of just the input.
 */
export function onInput(lookup: Json, call: Call): Json {
  if (pathsOf(call).every((path) => path !== undefined && !path.startsWith("$"))) return lookup;
  return { reduce: [{ map: [[{ var: "" }], lookup] }, { var: "current" }, null] };
}
