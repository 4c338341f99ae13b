import { copy } from "../../language/values/json.js";
import { appendTo } from "../../language/values/maps.js";
import { equal } from "../../language/values/order.js";
import { MatchQuota } from "../evaluate/match-quota.js";
import { BetaMemory, type NodeBehaviour } from "./beta-memory.js";
import { type AlphaEntry, type Fact, FactSource, notifyReaders } from "./facts.js";
import { append, unlink } from "./lists.js";
import { Token } from "./tokens.js";

/** What a kind of node does, from the moment that a working memory first needs it. */
export interface NodeKind extends NodeBehaviour {
  /** Sets up a new beta memory, and connects it to those that feed it. */
  open?(memory: BetaMemory, workingMemory: WorkingMemory): void;
}

export interface Node extends NodeKind {
  id: number;
  parent: Node | null;
  /** How many names its tokens bind. */
  width: number;
  /** The roots of paths that it reads. When one changes, all its tokens are visited again. */
  watches: string[];
}

/** The working memory of one call or session. A node gets its memory when it is first used. */
export class WorkingMemory {
  /** By the id of the node. */
  readonly memories: unknown[] = [];
  readonly sources = new Map<string, FactSource>();
  readonly quota: MatchQuota;
  /** The time tag of the latest fact. */
  timeTag = 0;
  #watchers: Map<string, BetaMemory[]> | undefined;
  #observed: Map<string, unknown> | undefined;

  constructor(
    maxMatches: number,
    /** Gives the facts that a collection starts with. */
    readonly initialFacts: (collection: string) => readonly Fact[],
  ) {
    this.quota = new MatchQuota(maxMatches);
  }

  source(collection: string): FactSource {
    let source = this.sources.get(collection);
    if (!source) {
      const facts = this.initialFacts(collection);
      source = new FactSource();
      this.sources.set(collection, source);
      for (const fact of facts) this.add(source, fact);
    }
    return source;
  }

  add(source: FactSource, fact: Fact): void {
    fact.timeTag ||= ++this.timeTag;
    append(source, fact);
    notifyReaders(source, fact);
  }

  remove(fact: Fact): void {
    for (let entry: AlphaEntry | null = fact; entry; entry = entry.nextOfFact) unlink(entry);
    fact.nextOfFact = null;
    fact.removeDependents();
  }

  /** Says that what plain paths read under a root has changed. */
  invalidate(root: string): void {
    for (const memory of this.#watchers?.get(root) ?? []) {
      memory.contextChanged = true;
      memory.markDirty();
    }
  }

  /** Invalidates a root if its value is not what it was last time. */
  observe(root: string, value: unknown): void {
    this.#observed ??= new Map();
    if (this.#observed.has(root) && equal(this.#observed.get(root), value)) return;
    this.#observed.set(root, copy(value));
    this.invalidate(root);
  }

  betaMemoryOf(node: Node): BetaMemory {
    const missing: Node[] = [];
    for (let link: Node | null = node; link && !this.memories[link.id]; link = link.parent) missing.push(link);
    for (let link = missing.pop(); link; link = missing.pop()) this.#open(link);
    return this.memories[node.id] as BetaMemory;
  }

  #open(node: Node): void {
    const parent = node.parent && (this.memories[node.parent.id] as BetaMemory);
    const memory = new BetaMemory(node, parent, this.quota);
    this.memories[node.id] = memory;
    if (parent) {
      // A rule that comes late to a shared node starts with what the others have been given.
      for (const token of parent.successors[0]?.tokens() ?? []) new Token(memory.pending, token.parent, token.fact);
      parent.successors.push(memory);
      parent.invalidates.push(memory);
    }
    for (const root of node.watches) {
      this.#watchers ??= new Map();
      appendTo(this.#watchers, root, memory);
    }
    node.open?.(memory, this);
  }
}
