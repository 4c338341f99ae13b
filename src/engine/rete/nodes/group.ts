import type { Accumulator } from "../../../language/model/aggregates.js";
import type { Key } from "../../../language/values/key.js";
import { equal } from "../../../language/values/order.js";
import type { Evaluate, Frame } from "../../evaluate/frame.js";
import { PART_WEIGHT } from "../../evaluate/match-quota.js";
import type { Memory } from "../beta-memory.js";
import { Fact } from "../facts.js";
import { chainOf, refresh } from "../refresh.js";
import { Token, withdraw } from "../tokens.js";
import type { Node, NodeKind, Workspace } from "../working-memory.js";

// A group is a small network of its own, whose matches are folded into rows. It is evaluated once for each set of
// inputs, and the tokens that call it get one child for each row. `folds.ts` has the ways of folding.

/** The matches of an instance that go into one row. */
export class Part {
  size = 0;
  changed = false;
  row: Fact[] | null = null;

  constructor(
    readonly instance: Instance,
    readonly key: Key,
    /** The names that its matches have in common. */
    readonly bindings: Fact[],
    readonly accumulator: Accumulator | undefined,
  ) {
    instance.group.memory.quota.hold(PART_WEIGHT);
  }
}

export interface Fold {
  /** The names that decide which part a match belongs to, if there is more than the whole. */
  divide?(token: Token, branch: number, frame: Frame): { key: Key; bindings: Fact[] };
  accumulate?(): Accumulator;
  /** What the match in the frame gives to the accumulator. */
  of?: Evaluate;
  pick?: Evaluate;
  /** The row of a part, or of the whole, or null. */
  row(part: Part, whole: boolean): Fact[] | null;
}

export interface GroupNode extends Node {
  start: Node;
  ends: Node[];
  fold: Fold;
  fragile: boolean;
}

const NO_NAMES: Fact[] = [];

/** One evaluation of a group. */
export class Instance {
  /** Its uses are the ties of its callers. */
  readonly handle = new Fact(this);
  readonly whole: Part;
  parts: Map<Key, Part> | null = null;
  readonly root: Token;
  live = true;

  constructor(
    readonly group: Group,
    /** Undefined if it is not shared. */
    readonly key: Key | undefined,
    /** The values of the names from outside. */
    readonly slots: unknown[],
  ) {
    const { fold } = group.node;
    this.whole = new Part(this, null, NO_NAMES, fold.divide ? undefined : fold.accumulate?.());
    this.root = new Token(group.start.fresh, null, null);
    this.root.state = this;
  }

  callers(): Token[] {
    const callers: Token[] = [];
    for (let tie = this.handle.uses; tie; tie = tie.earlierUse) callers.push((tie as Token).parent as Token);
    return callers;
  }
}

/** Gives a caller its child for a row. Names before the last are held by ties in between. */
export function deliver(caller: Token, row: Fact[] | null): void {
  const memory = caller.list?.memory as Memory | undefined;
  if (!row || !memory) return;
  let parent = caller;
  for (let index = 0; index < row.length - 1; index++) parent = new Token(memory.ties, parent, row[index]);
  memory.emit(parent, row.at(-1) ?? null);
}

export function takeBack(part: Part): void {
  const { row } = part;
  part.row = null;
  if (row?.length) row[0].removeDependents();
  else if (row) part.instance.callers().forEach(withdraw);
}

/** The instances of one group in one workspace. */
export class Group {
  readonly node: GroupNode;
  readonly start: Memory;
  readonly #chains: Memory[][];
  readonly #instances = new Map<Key | undefined, Instance>();
  readonly #changed: Part[] = [];

  constructor(
    readonly memory: Memory,
    workspace: Workspace,
  ) {
    this.node = memory.node as GroupNode;
    this.start = workspace.memory(this.node.start);
    this.#chains = this.node.ends.map((end) => chainOf(workspace.memory(end)));
    for (const chain of this.#chains) chain[chain.length - 1].dependents.push(memory);
  }

  /** The instance for these inputs, up to date. */
  acquire(key: Key | undefined, slots: unknown[], frame: Frame): Instance {
    let instance = this.#instances.get(key);
    if (!instance) {
      instance = new Instance(this, key, slots.slice(0, this.node.width));
      if (key !== undefined) this.#instances.set(key, instance);
      // A new instance concerns no other caller, so the news stops here.
      this.memory.dirty = true;
      this.start.wake();
      this.note(instance.whole);
      this.refresh(frame);
    }
    return instance;
  }

  /** Discards an instance unless it has callers. */
  release(instance: Instance): void {
    if (instance.handle.uses || !instance.live) return;
    instance.live = false;
    this.#instances.delete(instance.key);
    this.memory.quota.held -= (1 + (instance.parts?.size ?? 0)) * PART_WEIGHT;
    instance.root.remove();
  }

  note(part: Part): void {
    if (!part.changed) this.#changed.push(part);
    part.changed = true;
    this.memory.wake();
  }

  refresh(frame: Frame): void {
    if (!this.memory.dirty) return;
    for (const chain of this.#chains) refresh(chain, frame);
    for (let part = this.#changed.pop(); part; part = this.#changed.pop()) {
      part.changed = false;
      if (part.instance.live) this.#publish(part);
    }
    this.memory.dirty = false;
  }

  #publish(part: Part): void {
    const { instance, row: before } = part;
    const row = this.node.fold.row(part, part === instance.whole);
    if (!part.size && part !== instance.whole) {
      instance.parts?.delete(part.key);
      this.memory.quota.held -= PART_WEIGHT;
    }
    if (row && before && (!part.accumulator || equal(row.at(-1)?.value, before.at(-1)?.value))) return;
    takeBack(part);
    part.row = row;
    if (row && instance.handle.uses) for (const caller of instance.callers()) deliver(caller, row);
  }
}

/** Stands for a group as a whole. It has no tokens. */
export const group: NodeKind = {
  visit() {},
  open(memory, workspace) {
    memory.state = new Group(memory, workspace);
  },
};
