import { Heap, type Ranked } from "../../language/values/heap.js";
import { obtain } from "../../language/values/maps.js";
import { type Keyed, ValueMap } from "../../language/values/value-map.js";
import { blame } from "../evaluate/blame.js";
import type { Evaluate, Frame } from "../evaluate/frame.js";
import type { Memory } from "../rete/beta-memory.js";
import { Fact } from "../rete/facts.js";
import type { Sink } from "../rete/nodes/terminal.js";
import { chainOf, refresh } from "../rete/refresh.js";
import { load, type Token } from "../rete/tokens.js";
import type { Node } from "../rete/working-memory.js";
import type { Store } from "./fact-store.js";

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
export class Conclusion implements Keyed<Conclusion> {
  hash = 0;
  collision: Conclusion | undefined = undefined;
  support = 0;
  stated = 0;
  fact: Fact | null = null;
  /**
   * The match that made it true, out of facts that were true before. While that stands, it cannot be resting on
   * itself. Null when this is not known, and then the loss of any match puts it in doubt.
   */
  founder: Token | null = null;

  constructor(
    readonly table: Table,
    readonly value: unknown,
  ) {}
}

/** The conclusions of one collection. */
interface Table {
  collection: string;
  layer: Layer;
  conclusions: ValueMap<Conclusion>;
}

function conclusionIn(table: Table, value: unknown): Conclusion {
  return table.conclusions.obtain(value, () => new Conclusion(table, value));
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
  readonly tables = new Map<string, Table>();
  /** How many derived facts there are. */
  size = 0;
  readonly #layers = new Map<number, Layer>();
  readonly #waiting = new Heap<Layer>((a, b) => a.index - b.index);

  constructor(
    readonly store: Store,
    /** Told of a new fact as soon as a rule concludes it, since one step can conclude millions. */
    readonly countFact: (rule: string) => void,
    /** Told of each derived fact when it appears. */
    readonly onDerived: (collection: string, value: unknown) => void,
  ) {}

  #table({ collection, stratum: index, recursive }: Deriver): Table {
    let table = this.tables.get(collection);
    if (table) return table;
    const layer = obtain(this.#layers, index, () => ({
      index,
      recursive,
      awake: [],
      changed: [],
      doubted: [],
      position: -1,
    }));
    table = { collection, layer, conclusions: new ValueMap() };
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
    this.#queue(conclusion, table.layer.changed);
  }

  /** Brings every derived collection up to date, each after those that it depends on. */
  settle(frame: Frame): void {
    for (let layer = this.#waiting.top; layer; layer = this.#waiting.top) {
      const { awake, changed, doubted } = layer;
      // Whatever is in doubt goes before anything is added, so that nothing new can rest on it.
      for (let conclusion = doubted.pop(); conclusion; conclusion = doubted.pop()) this.#show(conclusion, false);
      const next = awake.pop();
      if (next) {
        this.store.workspace.quota.rule = next.rule;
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
      const { support, stated, table } = conclusion;
      this.#show(conclusion, support > 0 && !stated);
      if (!support && !stated) table.conclusions.delete(conclusion);
    }
  }

  #show(conclusion: Conclusion, visible: boolean): void {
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

  #queue(conclusion: Conclusion, list: Conclusion[]): void {
    list.push(conclusion);
    this.#waiting.add(conclusion.table.layer);
  }

  /** Starts to follow a rule. */
  attach(deriver: Deriver): void {
    const { rule, node, value } = deriver;
    const table = this.#table(deriver);
    const { layer } = table;
    this.store.workspace.quota.rule = rule;
    const memory = this.store.workspace.memory(node);
    const work = { rule, chain: chainOf(memory) };
    const sink: Sink = {
      add: (match, frame) => {
        load(match, node.width, frame.slots);
        const result = value(frame);
        const conclusion = result === null ? undefined : conclusionIn(table, result);
        if (conclusion === match.state) return;
        sink.delete(match);
        match.state = conclusion;
        if (!conclusion) return;
        conclusion.support++;
        if (conclusion.fact) return;
        if (conclusion.support === 1 && !conclusion.stated) this.countFact(rule);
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
