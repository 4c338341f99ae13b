import type { Branch, DecisionModel, Test } from "../../../language/model/model.js";

/** The conditions of a rule, after those of the rules that it is nested in. */
export function wayTo({ branches, enabled, table }: DecisionModel, target: Branch): Test[] {
  const testOf = (branch: Branch): Test =>
    enabled && branch.enabled ? branch.when : { kind: "constant", holds: false, at: branch.at };
  if (table) return [testOf(target)];
  const way: Test[] = [];
  let level: Branch[] | undefined = branches;
  // After the decision's own pointer, each step of a rule's pointer is `rules` and an index.
  for (const [, index = 0] of target.at.replace(/^\/decisions\/[^/]*/, "").matchAll(/\/rules\/(\d+)|^(?!\/rules)/g)) {
    const branch: Branch | undefined = level?.[Number(index)];
    if (!branch) break;
    way.push(testOf(branch));
    level = branch.children;
  }
  return way;
}
