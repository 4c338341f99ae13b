// GrowthBook compares a hash with fractions in floating point. Here each fraction becomes the whole hash at which it
// is reached, so that nobody at an edge changes sides.

import { literalText } from "../../../language/formula/print.js";
import type { Condition, Scheme } from "../../../language/model/document.js";
import { FULL_HASHES, percentAt, variantAt } from "../../../language/model/rollouts.js";
import { allOf, not } from "../flags/combine.js";
import type { Part } from "../flags/part.js";
import { attribute } from "./conditions.js";
import type { Subject } from "./subject.js";

/** From a start up to an end, which is not included. */
export type Range = readonly [start: number, end: number];

/** The hashes that go to the variation with this index. */
export interface Share {
  index: number;
  hashes: Range;
}

export function rangeOf(part: Part, skipped = 0): Range {
  const [start, end] = part.members().slice(skipped);
  return end ? [start.number(), end.number()] : part.expected("a start and an end");
}

/** The ranges of an experiment that lists none. Weights that do not fit are replaced by equal ones. */
export function rangesFor(count: number, coverage: number, given: readonly number[]): Range[] {
  const total = given.reduce((sum, weight) => sum + weight, 0);
  const weights = given.length === count && total >= 0.99 && total <= 1.01 ? given : Array(count).fill(1 / count);
  let start = 0;
  return weights.map((weight) => {
    const range = [start, start + Math.min(Math.max(coverage, 0), 1) * weight] as const;
    start += weight;
    return range;
  });
}

const greatestDivisor = (a: number, b: number): number => (b ? greatestDivisor(b, a % b) : a);

/** One way of placing users: an attribute, a seed and a version of the hash. */
export class Buckets {
  readonly #full: number;

  private constructor(
    private readonly key: Subject,
    private readonly salt: string,
    private readonly scheme: Scheme,
  ) {
    this.#full = FULL_HASHES[scheme];
  }

  /** Undefined for a version that GrowthBook does not know, with which a rule applies to nobody. */
  static of(key: Part, salt: string, version: unknown): Buckets | undefined {
    if (version !== 1 && version !== 2) return undefined;
    return new Buckets(attribute([key.text("id")], key), salt, `growthbook-${version}`);
  }

  get #hashing(): { by: string; salt: string; scheme: Scheme } {
    return { by: this.key.fact, salt: this.salt, scheme: this.scheme };
  }

  /** GrowthBook takes an id of 0 for none. */
  get hasKey(): Condition {
    return not(this.key.test("eq", 0));
  }

  /** The first hash whose fraction is reached, or the number of hashes if there is none. */
  #edge(near: number, isReached = (fraction: number): boolean => fraction >= near): number {
    let hash = Math.min(Math.max(Math.floor(near * this.#full) - 1, 0), this.#full);
    while (hash < this.#full && !isReached(hash / this.#full)) hash++;
    return hash;
  }

  rollout(coverage: number): Condition {
    if (coverage <= 0) return false;
    const last = this.#edge(coverage, (fraction) => fraction > coverage) - 1;
    const rollout = coverage >= 1 ? 100 : percentAt(last, this.scheme) || coverage * 100;
    return allOf([this.hasKey, { rollout, ...this.#hashing }]);
  }

  /** Holds for some hashes. It needs `hasKey` beside it. */
  between([start, end]: Range): Condition {
    const bucket = `bucket(${this.key.formula}, ${literalText(this.salt)}, "${this.scheme}")`;
    return `${percentAt(start, this.scheme)} <= ${bucket} < ${percentAt(end, this.scheme)}`;
  }

  /** The hashes of each range, in order. Where ranges overlap, the first has them. */
  shares(ranges: readonly Range[]): Share[] {
    const spans = ranges.map((range) => range.map((fraction) => this.#edge(fraction)));
    const edges = [...new Set(spans.flat())].sort((a, b) => a - b);
    const shares: Share[] = [];
    for (const [place, end] of edges.slice(1).entries()) {
      const start = edges[place];
      const index = spans.findIndex(([from, to]) => from <= start && start < to);
      const continued = shares.at(-1)?.index === index ? shares.pop() : undefined;
      if (index >= 0) shares.push({ index, hashes: [continued?.hashes[0] ?? start, end] });
    }
    return shares;
  }

  /** The split that makes just these shares, if there is one. It needs `hasKey` beside it. */
  split(shares: readonly Share[]): { by: string; salt: string; scheme: Scheme; weights: number[] } | undefined {
    const sizes = shares.map(({ hashes: [start, end] }) => end - start);
    if (sizes.reduce((sum, size) => sum + size, 0) !== this.#full) return undefined;
    // Percentages, where they are whole.
    const unit = sizes.reduce(greatestDivisor, this.#full / 100);
    const weights = sizes.map((size) => size / unit);
    const isKept = ({ hashes: [start, end] }: Share, place: number): boolean =>
      [start, end - 1].every((hash) => variantAt(hash, weights, this.#full / unit, this.scheme) === place);
    return shares.every(isKept) ? { ...this.#hashing, weights } : undefined;
  }
}
