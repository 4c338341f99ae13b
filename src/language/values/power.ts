import {
  type Exact,
  fromTerms,
  isWithinBounds,
  lowestTerms,
  MAX_DIGITS,
  magnitude,
  type Terms,
  termsOf,
  toNumber,
} from "./fraction.js";
import { significant } from "./sum.js";

const approximate = (result: number): number | null => (Number.isFinite(result) ? significant(result) : null);

export function squareRoot(value: Exact): number | null {
  return approximate(Math.sqrt(toNumber(value) ?? Number.NaN));
}

/** Exact if the exponent is whole and the terms of the result stay within bounds. */
export function power(base: Exact, exponent: Exact): Exact | null {
  const [times, root] = lowestTerms(termsOf(exponent));
  if (root === 1n) {
    if (base === 0) return times < 0n ? null : +!times;
    const terms = lowestTerms(termsOf(base));
    const count = magnitude(times);
    // It has as many bits as the larger term.
    const bits = magnitude(terms[0]) | terms[1];
    if (bits === 1n) return count % 2n ? base : 1;
    // At least this many bits, and a digit has fewer than four.
    if (BigInt(bits.toString(2).length - 1) * count <= 4 * MAX_DIGITS) {
      const raised: Terms = [terms[0] ** count, terms[1] ** count];
      if (isWithinBounds(raised)) return fromTerms(times < 0n ? (raised.reverse() as Terms) : raised);
    }
  }
  return approximate((toNumber(base) ?? Number.NaN) ** (toNumber(exponent) ?? Number.NaN));
}
