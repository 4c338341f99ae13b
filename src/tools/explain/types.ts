import type { Resolution } from "../../engine/session/types.js";

/** How a formula came by its value. */
export interface Working {
  /** The named formula, condition or decision. Absent for a formula that is written in its place. */
  name?: string;
  label?: string;
  /** Absent where its working is shown elsewhere in the explanation, and for a decision that has rules. */
  formula?: string;
  /** The formula with values in place of its names and inner calls, or the branch that an `if` took. */
  withValues?: string;
  value: unknown;
  /** The keys that its lookups used. */
  note?: string;
  /** What it read by name. */
  parts: Working[];
}

/** Why a rule did not match, in words that are fit to show to the person it is about. */
export interface Reason {
  text: string;
  pointer: string;
}

/** What became of one condition. Where it was asked of many matches, the values are those of the first that tells. */
export interface Trace {
  pointer: string;
  text: string;
  holds: boolean;
  label?: string;
  actual?: unknown;
  expected?: unknown;
  note?: "missing" | "type-mismatch";
  /** What to write instead, where that is clear. */
  help?: string;
  /** The formulas in it, as they were worked out. */
  working?: Working[];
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
  /** The formulas in the value that it gave, for its first match. */
  working?: Working[];
  /** Why the trace stops early, if it does. `matched` is right all the same. */
  incomplete?: string;
}

/** A row of a table that nearly matched, and the cells that kept it from matching. */
export interface NearRow {
  rule: string;
  failed: { column: string; cell: string; pointer: string }[];
}

export interface Explanation<Value = unknown> extends Resolution<Value> {
  /** The name of the decision, or the id of the top-level rule. */
  decision: string;
  /** Of a table with over 200 rows, only the rows that matched or came nearest. */
  tried: TriedRule[];
  /** Only for a table: the rows that came nearest, if none matched. */
  nearest?: NearRow[];
  /** The labels, or else the texts, of the conditions that stood in the way. */
  unmet: string[];
  /** The paths that were read and had no value. */
  missing: string[];
  /** What to tell the person: the wording of the conditions that failed, other than for want of an answer. */
  reasons: Reason[];
  /** The unanswered paths that may still change the value, as `assess` gives them. */
  needs: string[];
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
