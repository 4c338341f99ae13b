import { conjuncts } from "../../language/model/conjuncts.js";
import { type Branch, literal, type Model, type Test } from "../../language/model/model.js";
import type { Reader } from "../../language/model/reads.js";
import { allOf } from "./patterns.js";
import { bindsNames } from "./planner.js";

/** How a decision's rule is divided between the engines. */
export interface Route {
  /** The tests that come before any pattern or name. They are made directly, and spare the network when they fail. */
  guard: Test;
  /** The rest of its conditions, after those of the rules that it is nested in. */
  rest: Test;
}

/** A split matches only where it has a key, which is where everyone is in a rollout. */
function needsOf({ result, when }: Branch): Test[] {
  const parts = conjuncts(when);
  return result?.kind === "split"
    ? [...parts, { kind: "rollout", by: result.by, salt: "", percent: literal(100), at: "" }]
    : parts;
}

/** The routes of a decision's rules. Those that are trees, with trees above them, have none. */
export function routesOf({ branches }: Model["decisions"][string], reads: Reader): Map<Branch, Route> {
  const routes = new Map<Branch, Route>();
  const visit = (branch: Branch, above: Test[], patternsAbove: boolean): void => {
    const patterns = patternsAbove || reads(branch.when).patterns;
    if (!branch.enabled || !(patterns || branch.children)) return;
    const parts = needsOf(branch);
    const first = patternsAbove ? 0 : parts.findIndex((part) => bindsNames(part) || reads(part).patterns);
    const guard = parts.splice(0, first < 0 ? parts.length : first);
    const rest = [...above, ...parts];
    if (patterns) routes.set(branch, { guard: allOf(guard), rest: allOf(rest) });
    for (const child of branch.children ?? []) visit(child, rest, patterns);
  };
  for (const branch of branches) visit(branch, [], false);
  return routes;
}
