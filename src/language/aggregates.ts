import { Heap, type Ranked } from "../values/heap.js";
import { unique } from "../values/key.js";
import { compare } from "../values/order.js";
import { average, DecimalSum } from "../values/sum.js";

/** What one match gives to an aggregate. `value` is never missing. */
export interface Entry extends Ranked {
  value: unknown;
  /** What `min` and `max` give, in place of the value, if this entry has the extreme. */
  pick: unknown;
  /** Whatever tells the engine the order of two entries. */
  match: unknown;
}

/** Keeps a result up to date as entries come and go. */
export interface Accumulator {
  add(entry: Entry): void;
  delete(entry: Entry): void;
  result(): unknown;
}

export type MatchOrder = (a: Entry, b: Entry) => number;
export type Aggregator = (matchOrder: MatchOrder) => Accumulator;

class Tally implements Accumulator {
  count = 0;

  add(): void {
    this.count++;
  }

  delete(): void {
    this.count--;
  }

  result(): number {
    return this.count;
  }
}

class Total implements Accumulator {
  readonly sum = new DecimalSum();
  count = 0;

  constructor(readonly mean: boolean) {}

  add({ value }: Entry): void {
    if (!Number.isFinite(value)) return;
    this.sum.add(value as number);
    this.count++;
  }

  delete({ value }: Entry): void {
    if (!Number.isFinite(value)) return;
    this.sum.remove(value as number);
    this.count--;
  }

  result(): number | null {
    if (!this.mean) return this.sum.total();
    return this.count ? average(this.sum.total(), this.count) : null;
  }
}

class Extreme extends Heap<Entry> implements Accumulator {
  result(): unknown {
    const { value = null, pick = value } = this.top ?? {};
    return pick;
  }
}

/** An aggregator that needs all the values, in match order. */
export function overList(finish: (values: unknown[]) => unknown): Aggregator {
  return (matchOrder) => {
    const entries = new Set<Entry>();
    return Object.assign(entries, { result: () => finish([...entries].sort(matchOrder).map(({ value }) => value)) });
  };
}

export const aggregates: Record<string, Aggregator> = {
  count: () => new Tally(),
  sum: () => new Total(false),
  avg: () => new Total(true),
  min: (matchOrder) => new Extreme((a, b) => compare(a.value, b.value) || matchOrder(a, b)),
  max: (matchOrder) => new Extreme((a, b) => compare(b.value, a.value) || matchOrder(a, b)),
  collect: overList((values) => values),
  distinct: overList((values) => unique(values).sort(compare)),
};
