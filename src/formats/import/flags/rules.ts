import type { Condition, DecisionRule } from "../../../language/model/document.js";
import { guarded } from "../logic/rules.js";

/** Rules that apply only where a condition holds, which may be always or never. */
export function onlyWhen(condition: Condition, rules: readonly DecisionRule[]): DecisionRule[] {
  if (condition === false || !rules.length) return [];
  return condition === true ? [...rules] : [guarded(condition, rules)];
}
