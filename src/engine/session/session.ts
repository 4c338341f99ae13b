import type { Condition } from "../../language/model/document.js";
import { TIMEOUTS } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { InputError } from "../../language/values/errors.js";
import { copy, type Fields, isArray, type Json, mapMembers } from "../../language/values/json.js";
import { located } from "../../language/values/located.js";
import { quote } from "../../language/values/suggest.js";
import { answer, resolution } from "../evaluate/answers.js";
import { CALL_OPTIONS, expectObject, expectOptions, givenTime, reading, startCall } from "../evaluate/arguments.js";
import { needsOf } from "../plan/needs.js";
import type { Fact } from "../rete/facts.js";
import { Engine } from "./engine.js";
import { expectUnreserved } from "./fact-store.js";
import { inspect } from "./inspect.js";
import { expectFunction, Listeners } from "./listeners.js";
import { conditionQuestion, decisionQuestion, type Question } from "./questions.js";
import { Run } from "./run.js";
import { snapshotOf } from "./snapshot.js";
import { shown, unfolded } from "./stored.js";
import type {
  FireOptions,
  FireResult,
  Inspection,
  Match,
  Resolution,
  RuleEvent,
  Session,
  SessionEvents,
  Snapshot,
} from "./types.js";

type Query = Pick<CallOptions, "params">;

const FIRE_OPTIONS = [...CALL_OPTIONS, "onError"];

function expectName(name: unknown): string {
  if (typeof name !== "string") throw new InputError("The name of a collection or key must be a string.");
  return name;
}

/** What `use` needs of another ruleset. */
type InternalsOf = (rules: unknown) => { restore(snapshot: unknown): Engine };

/** Checks what callers give, copies all that goes in or out, and keeps listeners away from a half-made change. */
export class LiveSession implements Session {
  #engine: Engine;
  readonly #internalsOf: InternalsOf;
  readonly #listeners = new Listeners();
  /** The check that each watch makes after a `fire`, and the means to put its question to an engine. */
  readonly #watches = new Map<() => void, (engine: Engine) => Question>();
  #busy = false;

  constructor(engine: Engine, internalsOf: InternalsOf) {
    this.#engine = engine;
    this.#internalsOf = internalsOf;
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

  #ask({ ask }: Question, query: Query | undefined): unknown {
    const params = this.#paramsOf(query);
    return this.#read(() => ask(params));
  }

  #admit(key: string, value: unknown, isFact: boolean): unknown {
    return this.#engine.program.settings.admitChange?.(key, value, isFact) ?? value;
  }

  /** The listeners hear of the derived facts that differ, once the new engine has worked its own out. */
  #moveTo(engine: Engine): void {
    this.#engine.dropNetwork();
    engine.store.observer = this.#engine.store.observer;
    this.#engine = engine;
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
    const admitted = values.map((value) => this.#admit(collection, value, true));
    return this.#call(() => admitted.map((value) => store.insert(collection, value)));
  }

  update(id: number, fields: object): boolean {
    const { store } = this.#engine;
    const changes = expectObject(unfolded(this.#takeIn("The fields", fields)), "The fields");
    return this.#call(() => {
      const fact = this.#stated(id);
      if (!fact) return false;
      const collection = fact.collection as string;
      store.expectWritable(collection);
      store.replace(fact, this.#admit(collection, store.merged(fact, changes), true));
      return true;
    });
  }

  retract(id: number): boolean {
    return this.#call(() => {
      const fact = this.#stated(id);
      if (fact) this.#engine.store.retract(fact);
      return !!fact;
    });
  }

  set(key: string, value: unknown): void {
    expectUnreserved(key);
    this.#call(() =>
      this.#engine.store.set(expectName(key), this.#admit(key, this.#takeIn("The value", value), false)),
    );
  }

  fire(options?: FireOptions): FireResult {
    const [now, max = Infinity, onError] = reading("The options", () => {
      const { now, max, onError } = expectOptions(options, FIRE_OPTIONS);
      return [now, max, onError] as const;
    });
    if (!(max === Infinity || (Number.isInteger(max) && max >= 0)))
      throw new InputError('"max" must be a whole number, 0 or more.');
    if (onError !== undefined) expectFunction(onError);
    const run = new Run(givenTime(now, this.#engine.program.zone) ?? Date.now(), max, onError && []);
    let events: RuleEvent[] | undefined;
    try {
      while (!events) {
        try {
          this.#call(() => {
            this.#engine.run(() => this.#engine.fire(run));
            if (run.failures?.length) return;
            events = this.#engine.events.splice(0);
            for (const check of this.#watches.keys()) this.#listeners.later(check);
          });
        } finally {
          // They count as done, so a listener that throws must not keep them from the handler.
          for (const failure of run.failures?.splice(0) ?? []) onError?.(...failure);
        }
      }
      return { events, fired: run.fired, halted: run.halted };
    } catch (error) {
      // The caller never got these, so the next fire returns them.
      this.#engine.events = (events ?? []).concat(this.#engine.events);
      throw error;
    }
  }

  decide(name: string, query?: Query): unknown {
    return this.#ask(decisionQuestion(name, this.#engine), query);
  }

  resolve(name: string, query?: Query): Resolution {
    const decide = this.#engine.program.decision(name);
    const params = this.#paramsOf(query);
    return this.#read(() => resolution(name, decide, this.#engine.frame(params)));
  }

  query(condition: Condition, query?: Query): Match[] {
    return this.#ask(conditionQuestion(condition, this.#engine), query) as Match[];
  }

  inspect(): Inspection {
    return this.#read(() => answer("inspect", () => inspect(this.#engine), this.#engine.frame()) as Inspection);
  }

  facts(collection: string): Json[] {
    return this.#read(() => this.#engine.store.values(expectName(collection)).map(shown));
  }

  entries(collection: string): { id: number; fact: Json }[] {
    return this.#engine.store
      .stated(expectName(collection))
      .map(({ ordinal, value }) => ({ id: ordinal, fact: shown(value) }));
  }

  watch(subject: Condition, listener: (change: never) => void, query?: Query): () => void {
    expectFunction(listener);
    const fixed = { params: this.#paramsOf(query) };
    const watched = copy(subject);
    const questionFor = (engine: Engine): Question =>
      (typeof watched === "string" ? decisionQuestion : conditionQuestion)(watched as string, engine);
    let engine: Engine;
    let question: Question;
    let roots: Set<string> | null;
    let seen = NaN;
    let known: unknown;
    // Versions only grow, so their sum changes exactly when something that the question reads has.
    const version = (): number =>
      roots ? [...roots].reduce((sum, root) => sum + (engine.store.versions.get(root) ?? 0), 0) : NaN;
    const update = (): void => {
      if (engine !== this.#engine) {
        engine = this.#engine;
        question = questionFor(engine);
        roots = needsOf(engine.program.model, engine.program.reads)(question.subject).roots;
        seen = NaN;
      }
      if (seen === this.#read(version)) return;
      known = this.#ask(question, fixed);
      seen = version();
    };
    const check = (): void => {
      if (!this.#watches.has(check)) return;
      const previous = known;
      update();
      const news = known !== previous && question.news(previous, known);
      if (news) listener(news as never);
    };
    update();
    this.#watches.set(check, questionFor);
    return () => void this.#watches.delete(check);
  }

  on<Kind extends keyof SessionEvents>(kind: Kind, listener: (news: SessionEvents[Kind]) => void): () => void {
    this.#engine.store.observer = this.#listeners.observer;
    return this.#listeners.subscribe(kind, listener);
  }

  use(rules: unknown): void {
    this.#call(() => {
      const engine = this.#internalsOf(rules).restore(snapshotOf(this.#engine));
      // A watch that the new rules cannot answer refuses them, before anything has changed.
      for (const questionFor of this.#watches.values()) questionFor(engine);
      this.#moveTo(engine);
    });
  }

  reset(): void {
    this.#call(() => {
      const { program, ruleBase, clock, store } = this.#engine;
      for (const fact of store.facts.values()) store.retract(fact);
      this.#moveTo(new Engine(program, ruleBase, clock));
      // An id from before must not come to mean another fact.
      this.#engine.store.nextId = store.nextId;
    });
  }

  snapshot(): Snapshot {
    return this.#call(() => snapshotOf(this.#engine));
  }

  get nextDue(): number | null {
    return this.#engine.timeline().nextDue;
  }
}
