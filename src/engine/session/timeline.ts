import { TIMEOUTS } from "../../language/model/model.js";
import { Heap, type Ranked } from "../../language/values/heap.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { pathReader } from "../../language/values/path.js";
import { parseTime } from "../../language/values/time.js";
import type { Fact } from "../rete/facts.js";
import type { FactStore } from "./fact-store.js";
import type { Change } from "./observer.js";

interface Due extends Ranked {
  due: number;
  /** A timer's number, or the id of the fact that expires. It breaks ties. */
  order: number;
}

export interface Timer extends Due {
  collection: string;
  fact: unknown;
  /** Null if it has no name. */
  name: unknown;
}

interface Expiry extends Due {
  /** The clock of the first `fire` that saw the fact. */
  seen?: number;
}

export const earliestFirst = (a: Due, b: Due): number => a.due - b.due || a.order - b.order;

/** The timers of machines have names of their own, which no `cancel` of a rule can reach. */
const nameKey = (name: unknown, collection?: string): Key => keyOf([collection === TIMEOUTS, name]);

/** The delayed facts of a session, and the ends of those that expire. Each costs nothing until it falls due. */
export class Timeline {
  readonly timers = new Heap<Timer>(earliestFirst);
  /** By the id of the fact. */
  readonly expiries = new Map<number, Expiry>();
  readonly #expiryQueue = new Heap<Expiry>(earliestFirst);
  readonly #named = new Map<Key, Timer>();
  /** The ids of expiring facts that no `fire` has seen. */
  readonly #unseen = new Set<number>();
  #started = 0;

  constructor(readonly store: FactStore) {}

  get nextDue(): number | null {
    const due = Math.min(this.timers.top?.due ?? Infinity, this.#expiryQueue.top?.due ?? Infinity);
    return due < Infinity ? due : null;
  }

  start(due: number, collection: string, fact: unknown, name: unknown): void {
    this.cancel(name, collection);
    if (fact === null) return;
    const timer = { due, order: this.#started++, collection, fact, name, heapIndex: -1 };
    this.timers.add(timer);
    if (name !== null) this.#named.set(nameKey(name, collection), timer);
  }

  cancel(name: unknown, collection?: string): void {
    const key = nameKey(name, collection);
    const timer = this.#named.get(key);
    if (timer) this.timers.delete(timer);
    this.#named.delete(key);
  }

  /** Follows a change to a stated fact. An update keeps a life that the clock started, and an insertion does not. */
  note(change: Change, fact: Fact): void {
    const id = fact.ordinal;
    const earlier = this.expiries.get(id);
    if (earlier) this.#expiryQueue.delete(earlier);
    this.expiries.delete(id);
    this.#unseen.delete(id);
    if (change !== "retract") this.schedule(fact, change === "update" ? earlier?.seen : undefined);
  }

  schedule({ ordinal: id, collection, value }: Fact, seen: number | undefined): void {
    const { ttl, time, epoch } = this.store.program.model.collections[collection as string] ?? {};
    if (!ttl) return;
    const start = (time && parseTime(pathReader(time)(value), epoch, this.store.program.zone)) ?? seen;
    const expiry = this.expiries.get(id) ?? { due: 0, order: id, heapIndex: -1 };
    this.#expiryQueue.delete(expiry);
    this.expiries.set(id, Object.assign(expiry, { seen, due: (start ?? Infinity) + ttl }));
    this.#expiryQueue.add(expiry);
    if (seen === undefined) this.#unseen.add(id);
    else this.#unseen.delete(id);
  }

  /** Starts the lives of the facts that are new to `fire`. */
  startTtls(clock: number): void {
    if (this.#unseen.size) for (const id of this.#unseen) this.schedule(this.store.facts.get(id) as Fact, clock);
  }

  /** States the delayed facts that are due, and then drops the facts that have expired. */
  advance(clock: number): void {
    const { store, timers } = this;
    for (let timer = timers.top; timer && timer.due <= clock; timer = timers.top) {
      timers.delete(timer);
      this.cancel(timer.name, timer.collection);
      store.insert(timer.collection, timer.fact);
    }
    this.startTtls(clock);
    for (let expiry = this.#expiryQueue.top; expiry && expiry.due <= clock; expiry = this.#expiryQueue.top) {
      store.retract(store.facts.get(expiry.order) as Fact);
    }
  }
}
