import { Heap } from "../../language/values/heap.js";
import type { Fact } from "../rete/facts.js";
import { type Production, RuleActivations } from "./agenda.js";
import { type DerivationRule, TruthMaintenance } from "./derivation.js";
import type { FactStore } from "./fact-store.js";
import type { RuleBase } from "./rule-base.js";

/** The rules of a session that are linked into its network, with all that they have worked out from its store. */
export class Inference {
  readonly derivation: TruthMaintenance;
  /** The action rules that may be able to fire. One leaves when it is found to have no activation. */
  readonly agenda = new Heap<RuleActivations>((a, b) => a.production.rank - b.production.rank);
  readonly activations = new Map<Production, RuleActivations>();
  readonly #triggered = new Set<unknown>();
  /** Rules to link. That can reach a limit, so it waits for `linkTriggered` and never interrupts a change to the store. */
  readonly #unlinked: (readonly (DerivationRule | Production)[])[] = [];

  constructor(
    readonly store: FactStore,
    readonly ruleBase: RuleBase,
    fired: Map<string, Fact[][]>,
    countFact: (rule: string) => void,
  ) {
    this.derivation = new TruthMaintenance(store, countFact, (collection, value) => {
      this.noteFact(collection, value);
      this.linkTriggered();
    });
    for (const [id, matches] of fired) {
      const production = ruleBase.productions.get(id);
      if (production) this.#link(production, matches);
    }
    this.trigger(ruleBase.triggers.always);
    for (const { collection, value } of store.facts.values()) this.noteFact(collection as string, value);
  }

  /** Triggers the rules that a new fact could make match. */
  noteFact(collection: string, value: unknown): void {
    this.ruleBase.triggers.forFact(collection, value, this.trigger);
  }

  readonly trigger = (rules: readonly (DerivationRule | Production)[]): void => {
    if (!rules.length || this.#triggered.has(rules)) return;
    this.#triggered.add(rules);
    this.#unlinked.push(rules);
  };

  /** Gives the rules that have been triggered their memories. */
  linkTriggered(): void {
    if (!this.#unlinked.length) return;
    for (const rule of this.#unlinked.splice(0).flat()) {
      if ("collection" in rule) this.derivation.attach(rule);
      else if (!this.activations.has(rule)) this.#link(rule, []);
    }
  }

  #link(production: Production, fired: Fact[][]): void {
    this.activations.set(production, new RuleActivations(production, this.store.workingMemory, this.agenda, fired));
  }
}
