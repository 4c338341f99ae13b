import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import type { Frame, Holds } from "../evaluate/frame.js";
import type { KeyOf } from "../evaluate/join-keys.js";
import { addEntry, type Fact, FactList, FactSource, notifyReaders } from "./facts.js";
import type { WorkingMemory } from "./working-memory.js";

// The alpha network sorts facts by what they are alone: collection, then constants, then other tests, then join key.

export type SourceNode = (workingMemory: WorkingMemory) => FactSource;

/** Sorts a source's facts by the value at one path, with one hash lookup however many constants rules ask for. */
export interface SwitchNode {
  /** Adds a constant, while the network is being built. */
  branch(key: Key): SourceNode;
}

export function switchNode(id: number, parent: SourceNode, read: (value: unknown) => unknown): SwitchNode {
  const wanted = new Set<Key>();
  const sourceFor = (sources: Map<Key, FactSource>, key: Key): FactSource =>
    obtain(sources, key, () => new FactSource());

  function open(workingMemory: WorkingMemory): Map<Key, FactSource> {
    const sources = new Map<Key, FactSource>();
    const route = (fact: Fact): void => {
      const key = keyOf(read(fact.value));
      if (key === null || !wanted.has(key)) return;
      const source = sourceFor(sources, key);
      addEntry(source, fact);
      notifyReaders(source, fact);
    };
    const from = parent(workingMemory);
    for (let entry = from.first; entry; entry = entry.next) route(entry.fact);
    from.switches.push(route);
    return sources;
  }

  return {
    branch(key) {
      wanted.add(key);
      return (workingMemory) => {
        workingMemory.memories[id] ??= open(workingMemory);
        return sourceFor(workingMemory.memories[id] as Map<Key, FactSource>, key);
      };
    },
  };
}

/** Keeps the facts of a source or of a filter that pass its test, or all of them by their key. */
export interface AlphaNode {
  id: number;
  source: SourceNode;
  filter: AlphaNode | null;
  slot: number;
  /** A filter has a test, and an index has a key. */
  test: Holds | null;
  key: KeyOf | null;
}

/** The memory of a filter or an index. It takes in new facts only when it is asked. */
export class AlphaMemory {
  readonly passed = new FactList();
  readonly buckets: Map<Key, FactList> | null;
  /** The list that it reads. */
  readonly input: FactList;
  readonly #filter: AlphaMemory | null;
  #seen = 0;

  constructor(
    readonly node: AlphaNode,
    workingMemory: WorkingMemory,
  ) {
    this.#filter = node.filter && alphaMemoryOf(node.filter, workingMemory);
    this.input = this.#filter?.passed ?? node.source(workingMemory);
    this.buckets = node.key && new Map();
  }

  catchUp(frame: Frame): void {
    this.#filter?.catchUp(frame);
    const { slot, test, key } = this.node;
    const { buckets } = this;
    for (let entry = this.input.after(this.#seen); entry; entry = entry.next) {
      const { fact } = entry;
      this.#seen = fact.timeTag;
      frame.slots[slot] = fact.value;
      if (test?.(frame)) addEntry(this.passed, fact);
      const found = key?.(frame);
      if (found === undefined || !buckets) continue;
      let bucket = buckets.get(found);
      if (!bucket) {
        bucket = new FactList(buckets, found);
        buckets.set(found, bucket);
      }
      addEntry(bucket, fact);
    }
  }
}

export function alphaMemoryOf(node: AlphaNode, workingMemory: WorkingMemory): AlphaMemory {
  workingMemory.memories[node.id] ??= new AlphaMemory(node, workingMemory);
  return workingMemory.memories[node.id] as AlphaMemory;
}
