import { InputError } from "../../language/values/errors.js";
import { copy } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { suggest } from "../../language/values/suggest.js";
import type { Observer } from "./observer.js";
import { shown } from "./stored.js";
import type { SessionEvents } from "./types.js";

const KINDS = ["insert", "update", "retract", "derive", "underive", "fire", "emit"];

export function expectFunction(listener: unknown): void {
  if (typeof listener !== "function") throw new InputError("A listener must be a function.");
}

/** Calls listeners only once the call that caused their news is done, so that they can safely call back. */
export class Listeners {
  readonly #subscriptions = new Set<{ kind: string; listener: (news: never) => void }>();
  readonly #queue: (() => void)[] = [];
  #delivering = false;
  /** The derived facts that came or went since they were last up to date. Null until somebody listens for those. */
  #derived: Map<string, () => void> | null = null;

  readonly observer: Observer = {
    change: (change, { ordinal: id, collection, value }) =>
      this.#post(change, () => ({ collection, id, fact: shown(value) })),
    count: (collection, fact, change) => {
      if (!this.#derived || fact.collection !== null) return;
      const key = canonical([collection, fact.value]);
      const post = (): void =>
        this.#post(change > 0 ? "derive" : "underive", () => ({ collection, fact: shown(fact.value) }));
      // A fact that goes and comes back is no news.
      if (!this.#derived.delete(key)) this.#derived.set(key, post);
    },
    settled: () => {
      for (const post of this.#derived?.values() ?? []) post();
      this.#derived?.clear();
    },
    emit: (event) => this.#post("emit", () => ({ ...event, data: copy(event.data) })),
    fire: (rule, match) => this.#post("fire", () => ({ rule, match: shown(match) })),
  };

  subscribe(kind: keyof SessionEvents, listener: (news: never) => void): () => void {
    if (!KINDS.includes(kind)) throw new InputError(`A session has no such event. ${suggest(String(kind), KINDS)}`);
    expectFunction(listener);
    if (kind.endsWith("derive")) this.#derived ??= new Map();
    const subscription = { kind, listener };
    this.#subscriptions.add(subscription);
    return () => void this.#subscriptions.delete(subscription);
  }

  #post(kind: string, news: () => unknown): void {
    for (const subscription of this.#subscriptions) {
      if (subscription.kind !== kind) continue;
      this.later(() => this.#subscriptions.has(subscription) && subscription.listener(news() as never));
    }
  }

  later(delivery: () => void): void {
    this.#queue.push(delivery);
  }

  /** Delivers everything, whatever a listener throws, and adds what they threw to `errors`. */
  deliver(errors: unknown[]): void {
    if (this.#delivering) return;
    this.#delivering = true;
    for (const delivery of this.#queue) {
      try {
        delivery();
      } catch (error) {
        errors.push(error);
      }
    }
    this.#queue.length = 0;
    this.#delivering = false;
  }
}
