import type { Aggregate, Expression, Path, Sequence, Test } from "../../language/model/model.js";

// A plan is a list of steps. Each takes the matches of the steps before it, and becomes one node of the network.

/** An equality between a member and what came before it, which a hash table can answer. */
export interface JoinKey {
  own: Expression;
  other: Expression;
  /** From JsonLogic's `===`, under which two nulls are equal. */
  loose: boolean;
  ignoreCase?: boolean;
}

/** Comparisons of a member with what came before it, which a sorted index can narrow down. They are still tested. */
export interface Range {
  /** The member's side is at most the other. */
  below?: Pick<JoinKey, "own" | "other">;
  above?: Pick<JoinKey, "own" | "other">;
}

export interface PatternPlan {
  source: string | Path;
  slot: number;
  /** Paths in the member that must equal a constant. */
  constants: { steps: string[]; constant: unknown }[];
  /** Tests of the member alone. */
  filters: Test[];
  keys: JoinKey[];
  range?: Range;
  /** Tests of the member together with earlier names. */
  tests: Test[];
}

/** A group of conditions whose matches are folded into something else. */
export interface GroupPlan {
  kind: "group";
  /** Equal for groups that mean the same. */
  id: number;
  fold: "not" | "exists" | "any" | "union" | "reordered" | "optional" | "aggregate";
  /** `slots` are the names that it takes from the branch. Reordered patterns are a union of one branch, which puts them back. */
  branches: { steps: Step[]; slots: number[] }[];
  /** How many names the group sees, and how many it binds. */
  width: number;
  binds: number;
  /** Its paths that start at a name from outside. Matches that agree on these share one evaluation. */
  inputs: { root: number; steps: string[] }[];
  /** It asks which fact a name from outside is, so equal values do not give equal answers. */
  seesFacts: boolean;
  aggregate?: Omit<Aggregate, "over">;
  custom: boolean;
  /** See `PatternStep`. */
  recursive: boolean;
}

export interface PatternStep {
  /** A join binds each member that passes. The others ask only whether there is one. */
  kind: "join" | "exists" | "not";
  pattern: PatternPlan;
  /** It may hold through a fact that it helps to derive, so it must let go as soon as it loses any support. */
  recursive?: boolean;
}

export type Step =
  | PatternStep
  | { kind: "filter"; tests: Test[] }
  | { kind: "let"; value: Expression }
  | Sequence
  /** With `params`, the group is a named condition. */
  | { kind: "call"; group: GroupPlan; params?: Expression };

/** How many names a step binds. */
export function bindsOf(step: Step): number {
  return step.kind === "call" ? step.group.binds : +(step.kind === "join" || step.kind === "let");
}
