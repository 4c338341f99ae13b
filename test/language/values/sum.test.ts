import fc from "fast-check";
import { expect, test } from "vitest";
import { average, DecimalSum } from "../../../src/language/values/sum.js";
import { runs } from "../../support/runs.js";

function sumOf(values) {
  const sum = new DecimalSum();
  for (const value of values) sum.add(value);
  return sum;
}

function plainSum(values) {
  let total = 0n;
  for (const value of values) {
    const [mantissa, power] = value.toExponential().split("e");
    const places = mantissa.split(".")[1]?.length ?? 0;
    total += BigInt(mantissa.replace(".", "")) * 10n ** BigInt(400 + Number(power) - places);
  }
  const sum = Number(`${total}e-400`) + 0;
  return Number.isFinite(sum) ? sum : null;
}

const decimal = (digits) => fc.tuple(digits, fc.nat(7)).map(([whole, places]) => Number(`${whole}e-${places}`));
const everyday = decimal(fc.integer());
const large = decimal(fc.integer({ min: 9e14, max: 1.01e15 }));
const anything = fc.oneof(everyday, large, fc.maxSafeInteger(), fc.double({ noNaN: true, noDefaultInfinity: true }));

test.each([
  ["everyday", everyday],
  ["large", large],
  ["any", anything],
])("adds and removes %s numbers exactly", (_, number) => {
  const list = fc.array(number, { maxLength: 40, size: "max" });
  fc.assert(
    fc.property(list, list, (kept, removed) => {
      const sum = sumOf([...removed, ...kept]);
      expect(sum.total()).toBe(plainSum([...removed, ...kept]));
      for (const value of removed) sum.add(-value);
      expect(sum.total()).toBe(plainSum(kept));
    }),
    runs(300),
  );
});

test.each([
  [[], 0],
  [[-0], 0],
  [[0.1, 0.7], 0.8],
  [[1100.1, -1000.1], 100],
  [[1e308, 1e308, 0.1, -1e308, -1e308], 0.1],
  [[4.4e-323, -4e-323, -5e-324], 0],
])("the sum of %j is %d", (values, total) => expect(sumOf(values).total()).toBe(total));

test("an average has 15 digits unless it is whole", () => {
  expect(average(0.3, 3)).toBe(0.1);
  expect(average(2, 3)).toBe(0.666666666666667);
  expect(average(2 ** 53, 2)).toBe(2 ** 52);
  expect(average(-5e-324, 3)).toBe(0);
});
