import type { Resolution } from "../../engine/session/types.js";

/** What became of one condition. Where it was asked of many matches, the values are those of the first that tells. */
export interface Trace {
  pointer: string;
  text: string;
  holds: boolean;
  label?: string;
  actual?: unknown;
  expected?: unknown;
  note?: "missing" | "type-mismatch";
  /** How many matches were left after it, in a rule with patterns. */
  matches?: number;
  /** The first few facts that a `match` found, or that broke an `every`. */
  facts?: unknown[];
  /** It was not evaluated, so `holds` says nothing. */
  skipped?: true;
  children: Trace[];
}

export interface TriedRule {
  rule: string;
  /** It gave a value, or one of the rules nested in it did. */
  matched: boolean;
  trace: Trace;
  /** Why the trace stops early, if it does. `matched` is right all the same. */
  incomplete?: string;
}

export interface Explanation<Value = unknown> extends Resolution<Value> {
  decision: string;
  tried: TriedRule[];
  /** The labels, or else the texts, of the conditions that stood in the way. */
  unmet: string[];
  /** The paths that were read and had no value. */
  missing: string[];
}

export interface FactStep {
  collection: string;
  fact: unknown;
  /** The rule that derives it, or null if it is stated. */
  rule: string | null;
  /** The id of a stated fact. */
  id?: number;
  /** When it expires, in epoch milliseconds. Absent until its life has started. */
  expires?: number;
  /** The machine that it is an instance of. */
  machine?: string;
  /** The facts that it rests on, as positions in `steps`. */
  from: number[];
}

export interface FactExplanation {
  collection: string;
  fact: unknown;
  holds: boolean;
  /** The fact itself, and then each that it rests on, once. A flat list, since derivations are long and share parts. */
  steps: FactStep[];
}
