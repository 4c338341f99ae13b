import type { Limits } from "../../language/model/options.js";
import { tooManyMatches } from "../evaluate/match-quota.js";

/** The state of one rule's loops. */
export interface Pass {
  /** Lists of facts, their indexes and the rows of groups, by their places. Place 0 counts the derived facts. */
  kept: unknown[];
  limits: Pick<Required<Limits>, "matches" | "facts">;
  /** How many more partial matches it may make. */
  allowance: number;
  rule: string;
  /** In a derivation, what is still to be done before its stratum is complete. */
  tasks: (() => void)[] | undefined;
  /** The closures leave here where each name's fact stands in its list, and what takes a complete match. */
  ordinals: number[] | undefined;
  visit: (() => unknown) | undefined;
}

export function passOf(
  kept: unknown[],
  limits: Pass["limits"],
  rule: string,
  tasks?: Pass["tasks"],
  visit?: Pass["visit"],
): Pass {
  return { kept, limits, allowance: limits.matches, rule, tasks, ordinals: undefined, visit };
}

export function countMatch(pass: Pass, weight = 1): void {
  pass.allowance -= weight;
  if (pass.allowance < 0) throw tooManyMatches(pass.rule, pass.limits.matches);
}
