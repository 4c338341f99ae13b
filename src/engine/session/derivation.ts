import { Heap, type Ranked } from "../../language/values/heap.js";
import { obtain } from "../../language/values/maps.js";
import { ValueMap } from "../../language/values/value-map.js";
import { blame } from "../evaluate/blame.js";
import type { Evaluate, Frame } from "../evaluate/frame.js";
import type { BetaMemory } from "../rete/beta-memory.js";
import { Fact } from "../rete/facts.js";
import type { Sink } from "../rete/nodes/terminal.js";
import { chainOf, refresh } from "../rete/refresh.js";
import { loadSlots, type Token } from "../rete/tokens.js";
import type { Node } from "../rete/working-memory.js";
import type { FactStore } from "./fact-store.js";

/** One value of one rule's `derive`. */
export interface DerivationRule {
  rule: string;
  collection: string;
  node: Node;
  value: Evaluate;
  stratum: number;
  layer: number;
  recursive: boolean;
}

/** A value that is derived or stated in a derived collection. It is a derived fact while it is only derived. */
export class Conclusion {
  support = 0;
  stated = 0;
  fact: Fact | null = null;
  /**
   * The match that made it true, out of facts that were true before. While that stands, it cannot be resting on
   * itself. Null when this is not known, and then the loss of any match makes it unjustified.
   */
  justification: Token | null = null;

  constructor(
    readonly table: ConclusionTable,
    readonly value: unknown,
  ) {}
}

/** The conclusions of one collection. */
interface ConclusionTable {
  collection: string;
  /** The lowest layer of its stratum. */
  stratum: StratumQueue;
  conclusions: ValueMap<Conclusion>;
}

function conclusionIn(table: ConclusionTable, value: unknown): Conclusion {
  const conclusion = new Conclusion(table, value);
  return table.conclusions.add(conclusion) ?? conclusion;
}

/** The work that is waiting in one stratum, or in one layer of it. */
interface StratumQueue extends Ranked {
  index: number;
  /** Rules whose matches may have changed. */
  dirtyRules: { rule: string; chain: BetaMemory[] }[];
  /** Conclusions that may have to appear or go. */
  changed: Conclusion[];
}

/** Keeps the derived facts of a session true. */
export class TruthMaintenance {
  readonly tables = new Map<string, ConclusionTable>();
  /** How many derived facts there are. */
  size = 0;
  /** Conclusions that may now be held up only by facts that they themselves hold up. */
  readonly #unjustified: Conclusion[] = [];
  readonly #strata = new Map<number, StratumQueue>();
  readonly #waiting = new Heap<StratumQueue>((a, b) => a.index - b.index);

  constructor(
    readonly store: FactStore,
    /** Told of a new fact as soon as a rule concludes it, since one step can conclude millions. */
    readonly countFact: (rule: string) => void,
    /** Told of each derived fact when it appears. */
    readonly onDerived: (collection: string, value: unknown) => void,
  ) {}

  #queueAt(index: number): StratumQueue {
    return obtain(this.#strata, index, () => ({ index, dirtyRules: [], changed: [], heapIndex: -1 }));
  }

  #table({ collection, stratum }: DerivationRule): ConclusionTable {
    let table = this.tables.get(collection);
    if (table) return table;
    table = { collection, stratum: this.#queueAt(stratum), conclusions: new ValueMap(({ value }) => value) };
    this.tables.set(collection, table);
    for (const fact of this.store.stated(collection)) this.noteStated(fact, 1);
    return table;
  }

  /** A stated fact in an open collection takes the place of an equal derived one. */
  noteStated({ collection, value }: Fact, change: 1 | -1): void {
    const table = this.tables.get(collection as string);
    if (!table) return;
    const conclusion = conclusionIn(table, value);
    conclusion.stated += change;
    this.#queue(conclusion, table.stratum);
  }

  /** Brings every derived collection up to date, each after those that it depends on. */
  settle(frame: Frame): void {
    for (let queue = this.#waiting.top; queue; queue = this.#waiting.top) {
      // Delete and rederive: whatever is unjustified goes before anything is added, so that nothing new can rest on it.
      while (this.#unjustified.length) this.#setPresent(this.#unjustified.pop() as Conclusion, false);
      if (queue !== this.#waiting.top) continue;
      const next = queue.dirtyRules.pop();
      if (next) {
        this.store.workingMemory.quota.rule = next.rule;
        try {
          refresh(next.chain, frame);
        } catch (error) {
          throw blame(error, next.rule);
        }
      } else if (queue.changed.length) this.#reconcile(queue);
      else this.#waiting.delete(queue);
    }
  }

  #reconcile({ changed }: StratumQueue): void {
    while (changed.length && !this.#unjustified.length) {
      const conclusion = changed.pop() as Conclusion;
      const { support, stated, table } = conclusion;
      this.#setPresent(conclusion, support > 0 && !stated);
      if (!support && !stated) table.conclusions.delete(conclusion);
    }
  }

  #setPresent(conclusion: Conclusion, visible: boolean): void {
    const { fact } = conclusion;
    const { collection } = conclusion.table;
    if (visible && !fact) {
      conclusion.fact = new Fact(conclusion.value);
      this.size++;
      this.store.add(collection, conclusion.fact);
      this.onDerived(collection, conclusion.value);
    } else if (fact && !visible) {
      conclusion.fact = null;
      this.size--;
      this.store.remove(collection, fact);
    }
  }

  #queue(conclusion: Conclusion, queue: StratumQueue): void {
    queue.changed.push(conclusion);
    this.#waiting.add(queue);
  }

  /** Starts to follow a rule. */
  attach(derivation: DerivationRule): void {
    const { rule, node, value, recursive } = derivation;
    const table = this.#table(derivation);
    const stratum = this.#queueAt(derivation.stratum + derivation.layer);
    this.store.workingMemory.quota.rule = rule;
    const memory = this.store.workingMemory.betaMemoryOf(node);
    const work = { rule, chain: chainOf(memory) };
    const sink: Sink = {
      add: (match, frame) => {
        loadSlots(match, node.width, frame.slots);
        const result = value(frame);
        const conclusion = result === null ? undefined : conclusionIn(table, result);
        if (conclusion === match.state) return;
        sink.delete(match);
        match.state = conclusion;
        if (!conclusion) return;
        conclusion.support++;
        if (conclusion.fact) return;
        if (conclusion.support === 1 && !conclusion.stated) this.countFact(rule);
        conclusion.justification = match;
        this.#queue(conclusion, stratum);
      },
      delete: (match) => {
        const conclusion = match.state as Conclusion | undefined;
        if (!conclusion) return;
        conclusion.support--;
        if (conclusion.justification === match) conclusion.justification = null;
        if (recursive && !conclusion.justification) this.#unjustified.push(conclusion);
        this.#queue(conclusion, stratum);
      },
    };
    memory.state = sink;
    memory.onDirty = () => {
      stratum.dirtyRules.push(work);
      this.#waiting.add(stratum);
    };
    memory.onDirty();
  }
}
