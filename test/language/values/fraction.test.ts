import fc from "fast-check";
import { expect, test } from "vitest";
import {
  add,
  compareExact,
  divide,
  Fraction,
  multiply,
  subtract,
  termsOf,
  toNumber,
} from "../../../src/language/values/fraction.js";
import { power } from "../../../src/language/values/power.js";
import { downwards, halfAway, halfEven, modulo, round, upwards } from "../../../src/language/values/rounding.js";
import { Rational } from "../../reference/rationals.js";
import { runs } from "../../support/runs.js";

const signed = (sizes) => fc.tuple(sizes, fc.boolean()).map(([size, negative]) => (negative ? 0 - size : size));
const near = (centre) => fc.integer({ min: -40, max: 40 }).map((gap) => centre + gap);
const decimals = (digits) => fc.tuple(digits, fc.nat(16)).map(([whole, places]) => Number(`${whole}e-${places}`));
const edges = fc.oneof(...[2 ** 53, 2 ** 52, 1e15, 1e11, 94_906_266, 31_622_777].map(near));
const numbers = signed(
  fc.oneof(
    fc.nat(12),
    fc.nat(1_000_000).map((cents) => cents / 100),
    decimals(fc.nat(99_999)),
    edges,
    decimals(edges),
    fc.double({ min: 1e-20, max: 1e20, noNaN: true }),
  ),
);

const rational = (value) => (value === null ? null : new Rational(...termsOf(value)));
const OPERATIONS = [
  [add, "plus"],
  [subtract, "minus"],
  [multiply, "times"],
  [divide, "over"],
  [modulo, "mod"],
];

/** A value that a few operations have made, by the fast path and by plain fractions. */
const pairs = fc
  .tuple(numbers, fc.array(fc.tuple(fc.constantFrom(...OPERATIONS), numbers), { maxLength: 2 }))
  .map(([start, steps]) =>
    steps.reduce(
      ([fast, slow], [[run, method], operand]) =>
        operand === 0 ? [fast, slow] : [run(fast, operand), slow[method](Rational.of(operand))],
      [start, Rational.of(start)],
    ),
  );

test("arithmetic, order and the nearest number are those of plain fractions", () => {
  fc.assert(
    fc.property(pairs, pairs, ([a, slowA], [b, slowB]) => {
      expect(Math.sign(compareExact(a, b))).toBe(slowA.compare(slowB));
      for (const [run, method] of OPERATIONS) {
        const [fast, slow] = [run(a, b), slowA[method](slowB)];
        expect(rational(fast), method).toEqual(slow);
        if (fast !== null) expect(toNumber(fast), method).toBe(slow.toJSON());
      }
    }),
    runs(4000),
  );
});

test("rounding is that of plain fractions", () => {
  const halves = fc.nat(1e6).map((whole) => [whole / 1000, Rational.of(whole / 1000)]);
  fc.assert(
    fc.property(
      fc.oneof(pairs, halves),
      fc.oneof(fc.nat(2), fc.integer({ min: -15, max: 15 })),
      ([fast, slow], places) => {
        for (const [manner, away] of Object.entries({
          round: halfAway,
          roundEven: halfEven,
          floor: downwards,
          ceil: upwards,
        })) {
          const rounded = round(fast, places, away);
          expect(rational(rounded), manner).toEqual(slow.rounded(manner, places));
          expect(rounded).not.toBe(-0);
        }
      },
    ),
    runs(4000),
  );
});

test.each([
  ["halfway between two numbers, to the even one", 2n ** 53n + 1n, 1n, 2 ** 53],
  ["halfway, upwards to the even one", 2n ** 53n + 3n, 2n ** 53n, 1 + 2 ** -51],
  ["just past halfway", (2n ** 53n + 1n) * 10n ** 300n + 1n, 10n ** 300n, 2 ** 53 + 2],
  ["below the least number", 1n, 2n ** 1076n, 0],
  ["beyond the greatest", 10n ** 309n, 1n, null],
])("a fraction %s", (_, numerator, denominator, expected) => {
  expect(toNumber(new Fraction(numerator, denominator))).toBe(expected);
});

test("terms stay exact up to 10^400, and become the nearest number after that", () => {
  expect(termsOf(power(10, 400))).toEqual([10n ** 400n, 1n]);
  expect(power(10, 401)).toBe(null);
  expect(power(1.0001, 200)).toBe(1.02020031989393);
  expect(multiply(power(divide(10, 11), 380), power(divide(12, 13), 30))).toBeTypeOf("number");
  expect([power(-1, 1e300), power(0, 0), power(-8, 0.5)]).toEqual([1, 1, null]);
});
