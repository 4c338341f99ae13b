import type { Condition, DecisionRule } from "../../../language/model/document.js";

/** A rule that gives what `rules` do where a condition holds. */
export function guarded(when: Condition, rules: readonly DecisionRule[]): DecisionRule {
  if (rules.length !== 1 || rules[0].when !== undefined) return { when, rules };
  const [{ id, ...result }] = rules;
  return { ...(id !== undefined && { id }), when, ...result };
}
