import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { engines } from "../../properties/engines.js";
import * as reference from "../../reference/index.js";
import { runs } from "../../support/runs.js";

const fact = fc.constantFrom("a", "b", "c.d");
const number = fc.nat(8);
const scalar = fc.oneof(number, fc.constantFrom("1", "x", "X", true));
const comparison = fc.oneof(
  fc.record({
    fact,
    op: fc.constantFrom("eq", "eq", "ne"),
    value: fc.oneof(scalar, fc.constant([1])),
    ignoreCase: fc.constantFrom(false, false, true),
  }),
  fc.record({ fact, op: fc.constantFrom("gt", "gte", "lt", "lte"), value: number }),
  fc.record({ fact, op: fc.constant("between"), value: fc.tuple(number, number).map((pair) => pair.sort()) }),
  fc.record({ fact, op: fc.constant("in"), value: fc.array(scalar, { maxLength: 5 }) }),
  fc.tuple(fact, fc.option(scalar)).map(([path, value]) => ({ logic: { "===": [value, { var: path }] } })),
);
const table = fc.array(fc.array(comparison, { maxLength: 4 }), { minLength: 12, maxLength: 150, size: "max" });
const datum = fc.oneof(scalar, fc.constantFrom(null, 2.5, [1]));
const input = fc.record({ a: datum, b: datum, c: fc.record({ d: datum }) });

test.each(engines)("$name: an index changes no answer", ({ compile }) => {
  const property = fc.property(table, fc.array(input, { minLength: 10 }), (conditions, inputs) => {
    const rules = conditions.map((when, value) => ({ when, value }));
    const document = {
      decisions: { first: { rules: rules.filter(({ when }) => when.length > 1) }, all: { mode: "collect", rules } },
    };
    const [actual, expected] = [compile(document), reference.compile(document)];
    for (const each of inputs) expect(actual.evaluate(each)).toEqual(expected.evaluate(each));
  });
  fc.assert(property, runs(60));
});

test.each([
  [
    "equalities",
    (n) => [
      { fact: "a", op: "eq", value: n % 100 },
      { fact: "b", op: "in", value: [Math.floor(n / 100), -1] },
    ],
  ],
  [
    "ranges",
    (n) => [
      { fact: "n", op: "gte", value: n },
      { fact: "n", op: "lt", value: n + 1 },
    ],
  ],
])("an input meets few of 10,000 rules of %s", (_, testsOf) => {
  let met = 0;
  const rules = Array.from({ length: 10_000 }, (_, n) => ({
    when: [{ logic: { meet: [] } }, ...testsOf(n)],
    value: n,
  }));
  const ruleset = compile({ decisions: { d: { mode: "collect", rules } } }, { functions: { meet: () => ++met } });
  expect(ruleset.decide("d", { a: 34, b: 12, n: 1234 })).toEqual([1234]);
  expect(met).toBeLessThan(30);
});
