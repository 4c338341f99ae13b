import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import type { Frame, Holds } from "../evaluate/frame.js";
import type { KeyOf } from "../evaluate/join-keys.js";
import { announce, enter, type Fact, FactList, Source } from "./facts.js";
import type { Workspace } from "./working-memory.js";

// The alpha network sorts facts by what they are alone: collection, then constants, then other tests, then join key.

export type SourceNode = (workspace: Workspace) => Source;

/** Sorts a source's facts by the value at one path, with one hash lookup however many constants rules ask for. */
export interface SwitchNode {
  /** Adds a constant, while the network is being built. */
  branch(key: Key): SourceNode;
}

export function switchNode(id: number, parent: SourceNode, read: (value: unknown) => unknown): SwitchNode {
  const wanted = new Set<Key>();
  const sourceFor = (sources: Map<Key, Source>, key: Key): Source => obtain(sources, key, () => new Source());

  function open(workspace: Workspace): Map<Key, Source> {
    const sources = new Map<Key, Source>();
    const route = (fact: Fact): void => {
      const key = keyOf(read(fact.value));
      if (key === null || !wanted.has(key)) return;
      const source = sourceFor(sources, key);
      enter(source, fact);
      announce(source, fact);
    };
    const from = parent(workspace);
    for (let cell = from.first; cell; cell = cell.next) route(cell.fact);
    from.switches.push(route);
    return sources;
  }

  return {
    branch(key) {
      wanted.add(key);
      return (workspace) => {
        workspace.memories[id] ??= open(workspace);
        return sourceFor(workspace.memories[id] as Map<Key, Source>, key);
      };
    },
  };
}

/** Keeps the facts of a source or of another sieve that have a key, by that key. */
export interface SieveNode {
  id: number;
  source: SourceNode;
  filter: SieveNode | null;
  slot: number;
  /** A filter has a test, and an index has a key. */
  test: Holds | null;
  key: KeyOf | null;
}

/** The memory of a filter or an index. It takes in new facts only when it is asked. */
export class Sieve {
  readonly passed = new FactList();
  readonly buckets: Map<Key, FactList> | null;
  /** The list that it reads. */
  readonly from: FactList;
  readonly #filter: Sieve | null;
  #seen = 0;

  constructor(
    readonly node: SieveNode,
    workspace: Workspace,
  ) {
    this.#filter = node.filter && sieveOf(node.filter, workspace);
    this.from = this.#filter?.passed ?? node.source(workspace);
    this.buckets = node.key && new Map();
  }

  catchUp(frame: Frame): void {
    this.#filter?.catchUp(frame);
    const { slot, test, key } = this.node;
    const { buckets } = this;
    for (let cell = this.from.after(this.#seen); cell; cell = cell.next) {
      const { fact } = cell;
      this.#seen = fact.stamp;
      frame.slots[slot] = fact.value;
      if (test?.(frame)) enter(this.passed, fact);
      const found = key?.(frame);
      if (found === undefined || !buckets) continue;
      let bucket = buckets.get(found);
      if (!bucket) {
        bucket = new FactList(buckets, found);
        buckets.set(found, bucket);
      }
      enter(bucket, fact);
    }
  }
}

export function sieveOf(node: SieveNode, workspace: Workspace): Sieve {
  workspace.memories[node.id] ??= new Sieve(node, workspace);
  return workspace.memories[node.id] as Sieve;
}
