// Exact arithmetic. A number stands for its shortest decimal spelling, so most results are plain numbers again, and
// only what no short decimal can spell becomes a Fraction. BigInt is for what overflows safe integers.

/** Both terms are safe integers, or both are BigInts in lowest terms. The denominator is positive. */
export class Fraction {
  constructor(
    readonly numerator: number | bigint,
    readonly denominator: number | bigint,
  ) {}
}

export type Exact = number | Fraction;
export type Terms = [numerator: bigint, denominator: bigint];

/** No two decimals of 15 digits are the same double, so one that converts to a number is its shortest spelling. */
const SHORT = 1e15;
const SAFE = Number.MAX_SAFE_INTEGER;
/** A fraction whose terms pass 10 to this power is replaced by the nearest number. */
export const MAX_DIGITS = 400;
const MAX_TERM = 10n ** 400n;

export function isExact(value: unknown): value is Exact {
  return typeof value === "number" ? Number.isFinite(value) : value instanceof Fraction;
}

/** Amounts of money and most rates are whole in these units, so each operation tries them first. */
const UNITS = 1e4;

/** How many of those units a value is, or NaN if it is not a whole number of them. */
function unitsOf(value: Exact): number {
  if (typeof value !== "number") return Number.NaN;
  // This is quicker than Math.round, and where the two differ the test fails for both.
  const units = Math.floor(value * UNITS + 0.5);
  return units / UNITS === value ? units : Number.NaN;
}

/** A safe integer that makes the value whole and keeps it safe, or 0 if there is none. */
function scaleOf(value: Exact): number {
  if (typeof value !== "number") return typeof value.denominator === "number" ? value.denominator : 0;
  if (Number.isSafeInteger(value)) return 1;
  for (let scale = 100; scale < SHORT; scale *= 100) {
    const scaled = Math.round(value * scale);
    if (!(Math.abs(scaled) < SHORT)) break;
    if (scaled / scale === value) return scale;
  }
  return 0;
}

/** The value times its own scale. */
function scaled(value: Exact, scale: number): number {
  if (!scale) return 0;
  return typeof value === "number" ? Math.round(value * scale) : (value.numerator as number);
}

/** The value of two safe integers, the second of them not zero. */
function ratio(numerator: number, denominator: number): Exact {
  if (denominator < 0) return ratio(-numerator, -denominator);
  const shifted = numerator * UNITS;
  const digits = Math.floor(shifted / denominator);
  const isShort = Math.abs(shifted) < SHORT && digits * denominator === shifted;
  // Adding zero turns -0 into 0.
  return isShort ? digits / UNITS + 0 : denominator === 1 ? numerator : new Fraction(numerator, denominator);
}

export function termsOf(value: Exact): Terms {
  const scale = scaleOf(value);
  if (scale) return [BigInt(scaled(value, scale)), BigInt(scale)];
  if (typeof value !== "number") return [value.numerator, value.denominator] as Terms;
  const [mantissa, power = 0] = `${value}`.split("e");
  const [whole, places = ""] = mantissa.split(".");
  const exponent = +power - places.length;
  const factor = 10n ** BigInt(Math.abs(exponent));
  return exponent < 0 ? [BigInt(whole + places), factor] : [BigInt(whole + places) * factor, 1n];
}

export const magnitude = (whole: bigint): bigint => (whole < 0n ? -whole : whole);

export function lowestTerms([numerator, denominator]: Terms): Terms {
  let divisor = magnitude(numerator);
  for (let rest = magnitude(denominator); rest; ) [divisor, rest] = [rest, divisor % rest];
  if (denominator < 0n) divisor = -divisor;
  return [numerator / divisor, denominator / divisor];
}

/** Works out digits down to the last that a point halfway between two numbers can have, so that it rounds once. */
function nearest(numerator: bigint, denominator: bigint): number {
  const places = Math.max(0, 64 + 4 * (denominator.toString(16).length - numerator.toString(16).length));
  const shifted = magnitude(numerator) * 10n ** BigInt(places);
  const size = +`${shifted / denominator}${shifted % denominator ? 1 : 0}e-${places + 1}`;
  return numerator < 0n ? 0 - size : size;
}

/** The nearest number, or null if the value is too large for one. */
export function toNumber(value: Exact): number | null {
  if (typeof value === "number") return value;
  const { numerator, denominator } = value;
  if (typeof numerator === "number") return numerator / (denominator as number);
  const number = nearest(numerator, denominator as bigint);
  return Number.isFinite(number) ? number : null;
}

export function isWithinBounds([numerator, denominator]: Terms): boolean {
  return magnitude(numerator) <= MAX_TERM && denominator <= MAX_TERM;
}

/** The value of two BigInts, the second of them not zero. */
export function fromTerms(given: Terms): Exact | null {
  const terms = lowestTerms(given);
  const [numerator, denominator] = terms;
  if (magnitude(numerator) <= SAFE && denominator <= SAFE) return ratio(Number(numerator), Number(denominator));
  const fraction = new Fraction(numerator, denominator);
  return isWithinBounds(terms) ? fraction : toNumber(fraction);
}

export function negate(value: Exact): Exact {
  return typeof value === "number" ? 0 - value : new Fraction(-value.numerator, value.denominator);
}

export function add(a: Exact, b: Exact): Exact | null {
  const left = unitsOf(a);
  const right = unitsOf(b);
  return Math.abs(left) + Math.abs(right) < SHORT ? (left + right) / UNITS : addScaled(a, b);
}

export function subtract(a: Exact, b: Exact): Exact | null {
  const left = unitsOf(a);
  const right = unitsOf(b);
  return Math.abs(left) + Math.abs(right) < SHORT ? (left - right) / UNITS : addScaled(a, negate(b));
}

function addScaled(a: Exact, b: Exact): Exact | null {
  const aScale = scaleOf(a);
  const bScale = scaleOf(b);
  const scale = aScale % bScale ? (bScale % aScale ? aScale * bScale : bScale) : aScale;
  const left = scaled(a, aScale) * (scale / aScale);
  const right = scaled(b, bScale) * (scale / bScale);
  if (scale <= SAFE && Math.abs(left) + Math.abs(right) <= SAFE) return ratio(left + right, scale);
  const [[aTop, aBottom], [bTop, bBottom]] = [termsOf(a), termsOf(b)];
  return fromTerms([aTop * bBottom + bTop * aBottom, aBottom * bBottom]);
}

export function multiply(a: Exact, b: Exact): Exact | null {
  const product = unitsOf(a) * unitsOf(b);
  return Math.abs(product) < SHORT ? product / (UNITS * UNITS) + 0 : multiplyScaled(a, b);
}

function multiplyScaled(a: Exact, b: Exact, inverts?: boolean): Exact | null {
  const aScale = scaleOf(a);
  const bScale = scaleOf(b);
  const top = scaled(a, aScale) * (inverts ? bScale : scaled(b, bScale));
  const bottom = aScale * (inverts ? scaled(b, bScale) : bScale);
  if (bottom && Math.abs(top) <= SAFE && Math.abs(bottom) <= SAFE) return ratio(top, bottom);
  const [[aTop, aBottom], terms] = [termsOf(a), termsOf(b)];
  if (inverts) terms.reverse();
  return fromTerms([aTop * terms[0], aBottom * terms[1]]);
}

export function divide(a: Exact, b: Exact): Exact | null {
  // Zero is always a plain number.
  if (b === 0) return null;
  const top = unitsOf(a);
  const bottom = unitsOf(b);
  return Math.abs(top) + Math.abs(bottom) < SHORT ? ratio(top, bottom) : multiplyScaled(a, b, true);
}

/** Negative, zero or positive. */
export function compareExact(a: Exact, b: Exact): number {
  return typeof a === "number" && typeof b === "number" ? a - b : compareFractions(a, b);
}

function compareFractions(a: Exact, b: Exact): number {
  // Rounding keeps order, so only a tie of the nearest numbers needs a closer look.
  const left = toNumber(a);
  const right = toNumber(b);
  if (left !== null && right !== null && left !== right) return left < right ? -1 : 1;
  const [[aTop, aBottom], [bTop, bBottom]] = [termsOf(a), termsOf(b)];
  return Math.sign(Number(aTop * bBottom - bTop * aBottom));
}
