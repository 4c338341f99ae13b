import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";

const found = (document) => lint(compile(document), document);
const places = (document) => found(document).map(({ code, pointer }) => `${code} ${pointer}`);
const codes = (document) => found(document).map(({ code }) => code);
const is = (fact, op, value) => ({ fact, op, value });
const gate = (when, rest) => ({ decisions: { d: { when } }, ...rest });
const list = (...conditions) => ({ decisions: { d: { rules: conditions.map((when, value) => ({ when, value })) } } });
const exampleIn = ({ message }) => JSON.parse(/\{.*\}/.exec(message)[0]);

test.each([
  [[is("t", "after", "2026-06-01"), is("t", "before", "2026-01-01")], true],
  [[is("t", "before", "2026-06-01"), is("t", "after", "2026-01-01")], false],
  [[is("born", "olderThan", "P21Y"), is("born", "within", "P18Y")], true],
  ["a + b > 10 and max(a, b) < 5", true],
  ["a + b > 10 and min(a, b) < 5", false],
  ["round(a) > 3 and a < 3.5", true],
  ["round(a) > 3 and a <= 3.5", false],
  ["a * b > 10 and a < 1", false],
  [[is("s", "in", ["ab", "b"]), is("s", "regex", "^c")], true],
  [[is("s", "in", ["ab", "c"]), is("s", "regex", "^c")], false],
  ["startsWith(s, 'ab') and not startsWith(s, 'a')", true],
])("%j never holds: %s", (when, never) => {
  expect(codes(gate(when))).toEqual(never ? ["never-holds"] : []);
});

test("values fit the schema, but may be missing whatever it requires", () => {
  const input = { required: ["n"], properties: { n: { type: "integer" } } };
  expect(codes(gate("17 < n < 18", { input }))).toEqual(["never-holds"]);
  expect(codes(gate("17 < n < 18"))).toEqual([]);
  expect(codes({ ...list("n < 18", "n >= 18", true), input })).toEqual([]);
});

test("a smaller rollout after a larger is shadowed only on the same salt", () => {
  const rollout = (percent, salt) => ({ rollout: percent, by: "id", salt });
  expect(places(list(rollout(20), rollout(10)))).toEqual(["shadowed /decisions/d/rules/1"]);
  expect(codes(list(rollout(10), rollout(20)))).toEqual([]);
  expect(codes(list(rollout(20, "a"), rollout(10, "b")))).toEqual([]);
});

test("a split that shares its rollout's salt loses a variant", () => {
  const variants = ["a", "b"].map((value) => ({ weight: 1, value }));
  const flag = (salt) => ({
    decisions: { d: { rules: [{ when: { rollout: 30, by: "id", salt }, split: { by: "id", salt: "s", variants } }] } },
  });
  expect(places(flag("s"))).toEqual(["lost-variant /decisions/d/rules/0/split/variants/1"]);
  expect(codes(flag("t"))).toEqual([]);
});

test("a test for a value that the other decision never gives", () => {
  const tier = { rules: [{ when: "spend > 5", value: "gold" }], default: "basic" };
  const reading = (when) => ({ decisions: { tier, d: { when } } });
  expect(places(reading({ any: ["vip", "$decision.tier == 'golden'"] }))).toEqual([
    "never-holds /decisions/d/when/any/1",
  ]);
  expect(codes(reading(is("$decision.tier", "in", ["gold", "silver"])))).toEqual(["never-holds"]);
  expect(codes(reading("$decision.tier == 'gold' and spend < 5"))).toEqual(["never-holds"]);
  expect(codes(reading("$decision.tier == 'basic'"))).toEqual([]);
});

test("a step into the clock", () => {
  expect(codes(gate(is("$now.hour", "gt", 8)))).toEqual(["field-of-clock"]);
});

test("a shadow is found from far away", () => {
  const many = Array.from({ length: 2000 }, (_, n) => `kind == 'k${n % 40}' and ${n} <= size < ${n + 1}`);
  expect(places(list(...many, "kind == 'k7' and size == 47.5"))).toEqual(["shadowed /decisions/d/rules/2000"]);
});

const table = (rows, more, decision) => ({
  decisions: {
    d: {
      table: {
        inputs: { Age: "age", Plan: "plan" },
        output: "Out",
        rows: [["Age", "Plan", "Out"], ...rows.map((row, out) => [...row, out])],
        ...more,
      },
      ...decision,
    },
  },
});

test("a gap comes with an input of the right types that no row matches", () => {
  const rows = [
    ["< 18", "-"],
    ["18..64", "a"],
    ["18..64", "not a"],
    [">= 65", "-"],
  ];
  const [gap, ...rest] = found(table(rows));
  expect([gap.code, rest]).toEqual(["gap", []]);
  expect(exampleIn(gap).age).toBeGreaterThan(64);
  expect(compile(table(rows)).decide("d", exampleIn(gap))).toBe(null);
  expect(codes(table(rows, {}, { default: null }))).toEqual([]);
  expect(
    codes({ ...table(rows), input: { properties: { age: { type: "integer" }, plan: { type: "string" } } } }),
  ).toEqual([]);
});

test("one missing row of many is found", () => {
  const rows = Array.from({ length: 600 }, (_, n) => [
    n < 3 ? "< 1" : n >= 597 ? ">= 199" : `[${Math.floor(n / 3)}..${Math.floor(n / 3) + 1})`,
    ["a", "b", "not a, b"][n % 3],
  ]);
  expect(codes(table(rows, { unique: true }))).toEqual([]);
  expect(found(table(rows.toSpliced(301, 1), { unique: true })).map(exampleIn)).toEqual([{ age: 100, plan: "b" }]);
});

test("rows of a unique table that overlap, or may", () => {
  const unique = (rows, more) => table(rows, { unique: true, ...more }, { default: 0 });
  expect(
    found(
      unique([
        ["<= 18", "a, b"],
        [">= 18", "b"],
      ]),
    ).map((each) => [each.code, exampleIn(each)]),
  ).toEqual([["overlap", { age: 18, plan: "b" }]]);
  const inputs = { Age: "age", Plan: "semver(plan, $cell)" };
  expect(
    places(
      unique(
        [
          ["-", ">=2.0.0"],
          ["-", "<2.0.0"],
        ],
        { inputs },
      ),
    ),
  ).toEqual(["unproved /decisions/d/table/unique"]);
});

const loan = (least, invariants) => ({
  constants: { adult: 18 },
  decisions: {
    approved: { when: `age >= ${least} and income > 3 * rent` },
    rate: { formula: "clamp(0.1 - income / 900000, 0.02, 0.08)" },
  },
  invariants,
});
const minors = { minors: { given: "age < $const.adult", must: "not $decision.approved" } };

test("an invariant is proved, or broken by an input", () => {
  expect(
    found(loan(18, { ...minors, capped: { given: "income >= 0", must: "0.02 <= $decision.rate <= 0.08" } })),
  ).toEqual([]);
  const [broken] = found(loan(17, minors));
  expect(broken).toMatchObject({ severity: "error", code: "broken-invariant", pointer: "/invariants/minors" });
  expect(exampleIn(broken).age).toBe(17);
  expect(compile(loan(17)).decide("approved", exampleIn(broken))).toBe(true);
});

test("an invariant beyond the analysis is searched, and is otherwise unproved", () => {
  const orders = (least) => ({ match: "orders", as: "o", where: `o.total > ${least}` });
  const about = (least) => ({
    decisions: { big: { when: orders(100) } },
    invariants: { i: { given: orders(least), must: "$decision.big" } },
  });
  expect(codes(about(200))).toEqual(["unproved"]);
  expect(codes(about(50))).toEqual(["broken-invariant"]);
});

test("a fault in an invariant is an error at its place", () => {
  expect(found(loan(18, { i: { must: ["true", "$decision.aproved"] } }))).toMatchObject([
    { severity: "error", code: "unknown-name", pointer: "/invariants/i/must/1" },
  ]);
});
