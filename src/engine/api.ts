import type { CallOptions } from "../language/model/options.js";
import type { AnyDecisions, Resolution, RuleEvent, Session } from "./session/types.js";

/** Any input, for rulesets that are given no types. */
export type AnyInput = object;

export interface Evaluation<Decisions = AnyDecisions> {
  /** Every decision but the queries. */
  decisions: Decisions;
  events: RuleEvent[];
  /** Every top-level key that a rule writes, as the rules left it. */
  facts: Record<string, unknown>;
}

export interface Plan {
  /** Which engine answers each decision. */
  readonly decisions: Readonly<Record<string, "direct" | "rete">>;
  /** The size of the shared network. */
  readonly nodes: { readonly alpha: number; readonly beta: number };
}

/** A compiled document. It is immutable, so one serves every request. */
export interface Ruleset<Input = AnyInput, Decisions = AnyDecisions> {
  /** The value of one decision, doing only the work that it needs. */
  decide<Name extends keyof Decisions & string>(name: Name, input: Input, call?: CallOptions): Decisions[Name];
  /** The value of one decision, with the rules that gave it. */
  resolve<Name extends keyof Decisions & string>(
    name: Name,
    input: Input,
    call?: CallOptions,
  ): Resolution<Decisions[Name]>;
  /** Runs all the rules, and then reads all the decisions. */
  evaluate(input: Input, call?: CallOptions): Evaluation<Decisions>;
  /** Starts a session on a copy of the input. */
  session(input?: Partial<Input>, call?: Pick<CallOptions, "now">): Session<Decisions>;
  /** Goes on from a snapshot, which may come from an earlier form of this ruleset. */
  restore(snapshot: unknown): Session<Decisions>;
  readonly plan: Plan;
}
