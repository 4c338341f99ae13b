import type { Key } from "../../language/values/key.js";
import type { Frame, Holds } from "../evaluate/frame.js";
import type { KeyOf } from "../evaluate/join-keys.js";
import { type Sieve, type SieveNode, type SourceNode, sieveOf } from "./alpha.js";
import type { Memory } from "./beta-memory.js";
import type { Cell, Fact, FactList } from "./facts.js";
import { itemsOf } from "./lists.js";
import { load, move, type Token, TokenList } from "./tokens.js";
import type { Workspace } from "./working-memory.js";

/** The side of a node where facts come in. */
export interface Side {
  workspace: Workspace;
  sieve: Sieve | null;
  /** All the facts that could pair. */
  facts: FactList;
  /** The stamp of the last fact that the settled tokens have met. */
  seen: number;
  /** The stamp of the last fact that went while a token was tied to it. */
  lost: number;
}

/** Pairs tokens with the facts of a collection, hashed on both sides. Joins, negations and existence tests share it. */
export class Pairing {
  constructor(
    readonly source: SourceNode,
    readonly sieve: SieveNode | null,
    /** The keys of a token and of a fact, if there is an equality. */
    readonly keys: { left: KeyOf; right: KeyOf } | null,
    readonly test: Holds | null,
    readonly slot: number,
  ) {}

  open(memory: Memory, workspace: Workspace): void {
    const source = this.source(workspace);
    const sieve = this.sieve && sieveOf(this.sieve, workspace);
    source.readers.push(memory);
    memory.state = {
      workspace,
      sieve,
      facts: this.keys ? (sieve as Sieve).from : (sieve?.passed ?? source),
      seen: 0,
      lost: Infinity,
    } satisfies Side;
  }

  /** Loads a token into the frame, and gives its key. */
  keyOf(token: Token, frame: Frame): Key | undefined {
    if (this.keys || this.test) load(token, this.slot, frame.slots);
    return this.keys ? this.keys.left(frame) : null;
  }

  /** Whether a fact passes with the token that is loaded. */
  accepts(fact: Fact, frame: Frame): boolean {
    if (!this.test) return true;
    frame.slots[this.slot] = fact.value;
    return this.test(frame);
  }

  /** The first of the facts that have a token's key. The token is filed, to be found by those that come later. */
  candidates(memory: Memory, token: Token, key: Key | undefined): Cell | null {
    const { sieve, facts } = memory.state as Side;
    if (!this.keys) return facts.first;
    if (key === undefined) return null;
    if (memory.buckets) file(memory, token, key);
    return sieve?.buckets?.get(key)?.first ?? null;
  }

  /** Calls `meet` for each new fact with each settled token that has its key. One that needs no more leaves its bucket. */
  introduce(
    memory: Memory,
    frame: Frame,
    meet: (memory: Memory, token: Token, fact: Fact, frame: Frame) => boolean,
  ): void {
    const side = memory.state as Side;
    const { settled } = memory;
    const anySettled = settled.first || memory.buckets?.size;
    if (anySettled || memory.fresh.first) side.sieve?.catchUp(frame);
    for (let cell = anySettled ? side.facts.after(side.seen) : null; cell; cell = cell.next) {
      const tokens = this.keys ? this.#tokensFor(memory, cell.fact, frame) : settled;
      for (let token = tokens?.first; token; ) {
        if (this.test && token.position < 0) load(token, this.slot, frame.slots);
        // A token that is held back will meet every fact when its turn comes.
        const satisfied = token.position < 0 && meet(memory, token, cell.fact, frame);
        const { next } = token;
        if (satisfied && this.keys) move(token, settled);
        token = next;
      }
    }
    side.seen = side.workspace.stamp;
  }

  #tokensFor(memory: Memory, fact: Fact, frame: Frame): TokenList | undefined {
    if (!memory.buckets) {
      memory.buckets = new Map();
      for (const token of itemsOf(memory.settled)) {
        const key = this.keyOf(token, frame);
        if (key !== undefined) file(memory, token, key);
      }
    }
    frame.slots[this.slot] = fact.value;
    return memory.buckets.get(this.keys?.right(frame) as Key);
  }
}

function file(memory: Memory, token: Token, key: Key): void {
  const buckets = memory.buckets as Map<Key, TokenList>;
  // Out of its bucket first, since a bucket leaves the table with its last token.
  move(token, memory.settled);
  let bucket = buckets.get(key);
  if (!bucket) {
    bucket = new TokenList(memory, buckets, key);
    buckets.set(key, bucket);
  }
  move(token, bucket);
}
