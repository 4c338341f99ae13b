import { copy } from "../../language/values/json.js";
import { file } from "../../language/values/maps.js";
import { equal } from "../../language/values/order.js";
import { MatchQuota } from "../evaluate/match-quota.js";
import type { Behaviour } from "./beta-memory.js";
import { Memory } from "./beta-memory.js";
import { announce, type Cell, Fact, Source } from "./facts.js";
import { append, unlink } from "./lists.js";
import { Token } from "./tokens.js";

/** What a kind of node does, from the moment that a working memory first needs it. */
export interface NodeKind extends Behaviour {
  /** Sets up a new beta memory, and connects it to those that feed it. */
  open?(memory: Memory, workspace: Workspace): void;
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
export class Workspace {
  /** By the id of the node. */
  readonly memories: unknown[] = [];
  readonly sources = new Map<string, Source>();
  readonly quota: MatchQuota;
  /** The stamp of the latest fact. */
  stamp = 0;
  #watchers: Map<string, Memory[]> | undefined;
  #observed: Map<string, unknown> | undefined;

  constructor(
    maxMatches: number,
    /** Gives the facts that a collection starts with. */
    readonly initial: (collection: string) => readonly unknown[] | null,
  ) {
    this.quota = new MatchQuota(maxMatches);
  }

  source(collection: string): Source {
    let source = this.sources.get(collection);
    if (!source) {
      const values = this.initial(collection) ?? [];
      source = new Source();
      this.sources.set(collection, source);
      for (let index = 0; index < values.length; index++) this.add(source, new Fact(values[index], index, collection));
    }
    return source;
  }

  add(source: Source, fact: Fact): void {
    fact.stamp ||= ++this.stamp;
    append(source, fact);
    announce(source, fact);
  }

  remove(fact: Fact): void {
    for (let cell: Cell | null = fact; cell; cell = cell.sibling) unlink(cell);
    fact.sibling = null;
    fact.removeDependents();
  }

  /** Says that what plain paths read under a root has changed. */
  touch(root: string): void {
    for (const memory of this.#watchers?.get(root) ?? []) {
      memory.stale = true;
      memory.wake();
    }
  }

  /** Touches a root if its value is not what it was last time. */
  observe(root: string, value: unknown): void {
    this.#observed ??= new Map();
    if (this.#observed.has(root) && equal(this.#observed.get(root), value)) return;
    this.#observed.set(root, copy(value));
    this.touch(root);
  }

  memory(node: Node): Memory {
    const missing: Node[] = [];
    for (let link: Node | null = node; link && !this.memories[link.id]; link = link.parent) missing.push(link);
    for (let link = missing.pop(); link; link = missing.pop()) this.#open(link);
    return this.memories[node.id] as Memory;
  }

  #open(node: Node): void {
    const parent = node.parent && (this.memories[node.parent.id] as Memory);
    const memory = new Memory(node, parent, this.quota);
    this.memories[node.id] = memory;
    if (parent) {
      // A rule that comes late to a shared node starts with what the others have been given.
      for (const token of parent.successors[0]?.tokens() ?? []) new Token(memory.fresh, token.parent, token.fact);
      parent.successors.push(memory);
      parent.dependents.push(memory);
    }
    for (const root of node.watches) {
      this.#watchers ??= new Map();
      file(this.#watchers, root, memory);
    }
    node.open?.(memory, this);
  }
}
