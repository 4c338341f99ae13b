import { type Interval, IntervalIndex } from "../../language/values/intervals.js";
import type { Key } from "../../language/values/key.js";
import type { Frame, Holds } from "../evaluate/frame.js";
import type { KeyOf } from "../evaluate/join-keys.js";
import { type AlphaMemory, type AlphaNode, alphaMemoryOf, type SourceNode } from "./alpha.js";
import type { BetaMemory } from "./beta-memory.js";
import type { AlphaEntry, Fact, FactList } from "./facts.js";
import { itemsOf } from "./lists.js";
import { loadSlots, moveToken, type Token, TokenList } from "./tokens.js";
import type { WorkingMemory } from "./working-memory.js";

/** The side of a node where facts come in. */
export interface RightInput {
  workingMemory: WorkingMemory;
  alphaMemory: AlphaMemory | null;
  /** All the facts that could pair. */
  facts: FactList;
  /** The time tag of the last fact that the visited tokens were paired with. */
  seenUpTo: number;
  /** The time tag of the last witness that went. Infinity until one does, so that the oldest is tried first. */
  lastRetractedWitness: number;
  /** Where there is a range: the indexes of the lists on each side, and how many tokens have been visited. */
  sorted?: { facts: IntervalIndex<AlphaEntry>; tokens: IntervalIndex<Token>; visits: number };
}

type Pair = (memory: BetaMemory, token: Token, fact: Fact, frame: Frame) => boolean;

/** Pairs tokens with the facts of a collection, hashed on both sides. Joins, negations and existence tests share it. */
export class HashJoin {
  constructor(
    readonly source: SourceNode,
    readonly alphaNode: AlphaNode | null,
    /** The keys of a token and of a fact, if there is an equality. */
    readonly keys: { left: KeyOf; right: KeyOf } | null,
    readonly test: Holds | null,
    readonly slot: number,
    /** Those of a token and of a fact, if there is a range. */
    readonly intervals?: Record<"left" | "right", (frame: Frame) => Interval>,
  ) {}

  open(memory: BetaMemory, workingMemory: WorkingMemory): void {
    const source = this.source(workingMemory);
    const alphaMemory = this.alphaNode && alphaMemoryOf(this.alphaNode, workingMemory);
    source.readers.push(memory);
    memory.state = {
      workingMemory,
      alphaMemory,
      facts: this.keys ? (alphaMemory as AlphaMemory).input : (alphaMemory?.passed ?? source),
      seenUpTo: 0,
      lastRetractedWitness: Infinity,
      sorted: this.intervals && { facts: new IntervalIndex(), tokens: new IntervalIndex(), visits: 0 },
    } satisfies RightInput;
  }

  /** Loads a token into the frame, and gives its key. */
  keyOf(token: Token, frame: Frame): Key | undefined {
    if (this.keys || this.test) loadSlots(token, this.slot, frame.slots);
    return this.keys ? this.keys.left(frame) : null;
  }

  /** Whether a fact passes with the token that is loaded. */
  accepts(fact: Fact, frame: Frame): boolean {
    if (!this.test) return true;
    frame.slots[this.slot] = fact.value;
    return this.test(frame);
  }

  /** The first of the facts that have a token's key. The token is filed, to be found by those that come later. */
  candidates(memory: BetaMemory, token: Token, key: Key | undefined): AlphaEntry | null {
    const { alphaMemory, facts, sorted } = memory.state as RightInput;
    if (sorted) sorted.visits++;
    if (!this.keys) return facts.first;
    if (key === undefined) return null;
    if (memory.buckets) addToBucket(memory, token, key);
    return alphaMemory?.buckets?.get(key)?.first ?? null;
  }

  /** Calls `pair` for the token that is loaded with the facts from `first` on. It says if the token needs no more. */
  leftActivate(memory: BetaMemory, token: Token, first: AlphaEntry | null, frame: Frame, pair: Pair): void {
    const { intervals } = this;
    const list = first?.list;
    const search =
      intervals &&
      list &&
      (memory.state as RightInput).sorted?.facts.of(
        list,
        list.last,
        () => itemsOf(list),
        ({ fact }) => this.#intervalOf(fact, frame),
      );
    if (search) search(intervals.left(frame), (entry) => !!entry.list && pair(memory, token, entry.fact, frame));
    else for (let entry = first; entry && !pair(memory, token, entry.fact, frame); ) entry = entry.next;
  }

  #intervalOf(fact: Fact, frame: Frame): Interval {
    frame.slots[this.slot] = fact.value;
    return this.intervals?.right(frame) as Interval;
  }

  /** The tokens of a list that may be in range of a fact. Undefined where they are better all tried. */
  #inRange({ sorted }: RightInput, tokens: TokenList, fact: Fact, frame: Frame): Token[] | undefined {
    const search = sorted?.tokens.of(
      tokens,
      sorted.visits,
      () => itemsOf(tokens),
      (token) => {
        loadSlots(token, this.slot, frame.slots);
        return this.intervals?.left(frame) as Interval;
      },
    );
    return search?.(this.#intervalOf(fact, frame)).filter(({ list }) => list === tokens);
  }

  /** Calls `pair` for each new fact with each visited token that has its key. It says if the token needs no more. */
  rightActivate(memory: BetaMemory, frame: Frame, pair: Pair): void {
    const right = memory.state as RightInput;
    const { visited } = memory;
    const anyVisited = visited.first || memory.buckets?.size;
    if (anyVisited || memory.pending.first) right.alphaMemory?.catchUp(frame);
    for (let entry = anyVisited ? right.facts.after(right.seenUpTo) : null; entry; entry = entry.next) {
      const tokens = this.keys ? this.#tokensFor(memory, entry.fact, frame) : visited;
      const some = tokens && right.sorted && this.#inRange(right, tokens, entry.fact, frame);
      for (let token = some ? some.pop() : tokens?.first; token; ) {
        if (this.test && token.heapIndex < 0) loadSlots(token, this.slot, frame.slots);
        // A token that is in a heap is deferred, and is paired with every fact when its turn comes.
        const satisfied = token.heapIndex < 0 && pair(memory, token, entry.fact, frame);
        const next: Token | null | undefined = some ? some.pop() : token.next;
        if (satisfied && this.keys) moveToken(token, visited);
        token = next;
      }
    }
    right.seenUpTo = right.workingMemory.timeTag;
  }

  #tokensFor(memory: BetaMemory, fact: Fact, frame: Frame): TokenList | undefined {
    if (!memory.buckets) {
      memory.buckets = new Map();
      for (const token of itemsOf(memory.visited)) {
        const key = this.keyOf(token, frame);
        if (key !== undefined) addToBucket(memory, token, key);
      }
    }
    frame.slots[this.slot] = fact.value;
    return memory.buckets.get(this.keys?.right(frame) as Key);
  }
}

function addToBucket(memory: BetaMemory, token: Token, key: Key): void {
  const buckets = memory.buckets as Map<Key, TokenList>;
  // Out of its bucket first, since a bucket leaves the table with its last token.
  moveToken(token, memory.visited);
  let bucket = buckets.get(key);
  if (!bucket) {
    bucket = new TokenList(memory, buckets, key);
    buckets.set(key, bucket);
  }
  moveToken(token, bucket);
}
