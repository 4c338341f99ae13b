import { blame, type Evaluate, type Frame } from "../direct/frame.js";
import { Fact } from "../rete/facts.js";
import type { Memory, Node } from "../rete/memory.js";
import type { Sink } from "../rete/nodes/terminal.js";
import { chainOf, refresh } from "../rete/refresh.js";
import { load, type Token } from "../rete/tokens.js";
import { Heap, type Ranked } from "../values/heap.js";
import { type Key, keyOf } from "../values/key.js";
import { obtain } from "../values/maps.js";
import type { Store } from "./store.js";

/** One value of one rule's `derive`. */
export interface Deriver {
  rule: string;
  collection: string;
  node: Node;
  value: Evaluate;
  stratum: number;
  recursive: boolean;
}

/** A value that is derived or stated in a derived collection. It is a derived fact while it is only derived. */
export class Conclusion {
  support = 0;
  stated = 0;
  fact: Fact | null = null;
  /**
   * The match that made it true, out of facts that were true before. While that stands, it cannot be resting on
   * itself. Null when this is not known, and then the loss of any match puts it in doubt.
   */
  founder: Token | null = null;

  constructor(
    readonly layer: Layer,
    readonly collection: string,
    readonly key: Key,
    readonly value: unknown,
  ) {}
}

/** The work that is waiting in one stratum. */
interface Layer extends Ranked {
  index: number;
  recursive: boolean;
  /** Rules whose matches may have changed. */
  awake: { rule: string; chain: Memory[] }[];
  /** Conclusions that may have to appear or go. */
  changed: Conclusion[];
  /** Conclusions that may now be held up only by facts that they themselves hold up. */
  doubted: Conclusion[];
}

/** Keeps the derived facts of a session true. */
export class Derivation {
  readonly conclusions = new Map<string, Map<Key, Conclusion>>();
  readonly #layers = new Map<string, Layer>();
  readonly #waiting = new Heap<Layer>((a, b) => a.index - b.index);

  constructor(
    readonly store: Store,
    derivers: readonly Deriver[],
    /** Told of each fact that a rule makes. */
    readonly count: (rule: string) => void,
  ) {
    const byIndex = new Map<number, Layer>();
    for (const deriver of derivers) {
      const { collection, stratum: index, recursive } = deriver;
      const layer = obtain(byIndex, index, () => ({
        index,
        recursive,
        awake: [],
        changed: [],
        doubted: [],
        position: -1,
      }));
      const first = !this.#layers.has(collection);
      this.#layers.set(collection, layer);
      if (first) for (const fact of store.list(collection)) this.noteStated(fact, 1);
      this.#attach(deriver, layer);
    }
  }

  /** A stated fact in an open collection takes the place of an equal derived one. */
  noteStated({ collection, value }: Fact, change: 1 | -1): void {
    if (!this.#layers.has(collection as string)) return;
    const conclusion = this.#conclusion(collection as string, value);
    conclusion.stated += change;
    this.#queue(conclusion, conclusion.layer.changed);
  }

  /** Brings every derived collection up to date, each after those that it depends on. */
  settle(frame: Frame): void {
    for (let layer = this.#waiting.top; layer; layer = this.#waiting.top) {
      const { awake, changed, doubted } = layer;
      // Whatever is in doubt goes before anything is added, so that nothing new can rest on it.
      for (let conclusion = doubted.pop(); conclusion; conclusion = doubted.pop()) this.#show(conclusion, false);
      const next = awake.pop();
      if (next) {
        this.store.workspace.rule = next.rule;
        try {
          refresh(next.chain, frame);
        } catch (error) {
          throw blame(error, next.rule);
        }
      } else if (changed.length) this.#reconcile(layer);
      else this.#waiting.delete(layer);
    }
  }

  #reconcile({ changed, doubted }: Layer): void {
    while (changed.length && !doubted.length) {
      const conclusion = changed.pop() as Conclusion;
      const { support, stated, collection, key } = conclusion;
      this.#show(conclusion, support > 0 && !stated);
      const table = this.conclusions.get(collection);
      if (!support && !stated && table?.get(key) === conclusion) table.delete(key);
    }
  }

  #show(conclusion: Conclusion, visible: boolean): void {
    const { fact, collection } = conclusion;
    if (visible && !fact) {
      this.count(this.store.workspace.rule);
      conclusion.fact = new Fact(conclusion.value);
      this.store.add(collection, conclusion.fact);
    } else if (fact && !visible) {
      conclusion.fact = null;
      this.store.remove(collection, fact);
    }
  }

  #conclusion(collection: string, value: unknown): Conclusion {
    const key = keyOf(value);
    const table = obtain(this.conclusions, collection, () => new Map());
    return obtain(table, key, () => new Conclusion(this.#layers.get(collection) as Layer, collection, key, value));
  }

  #queue(conclusion: Conclusion, list: Conclusion[]): void {
    list.push(conclusion);
    this.#waiting.add(conclusion.layer);
  }

  #attach({ rule, collection, node, value }: Deriver, layer: Layer): void {
    const memory = this.store.workspace.memory(node);
    const work = { rule, chain: chainOf(memory) };
    const sink: Sink = {
      add: (match, frame) => {
        load(match, node.width, frame.slots);
        const result = value(frame);
        const conclusion = result === null ? undefined : this.#conclusion(collection, result);
        if (conclusion === match.state) return;
        sink.delete(match);
        match.state = conclusion;
        if (!conclusion) return;
        conclusion.support++;
        if (conclusion.fact) return;
        conclusion.founder = match;
        this.#queue(conclusion, layer.changed);
      },
      delete: (match) => {
        const conclusion = match.state as Conclusion | undefined;
        if (!conclusion) return;
        conclusion.support--;
        if (conclusion.founder === match) conclusion.founder = null;
        if (layer.recursive && !conclusion.founder) this.#queue(conclusion, layer.doubted);
        this.#queue(conclusion, layer.changed);
      },
    };
    memory.state = sink;
    memory.onWake = () => {
      layer.awake.push(work);
      this.#waiting.add(layer);
    };
    memory.onWake();
  }
}
