import { Heap, type Ranked } from "../values/heap.js";
import { type Key, keyOf } from "../values/key.js";
import { obtain } from "../values/maps.js";
import { compare } from "../values/order.js";
import { average, DecimalSum } from "../values/sum.js";

/**
 * Keeps a result up to date as values come and go. `add` gives a receipt, never null, that `delete` takes back.
 * It is the least that the accumulator needs, since a session keeps one for each match.
 */
export interface Accumulator<Receipt = unknown> {
  /** `value` is never missing. `match` tells the order of two values. `min` and `max` give `pick` in its place. */
  add(value: unknown, match: unknown, pick: unknown): Receipt;
  delete(receipt: Receipt): void;
  result(): unknown;
}

export type MatchOrder = (a: unknown, b: unknown) => number;
export type Aggregator = (matchOrder: MatchOrder) => Accumulator;

/** The order of matches that are given by their numbers. */
export const byNumber: MatchOrder = (a, b) => (a as number) - (b as number);

interface Entry {
  value: unknown;
  match: unknown;
}

class Tally implements Accumulator {
  count = 0;

  add(): number {
    return this.count++;
  }

  delete(): void {
    this.count--;
  }

  result(): number {
    return this.count;
  }
}

class Total implements Accumulator<number | false> {
  readonly sum = new DecimalSum();
  count = 0;

  constructor(readonly mean: boolean) {}

  add(value: unknown): number | false {
    if (!Number.isFinite(value)) return false;
    this.sum.add(value as number);
    this.count++;
    return value as number;
  }

  delete(value: number | false): void {
    if (value === false) return;
    this.sum.add(-value);
    this.count--;
  }

  result(): number | null {
    const total = this.sum.total();
    if (!this.mean || total === null) return total;
    return this.count ? average(total, this.count) : null;
  }
}

interface Candidate extends Entry, Ranked {
  pick: unknown;
}

/** The least value, or with a `sign` of -1 the greatest. */
class Extreme implements Accumulator<Candidate> {
  readonly heap: Heap<Candidate>;

  constructor(sign: 1 | -1, matchOrder: MatchOrder) {
    this.heap = new Heap((a, b) => sign * compare(a.value, b.value) || matchOrder(a.match, b.match));
  }

  add(value: unknown, match: unknown, pick = value): Candidate {
    const candidate = { value, match, pick, heapIndex: -1 };
    this.heap.add(candidate);
    return candidate;
  }

  delete(candidate: Candidate): void {
    this.heap.delete(candidate);
  }

  result(): unknown {
    return this.heap.top?.pick ?? null;
  }
}

class Listing implements Accumulator<Entry> {
  readonly entries = new Set<Entry>();

  constructor(
    readonly finish: (values: unknown[]) => unknown,
    readonly matchOrder: MatchOrder,
  ) {}

  add(value: unknown, match: unknown): Entry {
    const entry = { value, match };
    this.entries.add(entry);
    return entry;
  }

  delete(entry: Entry): void {
    this.entries.delete(entry);
  }

  result(): unknown {
    return this.finish([...this.entries].sort((a, b) => this.matchOrder(a.match, b.match)).map(({ value }) => value));
  }
}

interface Kind {
  key: Key;
  value: unknown;
  count: number;
}

/** Counts each value, so that a change costs by how many differ, and not by how many there are. */
class Variety implements Accumulator<Kind> {
  readonly kinds = new Map<Key, Kind>();

  add(value: unknown): Kind {
    const key = keyOf(value);
    const kind = obtain(this.kinds, key, () => ({ key, value, count: 0 }));
    kind.count++;
    return kind;
  }

  delete(kind: Kind): void {
    if (!--kind.count) this.kinds.delete(kind.key);
  }

  result(): unknown[] {
    return [...this.kinds.values()].map(({ value }) => value).sort(compare);
  }
}

/** An aggregator that needs all the values, in match order. */
export function overList(finish: (values: unknown[]) => unknown): Aggregator {
  return (matchOrder) => new Listing(finish, matchOrder);
}

export const aggregates: Record<string, Aggregator> = {
  count: () => new Tally(),
  sum: () => new Total(false),
  avg: () => new Total(true),
  min: (matchOrder) => new Extreme(1, matchOrder),
  max: (matchOrder) => new Extreme(-1, matchOrder),
  collect: overList((values) => values),
  distinct: () => new Variety(),
};
