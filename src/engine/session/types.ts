import type { Condition } from "../../language/model/document.js";
import type { CallOptions } from "../../language/model/options.js";
import type { RuleloomError } from "../../language/values/errors.js";
import type { Reason } from "../evaluate/program.js";

/** Any decisions, for rulesets that are given no types. */
export type AnyDecisions = Record<string, unknown>;

export interface Resolution<Value = unknown> {
  value: Value;
  /** The ids of the rules that matched. */
  rules: string[];
  reason: Reason;
}

export interface RuleEvent {
  name: string;
  data: unknown;
  /** The id of the rule that emitted it. */
  rule: string;
}

/** Plain JSON. Store it whole: only `version` is for callers to read. */
export interface Snapshot {
  version: number;
}

/** The value of each name that a condition binds. */
export type Match = Record<string, unknown>;

export interface Firing {
  rule: string;
  match: Match;
}

/** What a session holds, as plain JSON. */
export interface Inspection {
  /** The facts of each, stated and then derived. */
  collections: Record<string, unknown[]>;
  /** The matches that wait to fire, in the order in which they would if no firing changed anything. */
  agenda: Firing[];
  /** The matches of each enabled rule, fired or not. */
  rules: Record<string, Match[]>;
}

export interface FireOptions extends Pick<CallOptions, "now"> {
  /** The most firings to make. The next `fire` goes on from there. */
  max?: number | undefined;
  /** Is handed each firing that throws, which then counts as done. It may change the session, and the run goes on. */
  onError?: ((error: RuleloomError, firing: Firing) => void) | undefined;
}

export interface FireResult {
  events: RuleEvent[];
  /** How many firings there were. */
  fired: number;
  halted: boolean;
}

/** A stated fact that was inserted, updated or retracted. */
export interface FactChange {
  collection: string;
  id: number;
  fact: unknown;
}

/** What the listeners of each kind are given. */
export interface SessionEvents {
  insert: FactChange;
  update: FactChange;
  retract: FactChange;
  derive: Omit<FactChange, "id">;
  underive: Omit<FactChange, "id">;
  fire: Firing;
  emit: RuleEvent;
}

type Query = Pick<CallOptions, "params">;

/** An input that changes. Only `fire` runs action rules, and every read sees the derived facts up to date. */
export interface Session<Decisions = AnyDecisions> {
  /** States a copy of a fact, and gives its id. */
  insert(collection: string, fact: unknown): number;
  insertAll(collection: string, facts: readonly unknown[]): number[];
  /** Merges top-level fields into a fact. False if there is no such fact. */
  update(id: number, fields: object): boolean;
  /** False if there is no such fact. */
  retract(id: number): boolean;
  /** Sets a key of the context. */
  set(key: string, value: unknown): void;
  /** Moves the clock, and fires rules until none is left, one halts, or `max` have fired. */
  fire(options?: FireOptions): FireResult;
  decide<Name extends keyof Decisions & string>(name: Name, query?: Query): Decisions[Name];
  resolve<Name extends keyof Decisions & string>(name: Name, query?: Query): Resolution<Decisions[Name]>;
  /** The matches of any condition, in match order. It may use the ruleset's names. */
  query(condition: Condition, query?: Query): Match[];
  inspect(): Inspection;
  /** The stated facts of a collection, and then the derived ones. */
  facts(collection: string): unknown[];
  /** The stated facts of a collection, with their ids. */
  entries(collection: string): { id: number; fact: unknown }[];
  /** Calls the listener after each `fire` that changed the decision. Returns the function that stops it. */
  watch<Name extends keyof Decisions & string>(
    name: Name,
    listener: (change: { value: Decisions[Name]; previous: Decisions[Name] }) => void,
    query?: Query,
  ): () => void;
  /** Calls the listener after each `fire` that finds other matches of the condition. */
  watch(
    condition: Exclude<Condition, string>,
    listener: (change: { added: Match[]; removed: Match[] }) => void,
    query?: Query,
  ): () => void;
  /** Listeners are called, in order, when the call that caused their news is done. Returns the function that stops it. */
  on<Kind extends keyof SessionEvents>(kind: Kind, listener: (news: SessionEvents[Kind]) => void): () => void;
  /** Goes on under other rules, as if it were restored into them, and keeps its listeners. */
  use(rules: { restore(snapshot: unknown): unknown }): void;
  /** Removes the facts, the context, the timers and all memory of what has fired. */
  reset(): void;
  snapshot(): Snapshot;
  /** When the next timer or expiry falls, in epoch milliseconds. */
  readonly nextDue: number | null;
}
