import type { AnyDecisions, RuleEvent, Session } from "../../engine/session/types.js";
import type { CallOptions } from "../../language/model/options.js";

export interface StoredSession {
  /** Names one save. It is never used again for this id, even after `remove`. */
  version: string;
  /** Exactly the text that was saved. */
  data: string;
}

/** Where sessions are kept. An id is any string, and data is well-formed text without NUL. */
export interface SessionStore {
  /** The latest save, or null if there is none. */
  load(id: string): Promise<StoredSession | null>;
  /**
   * In one atomic step, replaces the data and the due time (epoch milliseconds, or null for none) if the version is
   * still `expectedVersion`, where null expects no session. False means that nothing changed, for certain: a store
   * that cannot tell must reject.
   */
  save(id: string, expectedVersion: string | null, data: string, due: number | null): Promise<boolean>;
  /** Deletes the session and its due time, if there is one. */
  remove(id: string): Promise<void>;
  /** The ids whose due time is at or before `now`, earliest first. */
  due(now: number): Promise<string[]>;
}

export interface DurableOptions {
  /** How many times a transaction is tried while others keep saving first. By default, 200. */
  attempts?: number;
  /** How many of the latest `once` keys each session keeps. By default, 1,000. */
  onceKeys?: number;
  /** How many milliseconds one call may hold up the others on its id before they give up. By default, 60,000. */
  queueTimeout?: number;
  /** Saves the events of each transaction with it, until `deliver` has handed them over. */
  outbox?: boolean;
  /** How many milliseconds a handler has for an event before another worker may take it. By default, 30,000. */
  lease?: number;
}

export interface TransactOptions {
  /** The time of the `fire`, and the clock of a new session. By default, the wall clock. */
  now?: CallOptions["now"];
  /** A key that makes the call safe to repeat. The result must then be JSON or undefined. */
  once?: string;
}

export interface TransactResult<Result = unknown> {
  result: Result;
  /** All that the rules emitted in the transaction, in order. */
  events: RuleEvent[];
}

export interface OutboxEvent extends RuleEvent {
  /** The same each time that this event is delivered, and that of no other. */
  id: string;
  /** The id of the session that emitted it. */
  session: string;
}

export interface DeliverResult {
  /** How many times the handler returned. */
  delivered: number;
  /** Where the handler threw, with the id of the event, and where a session could not be loaded or saved. */
  failed: { session: string; id?: string; error: unknown }[];
}

/** Sessions that live in a store. */
export interface Durable<Decisions = AnyDecisions> {
  /** Loads or makes the session, calls `change`, fires and saves. If another saved first, it starts again. */
  transact<Result>(
    id: string,
    change: (session: Session<Decisions>) => Result | PromiseLike<Result>,
    options?: TransactOptions,
  ): Promise<TransactResult<Result>>;
  /** The ids whose next timer or expiry has come, earliest first. By default, `now` is the wall clock. */
  due(now?: CallOptions["now"]): Promise<string[]>;
  /** Hands each saved event to the handler at least once, in order within its session. Needs the option `outbox`. */
  deliver(handler: (event: OutboxEvent) => unknown, options?: Pick<TransactOptions, "now">): Promise<DeliverResult>;
  /** Deletes a session with its timers, `once` keys and undelivered events, even a damaged one. */
  remove(id: string): Promise<void>;
}
