import { divide, type Exact, Fraction, fromTerms, magnitude, multiply, termsOf, toNumber } from "./fraction.js";

/**
 * Whether a value that is not whole goes away from zero. `half` compares its fractional part with one half, and `whole`
 * is odd if its whole part is.
 */
export type Rounding = (half: number, negative: boolean, whole: number) => boolean;

export const halfAway: Rounding = (half) => half >= 0;
export const halfEven: Rounding = (half, _negative, whole) => half > 0 || (half === 0 && whole % 2 === 1);
export const downwards: Rounding = (_half, negative) => negative;
export const upwards: Rounding = (_half, negative) => !negative;

function roundWide(value: Exact, places: number, away: Rounding): Exact | null {
  const factor = 10n ** BigInt(Math.abs(places));
  const [up, down] = places < 0 ? [1n, factor] : [factor, 1n];
  const [numerator, denominator] = termsOf(value);
  const [top, bottom] = [magnitude(numerator) * up, denominator * down];
  const rest = top % bottom;
  let whole = top / bottom;
  if (rest && away(Number(2n * rest - bottom), numerator < 0n, Number(whole % 2n))) whole++;
  return fromTerms([(numerator < 0n ? -whole : whole) * down, up]);
}

/** A number and its spelling lie on the same side of every whole number and every half. */
export function roundNumber(value: number, away: Rounding): number {
  const size = Math.abs(value);
  const whole = Math.floor(size);
  const rounded = whole !== size && away(size - whole - 0.5, value < 0, whole) ? whole + 1 : whole;
  return value < 0 ? 0 - rounded : rounded;
}

/** Undefined where the value is beyond safe integers. */
function toWhole(value: Exact | null, away: Rounding): number | undefined {
  if (typeof value === "number") return roundNumber(value, away);
  if (typeof value?.numerator !== "number") return undefined;
  const { numerator } = value;
  const denominator = value.denominator as number;
  const rest = Math.abs(numerator) % denominator;
  const whole = (Math.abs(numerator) - rest) / denominator;
  const rounded = rest && away(2 * rest - denominator, numerator < 0, whole) ? whole + 1 : whole;
  return numerator < 0 ? 0 - rounded : rounded;
}

/** `places` is whole, from -15 to 15. */
export function round(value: Exact, places: number, away: Rounding): Exact | null {
  if (!places) return toWhole(value, away) ?? roundWide(value, 0, away);
  if (value instanceof Fraction && typeof value.numerator !== "number") return roundWide(value, places, away);
  // A power need not be exact on every engine, but a product of tens is.
  let factor = 10;
  for (let count = Math.abs(places); count > 1; count--) factor *= 10;
  const whole = toWhole(places < 0 ? divide(value, factor) : multiply(value, factor), away);
  if (whole === undefined) return roundWide(value, places, away);
  return places < 0 ? multiply(whole, factor) : divide(whole, factor);
}

/** The remainder, with the sign of the divisor. */
export function modulo(a: Exact, b: Exact): Exact | null {
  if (b === 0) return null;
  if (Number.isSafeInteger(a) && Number.isSafeInteger(b)) {
    const rest = (a as number) % (b as number);
    return rest && rest < 0 !== (b as number) < 0 ? rest + (b as number) : rest + 0;
  }
  const [[aTop, aBottom], [bTop, bBottom]] = [termsOf(a), termsOf(b)];
  const divisor = bTop * aBottom;
  return fromTerms([(((aTop * bBottom) % divisor) + divisor) % divisor, aBottom * bBottom]);
}

/** The value as a plain number, if it is whole and safe. */
export function safeInteger(value: unknown): number | null {
  if (!(value instanceof Fraction)) return Number.isSafeInteger(value) ? (value as number) : null;
  const { numerator, denominator } = value;
  return typeof numerator === "number" && !(numerator % (denominator as number)) ? toNumber(value) : null;
}
