import { LimitError } from "../../language/values/errors.js";
import { copy } from "../../language/values/json.js";
import { file } from "../../language/values/maps.js";
import { equal } from "../../language/values/order.js";
import { quote } from "../../language/values/suggest.js";
import { Memory, type Node } from "./beta-memory.js";
import { Cell, Fact, type FactList, Source } from "./facts.js";
import { append, unlink } from "./lists.js";
import { removeUses, Token } from "./tokens.js";

export function tooManyMatches(rule: string, limit: number): LimitError {
  return new LimitError(`Rule ${quote(rule)} needs over ${limit} partial matches (limits.matches).`);
}

/** How many partial matches a part of a group counts as, since it takes the room of several. */
export const PART_WEIGHT = 4;

/** Puts a fact in one more list of the alpha network. */
export function enter(list: FactList, fact: Fact): void {
  const cell = new Cell(fact);
  cell.sibling = fact.sibling;
  fact.sibling = cell;
  append(list, cell);
}

/** Tells those who read a source that it has a new fact. */
export function announce(source: Source, fact: Fact): void {
  for (const reader of source.readers) reader.wake();
  for (const route of source.switches) route(fact);
}

/** The working memory of one call or session. A node gets its memory when it is first used. */
export class Workspace {
  /** By the id of the node. */
  readonly memories: unknown[] = [];
  readonly sources = new Map<string, Source>();
  /** How many tokens there are, with the weight of the parts of groups. */
  held = 0;
  /** The rule on whose behalf the network is working. */
  rule = "";
  stamp = 0;
  #watchers: Map<string, Memory[]> | undefined;
  #observed: Map<string, unknown> | undefined;

  constructor(
    readonly maxHeld: number,
    /** Gives the facts that a collection starts with. */
    readonly initial: (collection: string) => readonly unknown[] | null,
  ) {}

  hold(weight = 1): void {
    this.held += weight;
    if (this.held > this.maxHeld) throw tooManyMatches(this.rule, this.maxHeld);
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
    removeUses(fact);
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
    const memory = new Memory(node, parent, this);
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
    node.open?.(memory);
  }
}
