import type { Accumulator } from "../../../language/model/aggregates.js";
import type { Key } from "../../../language/values/key.js";
import { equal } from "../../../language/values/order.js";
import type { Evaluate, Frame } from "../../evaluate/frame.js";
import { PARTITION_WEIGHT } from "../../evaluate/match-quota.js";
import type { BetaMemory } from "../beta-memory.js";
import { Fact } from "../facts.js";
import { chainOf, refresh } from "../refresh.js";
import { removeChildren, Token } from "../tokens.js";
import type { Node, NodeKind, WorkingMemory } from "../working-memory.js";

// A group of conditions runs as a subquery: a small network of its own, whose matches are folded into rows. It is
// tabled: evaluated once for each set of inputs. Its callers get one child for each row. See `folds.ts` for the folds.

/** The matches of an invocation that go into one row. */
export class Partition {
  size = 0;
  changed = false;
  row: Fact[] | null = null;

  constructor(
    readonly invocation: Invocation,
    readonly key: Key,
    /** The names that its matches have in common. */
    readonly bindings: Fact[],
    readonly accumulator: Accumulator | undefined,
  ) {
    invocation.subquery.memory.quota.hold(PARTITION_WEIGHT);
  }
}

export interface Fold {
  /** The names that decide which partition a match belongs to, if there is more than the whole. */
  partition?(token: Token, branch: number, frame: Frame): { key: Key; bindings: Fact[] };
  accumulate?(): Accumulator;
  /** What the match in the frame gives to the accumulator. */
  of?: Evaluate;
  /** What `min` and `max` give in place of that. */
  pick?: Evaluate;
  /** The row of a partition, or of the whole, or null. */
  row(partition: Partition, whole: boolean): Fact[] | null;
}

export interface SubqueryNode extends Node {
  start: Node;
  ends: Node[];
  fold: Fold;
  recursive: boolean;
}

const NO_NAMES: Fact[] = [];

/** One evaluation of a subquery. */
export class Invocation {
  /** Each caller has an auxiliary token that depends on this. */
  readonly handle = new Fact(this);
  readonly whole: Partition;
  partitions: Map<Key, Partition> | null = null;
  readonly root: Token;
  live = true;

  constructor(
    readonly subquery: Subquery,
    /** Undefined if it is not shared. */
    readonly key: Key | undefined,
    /** The values of the names from outside. */
    readonly slots: unknown[],
    /** The first token that asked for it, which is the only one if it is not shared. */
    readonly caller: Token,
  ) {
    const { fold } = subquery.node;
    this.whole = new Partition(this, null, NO_NAMES, fold.partition ? undefined : fold.accumulate?.());
    this.root = new Token(subquery.start.pending, null, null);
    this.root.state = this;
  }

  callers(): Token[] {
    const callers: Token[] = [];
    for (let link = this.handle.lastDependent; link; link = link.earlierDependent)
      callers.push((link as Token).parent as Token);
    return callers;
  }
}

/** Gives a caller its child for a row. Names before the last are held by auxiliary tokens in between. */
export function deliverRow(caller: Token, row: Fact[] | null): void {
  const memory = caller.list?.memory as BetaMemory | undefined;
  if (!row || !memory) return;
  let parent = caller;
  for (let index = 0; index < row.length - 1; index++) parent = new Token(memory.auxiliary, parent, row[index]);
  memory.emit(parent, row.at(-1) ?? null);
}

export function retractRow(partition: Partition): void {
  const { row } = partition;
  partition.row = null;
  if (row?.length) row[0].removeDependents();
  else if (row) partition.invocation.callers().forEach(removeChildren);
}

/** The invocations of one subquery in one working memory. */
export class Subquery {
  readonly node: SubqueryNode;
  readonly start: BetaMemory;
  readonly #chains: BetaMemory[][];
  readonly #invocations = new Map<Key | undefined, Invocation>();
  readonly #changed: Partition[] = [];

  constructor(
    readonly memory: BetaMemory,
    workingMemory: WorkingMemory,
  ) {
    this.node = memory.node as SubqueryNode;
    this.start = workingMemory.betaMemoryOf(this.node.start);
    this.#chains = this.node.ends.map((end) => chainOf(workingMemory.betaMemoryOf(end)));
    for (const chain of this.#chains) chain[chain.length - 1].invalidates.push(memory);
  }

  /** The invocation for these inputs, up to date. */
  acquire(key: Key | undefined, slots: unknown[], caller: Token, frame: Frame): Invocation {
    let invocation = this.#invocations.get(key);
    if (!invocation) {
      invocation = new Invocation(this, key, slots.slice(0, this.node.width), caller);
      if (key !== undefined) this.#invocations.set(key, invocation);
      // A new invocation concerns no other caller, so the news stops here.
      this.memory.dirty = true;
      this.start.markDirty();
      this.noteChange(invocation.whole);
      this.refresh(frame);
    }
    return invocation;
  }

  /** Discards an invocation unless it has callers. */
  release(invocation: Invocation): void {
    if (invocation.handle.lastDependent || !invocation.live) return;
    invocation.live = false;
    this.#invocations.delete(invocation.key);
    this.memory.quota.used -= (1 + (invocation.partitions?.size ?? 0)) * PARTITION_WEIGHT;
    invocation.root.remove();
  }

  noteChange(partition: Partition): void {
    if (!partition.changed) this.#changed.push(partition);
    partition.changed = true;
    this.memory.markDirty();
  }

  refresh(frame: Frame): void {
    if (!this.memory.dirty) return;
    for (const chain of this.#chains) refresh(chain, frame);
    for (let partition = this.#changed.pop(); partition; partition = this.#changed.pop()) {
      partition.changed = false;
      if (partition.invocation.live) this.#publish(partition);
    }
    this.memory.dirty = false;
  }

  #publish(partition: Partition): void {
    const { invocation, row: before } = partition;
    const row = this.node.fold.row(partition, partition === invocation.whole);
    if (!partition.size && partition !== invocation.whole) {
      invocation.partitions?.delete(partition.key);
      this.memory.quota.used -= PARTITION_WEIGHT;
    }
    if (row && before && (!partition.accumulator || equal(row.at(-1)?.value, before.at(-1)?.value))) return;
    retractRow(partition);
    partition.row = row;
    if (row && invocation.handle.lastDependent) for (const caller of invocation.callers()) deliverRow(caller, row);
  }
}

/** Stands for a subquery as a whole. It has no tokens. */
export const subquery: NodeKind = {
  visit() {},
  open(memory, workingMemory) {
    memory.state = new Subquery(memory, workingMemory);
  },
};
