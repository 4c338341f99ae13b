import { add, termsOf } from "./fraction.js";

/** No number is spelt with so many places. */
const PLACES = 340;
const ONE = 10n ** 340n;

function scaledUp(value: number): bigint {
  const [numerator, denominator] = termsOf(value);
  return (numerator * ONE) / denominator;
}

/** An exact sum of finite numbers, each counted as its shortest decimal spelling. */
export class DecimalSum {
  // The sum is that of these two. The second takes the numbers that would make the first a fraction.
  #short = 0;
  #rest = 0n;

  add(value: number): void {
    const sum = Math.abs(value) < 1e15 && add(this.#short, value);
    if (typeof sum === "number") this.#short = sum;
    else this.#rest += scaledUp(value);
  }

  /** The nearest number to the sum; null if it is beyond them all. */
  total(): number | null {
    const total = this.#rest ? +`${this.#rest + scaledUp(this.#short)}e-${PLACES}` + 0 : this.#short;
    return Number.isFinite(total) ? total : null;
  }
}

/** Rounded to the 15 digits on which engines and spreadsheets agree, unless it is whole. */
export const significant = (value: number): number => (Number.isInteger(value) ? value : +value.toPrecision(15)) || 0;

export const average = (total: number, count: number): number => significant(total / count);
