import { Heap } from "../../language/values/heap.js";
import type { Fact } from "../rete/facts.js";
import { Activation, type Actor } from "./agenda.js";
import { Derivation, type Deriver } from "./derivation.js";
import type { Store } from "./fact-store.js";
import type { Rulebook } from "./rule-base.js";

/** The rules of a session that are awake, with all that they have worked out from its store. */
export class Inference {
  readonly derivation: Derivation;
  /** The action rules whose matches may have changed. */
  readonly agenda = new Heap<Activation>((a, b) => a.actor.rank - b.actor.rank);
  readonly activations = new Map<Actor, Activation>();
  readonly #woken = new Set<unknown>();
  /** Rules to set up. That can reach a limit, so it waits for `rouse` and never interrupts a change to the store. */
  readonly #waking: (readonly (Deriver | Actor)[])[] = [];

  constructor(
    readonly store: Store,
    readonly rulebook: Rulebook,
    fired: Map<string, Fact[][]>,
    countFact: (rule: string) => void,
  ) {
    this.derivation = new Derivation(store, countFact, (collection, value) => {
      this.notice(collection, value);
      this.rouse();
    });
    for (const [id, matches] of fired) {
      const actor = rulebook.actors.get(id);
      if (actor) this.#activate(actor, matches);
    }
    this.wake(rulebook.triggers.always);
    for (const { collection, value } of store.facts.values()) this.notice(collection as string, value);
  }

  /** Wakes the rules that a new fact could make match. */
  notice(collection: string, value: unknown): void {
    this.rulebook.triggers.pull(collection, value, this.wake);
  }

  readonly wake = (rules: readonly (Deriver | Actor)[]): void => {
    if (!rules.length || this.#woken.has(rules)) return;
    this.#woken.add(rules);
    this.#waking.push(rules);
  };

  /** Sets up the rules that have been woken. */
  rouse(): void {
    if (!this.#waking.length) return;
    for (const rule of this.#waking.splice(0).flat()) {
      if ("collection" in rule) this.derivation.attach(rule);
      else if (!this.activations.has(rule)) this.#activate(rule, []);
    }
  }

  #activate(actor: Actor, fired: Fact[][]): void {
    this.activations.set(actor, new Activation(actor, this.store.workspace, this.agenda, fired));
  }
}
