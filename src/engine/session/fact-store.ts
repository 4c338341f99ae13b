import type { Context } from "../../language/model/functions/context.js";
import { JOB, TIMEOUTS } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { plain } from "../../language/values/intake.js";
import { type Fields, isObject } from "../../language/values/json.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { appendTo } from "../../language/values/maps.js";
import { equal, sorted } from "../../language/values/order.js";
import { pathReader } from "../../language/values/path.js";
import { quote } from "../../language/values/suggest.js";
import { type Frame, factsOf, frameOf, refuseStated, STORE } from "../evaluate/frame.js";
import type { Program } from "../evaluate/program.js";
import { compareFacts, Fact } from "../rete/facts.js";
import { itemsOf } from "../rete/lists.js";
import { WorkingMemory } from "../rete/working-memory.js";
import type { Change, Observer } from "./observer.js";
import { Copier, unfolded } from "./stored.js";

/** The top-level keys that the engine keeps for itself. */
export const RESERVED = ["$previous", JOB, TIMEOUTS];

export function expectUnreserved(key: string): void {
  if (RESERVED.includes(key)) throw new InputError(`${key} is reserved.`);
}

/** What a session knows about one collection, besides the facts that the network holds. */
interface CollectionState {
  /** The input had it, so it reads as an empty array, and not as missing, while it has no facts. */
  given: boolean;
  size: number;
  /** Its facts' values in order, until the next change. */
  values: unknown[] | null;
  /** The ids of its facts by key, if it has one. A key has several only if a snapshot from before it had them. */
  keys?: { read(value: unknown): unknown; ids: Map<Key, number[]> };
}

/** The stated facts and the context of a session. Everything else can be worked out again from these. */
export class FactStore {
  /** What plain paths read: the context, and a getter for each collection that has been used. */
  readonly input: Fields = Object.create(null);
  /** In the order of their ids. */
  readonly facts = new Map<number, Fact>();
  readonly collections = new Map<string, CollectionState>();
  /** How many times each top-level key has changed. */
  readonly versions = new Map<string, number>();
  /** The results of named formulas stay in it until something that they read changes. */
  readonly context: Context | undefined;
  workingMemory: WorkingMemory;
  nextId = 1;
  observer: Observer | null = null;
  readonly copier: Copier;

  constructor(
    readonly program: Program,
    /** Told of each change to a stated fact. `before` is the fact that an update replaced. */
    readonly onChange: (change: Change, fact: Fact, before?: Fact) => void,
  ) {
    this.copier = new Copier(program.model);
    this.context = program.context();
    this.workingMemory = new WorkingMemory(program.settings.limits.matches, () => []);
    Object.defineProperty(this.input, STORE, { value: this });
  }

  /** A frame for what the store holds now. */
  frame(clock: number, params: unknown = null): Frame {
    return frameOf(this.input, params, clock, this.context);
  }

  isCollection(key: string): boolean {
    return key in this.program.model.collections || this.collections.has(key);
  }

  collection(name: string): CollectionState {
    let state = this.collections.get(name);
    if (state) return state;
    // A list in the context becomes a collection when a fact is inserted into it.
    const earlier = factsOf(plain(this.input[name]), name);
    const { key } = this.program.model.collections[name] ?? {};
    state = { given: !!earlier, size: 0, values: null, keys: key && { read: pathReader(key), ids: new Map() } };
    this.collections.set(name, state);
    const get = (): unknown[] | undefined => (state.size || state.given ? this.values(name) : undefined);
    Object.defineProperty(this.input, name, { get, enumerable: name !== TIMEOUTS });
    for (const value of earlier ?? []) this.insert(name, value);
    return state;
  }

  #factsIn(name: string): Fact[] {
    const source = this.workingMemory.sources.get(name);
    return source && name !== TIMEOUTS ? (itemsOf(source) as Fact[]) : [];
  }

  stated(name: string): Fact[] {
    return this.#factsIn(name)
      .filter(({ collection }) => collection !== null)
      .sort(compareFacts);
  }

  /** The values of a collection in order: stated facts, and then derived ones. */
  values(name: string): unknown[] {
    const state = this.collections.get(name);
    if (!state) return [];
    const valuesOf = (facts: Fact[]): unknown[] => facts.map(({ value }) => value);
    state.values ??= valuesOf(this.stated(name)).concat(
      sorted(valuesOf(this.#factsIn(name).filter(({ collection }) => collection === null))),
    );
    return state.values;
  }

  invalidate(key: string): void {
    this.versions.set(key, (this.versions.get(key) ?? 0) + 1);
    this.workingMemory.invalidate(key);
    if (this.context) this.program.formulas.forget(this.context, key);
  }

  /** Puts a stated or derived fact into the network. */
  add(name: string, fact: Fact): void {
    this.workingMemory.add(this.workingMemory.source(name), fact);
    this.#resize(name, fact, 1);
  }

  remove(name: string, fact: Fact): void {
    this.workingMemory.remove(fact);
    this.#resize(name, fact, -1);
  }

  #resize(name: string, fact: Fact, change: 1 | -1): void {
    this.observer?.count(name, fact, change);
    const state = this.collection(name);
    state.size += change;
    state.values = null;
    this.invalidate(name);
  }

  /** Refuses a collection in which callers cannot state facts. A snapshot may hold those of a machine. */
  expectWritable(name: string, restoring = false): void {
    const { derived, open, machine } = this.program.model.collections[name] ?? {};
    if (!restoring || name !== TIMEOUTS) expectUnreserved(name);
    if (machine && !restoring)
      throw new InputError(`${quote(name)} belongs to a machine, which only events can change.`);
    if (derived && !open) refuseStated(name);
    if (this.program.model.assigned.includes(name)) {
      throw new InputError(`${quote(name)} is assigned by rules, so it cannot be a collection.`);
    }
  }

  /** A fact from a snapshot comes with its id, and replaces nothing. */
  insert(name: string, value: unknown, id?: number): number {
    const { keys } = this.collection(name);
    const key = keys?.read(value) ?? null;
    const holder = keys && !id && this.withKey(name, key);
    if (holder) {
      this.replace(holder, value);
      this.onChange("renew", this.facts.get(holder.ordinal) as Fact);
      return holder.ordinal;
    }
    const fact = new Fact(value, id ?? this.nextId++, name);
    // A missing key is no key, except to a machine, for which it picks an instance like any other.
    if (keys && (key !== null || this.program.model.collections[name].machine))
      appendTo(keys.ids, keyOf(key), fact.ordinal);
    this.facts.set(fact.ordinal, fact);
    this.add(name, fact);
    this.onChange("insert", fact);
    return fact.ordinal;
  }

  /** A fact with these fields merged in. Throws if it cannot take them. */
  merged({ value, ordinal, collection }: Fact, fields: Fields): unknown {
    const refuse = (reason: string): InputError =>
      new InputError(`Fact ${ordinal} of ${quote(collection as string)} ${reason}.`);
    // Outside a session facts are not copied, and spreading an instance of a class would lose its getters.
    const known = (value as Fields).constructor === Object ? value : unfolded(this.copier.keep(value));
    if (!isObject(known)) throw refuse("is not an object, so it has no fields to update");
    const result = { ...known, ...fields };
    const { keys } = this.collection(collection as string);
    if (keys && !equal(keys.read(value), keys.read(result))) throw refuse("has a key, which an update cannot change");
    return result;
  }

  /** Gives a fact a new value. It keeps its id and its place, but is a new fact to every match. */
  replace(before: Fact, value: unknown): void {
    if (this.copier.isSame(before.value, value)) return;
    const name = before.collection as string;
    const fact = new Fact(value, before.ordinal, name);
    this.remove(name, before);
    this.facts.set(fact.ordinal, fact);
    this.add(name, fact);
    this.onChange("update", fact, before);
  }

  withKey(name: string, key: unknown): Fact | undefined {
    return this.facts.get(this.collections.get(name)?.keys?.ids.get(keyOf(key))?.at(-1) as number);
  }

  retract(fact: Fact): void {
    const { keys } = this.collection(fact.collection as string);
    if (keys) {
      const key = keyOf(keys.read(fact.value));
      const others = keys.ids.get(key)?.filter((id) => id !== fact.ordinal);
      if (others?.length) keys.ids.set(key, others);
      else keys.ids.delete(key);
    }
    this.facts.delete(fact.ordinal);
    this.remove(fact.collection as string, fact);
    this.onChange("retract", fact);
  }

  set(key: string, value: unknown): void {
    if (this.isCollection(key)) throw new InputError(`${quote(key)} is a collection: use insert, update and retract.`);
    this.input[key] = value;
    this.invalidate(key);
  }

  /** Starts the network again, with the stated facts alone. They keep their time tags, by which matches know them. */
  reset(): void {
    const { quota, initialFacts, timeTag } = this.workingMemory;
    for (const [name, state] of this.collections) {
      for (const fact of this.#factsIn(name)) this.#resize(name, fact, -1);
      state.size = 0;
    }
    this.workingMemory = new WorkingMemory(quota.limit, initialFacts);
    this.workingMemory.timeTag = timeTag;
    this.context?.results.fill(undefined);
    for (const fact of [...this.facts.values()].sort((a, b) => a.timeTag - b.timeTag)) {
      fact.nextOfFact = fact.lastDependent = null;
      this.add(fact.collection as string, fact);
    }
  }
}
