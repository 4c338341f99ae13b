import { TIMEOUTS } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { InputError } from "../../language/values/errors.js";
import { copy, type Fields, isArray, type Json, mapMembers } from "../../language/values/json.js";
import { located } from "../../language/values/located.js";
import { equal } from "../../language/values/order.js";
import { quote } from "../../language/values/suggest.js";
import { answer, resolution } from "../evaluate/answers.js";
import { CALL_OPTIONS, expectObject, expectOptions, givenTime, reading, startCall } from "../evaluate/arguments.js";
import type { Frame } from "../evaluate/frame.js";
import type { Decide } from "../evaluate/program.js";
import type { Needs } from "../plan/needs.js";
import type { Fact } from "../rete/facts.js";
import type { Engine } from "./engine.js";
import { expectUnreserved } from "./fact-store.js";
import { expectFunction, Listeners } from "./listeners.js";
import { snapshotOf } from "./snapshot.js";
import { shown, unfolded } from "./stored.js";
import type { FireResult, Resolution, Session, SessionEvents, Snapshot } from "./types.js";

type Query = Pick<CallOptions, "params">;

function expectName(name: unknown): string {
  if (typeof name !== "string") throw new InputError("The name of a collection or key must be a string.");
  return name;
}

/** Checks what callers give, copies all that goes in or out, and keeps listeners away from a half-made change. */
export class LiveSession implements Session {
  readonly #engine: Engine;
  readonly #needs: (decision: string) => Needs;
  readonly #listeners = new Listeners();
  readonly #watches = new Set<() => void>();
  #busy = false;

  constructor(engine: Engine, needs: (decision: string) => Needs) {
    this.#engine = engine;
    this.#needs = needs;
  }

  /** For explanations, which look inside. */
  static engineOf(session: LiveSession): Engine {
    return session.#engine;
  }

  /** Runs one call, then its listeners, and throws the first error of either. */
  #call<T>(call: () => T): T {
    if (this.#busy) throw new InputError("Custom code cannot call the session that is running it.");
    const errors: unknown[] = [];
    let result: T | undefined;
    this.#busy = true;
    try {
      result = call();
    } catch (error) {
      errors.push(located(error, this.#engine.store.input));
    }
    this.#busy = false;
    this.#listeners.deliver(errors);
    if (errors.length) throw errors[0];
    return result as T;
  }

  #read<T>(read: () => T): T {
    return this.#call(() =>
      this.#engine.run(() => {
        this.#engine.settle();
        return read();
      }),
    );
  }

  #takeIn(what: string, value: unknown): unknown {
    if (value instanceof Promise) throw new InputError(`${what} cannot be a promise: await it first.`);
    return reading(what, () => this.#engine.store.copier.keep(value));
  }

  /** The network keeps values that come from the parameters, so they must not be the caller's. */
  #paramsOf(query: Query | undefined): Fields | undefined {
    const { params } = startCall({}, query);
    return params ? (this.#takeIn('"params"', params) as Fields) : undefined;
  }

  #ask<T>(name: string, query: Query | undefined, ask: (name: string, decide: Decide, frame: Frame) => T): T {
    const decide = this.#engine.program.decision(name);
    const params = this.#paramsOf(query);
    return this.#read(() => ask(name, decide, this.#engine.frame(params)));
  }

  #stated(id: number): Fact | undefined {
    if (id && typeof id === "object") throw new InputError("Expected the id that insert gave, not the fact.");
    const fact = this.#engine.store.facts.get(id);
    return fact?.collection === TIMEOUTS ? undefined : fact;
  }

  insert(collection: string, fact: unknown): number {
    return this.insertAll(collection, [fact])[0];
  }

  insertAll(collection: string, facts: readonly unknown[]): number[] {
    const { store } = this.#engine;
    store.expectWritable(expectName(collection));
    if (!isArray(facts)) throw new InputError("The facts must be an array.");
    const values = reading("The facts", () => mapMembers(facts, (fact) => this.#takeIn("A fact", fact)));
    if (values.includes(null)) throw new InputError(`A fact for ${quote(collection)} is null or missing.`);
    return this.#call(() => values.map((value) => store.insert(collection, value)));
  }

  update(id: number, fields: object): boolean {
    const { store } = this.#engine;
    const changes = expectObject(unfolded(this.#takeIn("The fields", fields)), "The fields");
    return this.#call(() => {
      const fact = this.#stated(id);
      if (fact) store.expectWritable(fact.collection as string);
      if (fact) store.replace(fact, store.merged(fact, changes));
      return !!fact;
    });
  }

  retract(id: number): boolean {
    const { store } = this.#engine;
    return this.#call(() => {
      const fact = this.#stated(id);
      if (fact) store.retract(fact);
      return !!fact;
    });
  }

  set(key: string, value: unknown): void {
    expectUnreserved(key);
    this.#call(() => this.#engine.store.set(expectName(key), this.#takeIn("The value", value)));
  }

  fire(options?: { now?: CallOptions["now"]; max?: number }): FireResult {
    const engine = this.#engine;
    const { now, max = Infinity } = reading("The options", () => {
      const given = expectOptions(options, CALL_OPTIONS);
      return { now: given.now, max: given.max };
    });
    if (!(max === Infinity || (Number.isInteger(max) && max >= 0)))
      throw new InputError('"max" must be a whole number, 0 or more.');
    const time = givenTime(now, engine.program.zone) ?? Date.now();
    let events: FireResult["events"] = [];
    try {
      return this.#call(() => {
        const outcome = engine.run(() => engine.fire(time, max));
        events = engine.events.splice(0);
        for (const check of this.#watches) this.#listeners.later(check);
        return { events, ...outcome };
      });
    } catch (error) {
      // The caller never got these, so the next fire returns them.
      engine.events = events.concat(engine.events);
      throw error;
    }
  }

  decide(name: string, query?: Query): unknown {
    return this.#ask(name, query, answer);
  }

  resolve(name: string, query?: Query): Resolution {
    return this.#ask(name, query, resolution);
  }

  facts(collection: string): Json[] {
    return this.#read(() => this.#engine.store.values(expectName(collection)).map(shown));
  }

  entries(collection: string): { id: number; fact: Json }[] {
    const stated = this.#engine.store.stated(expectName(collection));
    return stated.map(({ ordinal, value }) => ({ id: ordinal, fact: shown(value) }));
  }

  watch(name: string, listener: (change: { value: unknown; previous: unknown }) => void, query?: Query): () => void {
    expectFunction(listener);
    const { versions } = this.#engine.store;
    let known = this.decide(name, query);
    const { roots } = this.#needs(name);
    const fixed = { params: this.#paramsOf(query) };
    // Versions only grow, so their sum changes exactly when something that the decision reads has.
    const version = (): number => (roots ? [...roots].reduce((sum, root) => sum + (versions.get(root) ?? 0), 0) : NaN);
    let seen = version();
    const check = (): void => {
      if (!this.#watches.has(check) || seen === this.#read(version)) return;
      const previous = known;
      known = this.decide(name, fixed);
      seen = version();
      if (!equal(known, previous)) listener({ value: copy(known), previous });
    };
    this.#watches.add(check);
    return () => void this.#watches.delete(check);
  }

  on<Kind extends keyof SessionEvents>(kind: Kind, listener: (news: SessionEvents[Kind]) => void): () => void {
    this.#engine.observer = this.#listeners.observer;
    return this.#listeners.subscribe(kind, listener);
  }

  snapshot(): Snapshot {
    return this.#call(() => snapshotOf(this.#engine));
  }

  get nextDue(): number | null {
    return this.#engine.timeline().nextDue;
  }
}
