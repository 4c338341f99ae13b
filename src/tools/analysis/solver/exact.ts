// The arithmetic of formulas, which rounds what grows too large. Here that would make a proof wrong, so it gives up.
import {
  add,
  compareExact,
  divide,
  type Exact,
  Fraction,
  lowestTerms,
  magnitude,
  multiply,
  subtract,
  termsOf,
} from "../../../language/values/fraction.js";
import { downwards, round, upwards } from "../../../language/values/rounding.js";
import { OutOfReach } from "./budget.js";

const LARGEST = 1e150;
const LARGEST_TERM = 10n ** 150n;

/** Formulas leave small fractions as they come, but a long run of steps would soon make them large. */
function reduced(numerator: number, denominator: number): Exact {
  let divisor = denominator;
  for (let rest = Math.abs(numerator); rest; ) [divisor, rest] = [rest, divisor % rest];
  return divisor === denominator ? numerator / divisor : new Fraction(numerator / divisor, denominator / divisor);
}

export function checked(value: Exact | null): Exact {
  if (typeof value === "number") {
    if (!value || (Math.abs(value) < LARGEST && Math.abs(value) > 1 / LARGEST)) return value;
  } else if (value) {
    const { numerator, denominator } = value;
    if (typeof numerator === "number") return reduced(numerator, denominator as number);
    if (magnitude(numerator) + (denominator as bigint) < LARGEST_TERM) return value;
  }
  throw new OutOfReach();
}

export const plus = (a: Exact, b: Exact): Exact => (b === 0 ? a : checked(add(a, b)));
export const minus = (a: Exact, b: Exact): Exact => (b === 0 ? a : checked(subtract(a, b)));
export const times = (a: Exact, b: Exact): Exact => (b === 1 ? a : a === 1 ? b : checked(multiply(a, b)));
export const over = (a: Exact, b: Exact): Exact => (b === 1 ? a : checked(divide(a, b)));
export const floorOf = (value: Exact): Exact => checked(round(value, 0, downwards));
export const ceilingOf = (value: Exact): Exact => checked(round(value, 0, upwards));
export const signOf = (value: Exact): number => Math.sign(compareExact(value, 0));

export function isWhole(value: Exact): boolean {
  return typeof value === "number" ? Number.isInteger(value) : !compareExact(value, floorOf(value));
}

/** Whether it can be spelt with a finite number of decimal places. */
export function isDecimal(value: Exact): boolean {
  return typeof value === "number" || 10n ** 200n % lowestTerms(termsOf(value))[1] === 0n;
}

/** Text that only equal values share. */
export function keyOfExact(value: Exact): string {
  if (typeof value === "number") return `${value}`;
  const [numerator, denominator] = lowestTerms(termsOf(value));
  const nearest = Number(numerator) / Number(denominator);
  return Number.isFinite(nearest) && !compareExact(nearest, value) ? `${nearest}` : `${numerator}/${denominator}`;
}
