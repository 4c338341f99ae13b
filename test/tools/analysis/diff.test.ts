import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { diffOf } from "../../../src/tools/diff/index.js";

const time = Date.parse("2026-03-01T00:00:00Z");
const effectOf = (before, after, isFixed = false) =>
  diffOf({ before: compile(before), after: compile(after) }, [], { time, isFixed }).effects.find(
    ({ name }) => name === "d",
  );
const gate = (when, rest) => ({ decisions: { d: { when } }, ...rest });
const amount = (formula, rest) => ({ decisions: { d: { formula } }, ...rest });
const is = (fact, op, value) => ({ fact, op, value });

test.each([
  ["max(0, a - b)", "a - min(a, b) + 0", "same"],
  ["round(a * 0.3)", "round(3 * a / 10)", "same"],
  ["round(a / 2)", "floor(a / 2 + 0.5)", "differs"],
  ["ceil(a)", "-floor(-a)", "same"],
  ["marginal({0: 0, 10: 0.2}, a)", "0.2 * max(0, a - 10)", "same"],
  ["bracket({0: 1, 10: 2}, a)", "if a < 0 then null else if a <= 10 then 1 else 2", "differs"],
  ["a * b", "b * a", "same"],
  ["a * b > 100", "a * b > 101", "differs"],
  ["a * (b * c)", "a * b * c", "unknown"],
  ["not (a < 18)", "a >= 18", "same"],
  ["age(born) >= 18", "age(born) > 17", "same"],
  ["age(born) >= 18", "age(born) >= 19", "differs"],
  ["days(a, b) > 30", "days(a, b) >= 30", "differs"],
  ["lower(s) == 'a'", "s == 'a'", "differs"],
])("%s and %s: %s", (before, after, verdict) => {
  expect(effectOf(amount(before), amount(after)).verdict).toBe(verdict);
});

test("missing values count, unless the schema requires them", () => {
  const [before, after] = [{ not: is("age", "lt", 18) }, is("age", "gte", 18)];
  expect(effectOf(gate(before), gate(after)).examples).toMatchObject([{ input: {} }]);
  const input = { required: ["age"], properties: { age: { type: "number" } } };
  expect(effectOf(gate(before, { input }), gate(after, { input })).verdict).toBe("same");
});

test("an example fits the schema", () => {
  const input = {
    required: ["name", "n"],
    properties: { name: { type: "string", minLength: 1 }, n: { type: "integer", multipleOf: 5 } },
  };
  expect(effectOf(gate("n > 11", { input }), gate("n > 14", { input })).verdict).toBe("same");
  expect(effectOf(gate("n > 11", { input }), gate("n > 15", { input })).examples).toMatchObject([
    { input: { n: 15, name: expect.any(String) } },
  ]);
});

test("a change to next year's rates differs, unless the clock is fixed", () => {
  const [before, after] = [2, 3].map((rate) =>
    amount("asOf($const.rates) * n", { constants: { rates: { "2026-01-01": 1, "2027-01-01": rate } } }),
  );
  expect(effectOf(before, after)).toMatchObject({
    verdict: "differs",
    examples: [{ now: "2027-01-01T00:00:00.000Z" }],
  });
  expect(effectOf(before, after, true).verdict).toBe("same");
});

test("a fraction is rounded as it leaves a decision", () => {
  const through = { decisions: { third: { formula: "n / 3" }, d: { formula: "$decision.third * 3" } } };
  expect(effectOf(amount("n * 1"), through).verdict).not.toBe("same");
});

test("a pattern that has not changed is the same in both, and one whose constant has is not", () => {
  const orders = { match: "orders", as: "o", where: "o.total > $const.least" };
  const version = (test, least) => gate([orders, test], { constants: { least } });
  expect(effectOf(version("1 <= n <= 2", 5), version(is("n", "between", [1, 2]), 5)).verdict).toBe("same");
  expect(effectOf(version("on", 5), version("on", 6)).verdict).toBe("differs");
});

test.each([
  [["age >= 18", "licence == 'full'"], ["age >= 21", "licence == 'full'"], '18 <= age < 21 and licence == "full"'],
  ["country in ['DE']", "country in ['DE', 'AT', 'CH']", /^country in \["(AT", "CH|CH", "AT)"\]$/],
  [{ rollout: 10, by: "id", salt: "s" }, { rollout: 20, by: "id", salt: "s" }, '10 <= bucket(id, "s") < 20'],
  ["endsWith(email, '@a.b') and n > 1", "endsWith(email, '@a.b') and n >= 1", 'endsWith(email, "@a.b") and n == 1'],
  ["start >= '2026-01-01'", "start >= '2026-02-01'", '"2026-01-01" <= start < "2026-02-01"'],
])("who is affected when %j becomes %j", (before, after, condition) => {
  expect(effectOf(gate(before), gate(after)).condition).toEqual(
    typeof condition === "string" ? condition : expect.stringMatching(condition),
  );
});

test("one changed cell among many rows", () => {
  const rows = Array.from({ length: 3000 }, (_, n) => [
    `k${n % 30}`,
    `[${Math.floor(n / 30)}..${Math.floor(n / 30) + 1})`,
    n,
  ]);
  const table = (body) => ({
    decisions: { d: { table: { inputs: { K: "k", N: "n" }, output: "O", rows: [["K", "N", "O"], ...body] } } },
  });
  expect(effectOf(table(rows), table(rows.with(1507, ["k7", "[50..51)", -1])))).toMatchObject({
    condition: 'k == "k7" and 50 <= n < 51',
    examples: [{ input: { k: "k7", n: 50 }, after: { value: -1 } }],
  });
  expect(effectOf(table(rows), table([rows[2999], ...rows.slice(0, -1)])).verdict).toBe("same");
});

const diffBetween = (before, after, tests = []) =>
  diffOf({ before: compile(before), after: compile(after) }, tests, { time, isFixed: false });
const edited = (document, edit) => {
  const copy = structuredClone(document);
  edit(copy);
  return copy;
};
const machine = { events: "e", initial: "s", states: { s: { on: [{ when: "event.t == 1", to: "t" }] }, t: {}, u: {} } };
const assigning = (id, when, key) => ({ id, when, then: [{ assign: key, value: 1 }] });
const batching = { id: "r", when: { match: "p", as: "n" }, batch: {}, then: [{ assign: "b", value: "{{ $batch }}" }] };

test.each([
  [
    "a target",
    amount("m[0].state", { machines: { m: machine } }),
    ({ machines: { m } }) => Object.assign(m.states.s.on[0], { to: "u" }),
  ],
  [
    "an initial state",
    amount("m[0].state", { machines: { m: machine } }),
    ({ machines: { m } }) => Object.assign(m, { initial: "u" }),
  ],
  [
    "the key of a machine",
    amount("count(m)", { machines: { m: machine } }),
    ({ machines: { m } }) => Object.assign(m, { key: "k" }),
  ],
  [
    "the order of rules",
    amount("b", { rules: [assigning("x", "go", "a"), assigning("y", "a is missing", "b")] }),
    ({ rules }) => rules.reverse(),
  ],
  [
    "the place of a halt",
    amount("b", { rules: [{ id: "x", when: "go", then: [{ halt: true }] }, assigning("y", "go", "b")] }),
    ({ rules }) => rules.reverse(),
  ],
  [
    "a name in a batch",
    amount("b[0].n", { rules: [batching] }),
    ({ rules }) => Object.assign(rules[0].when, { as: "m" }),
  ],
])("a change of %s is never called the same", (_, document, edit) => {
  expect(effectOf(document, edited(document, edit)).verdict).toMatch(/differs|unknown/);
});

test("a changed default of the schema is listed", () => {
  const [before, after] = ["free", "pro"].map((plan) =>
    gate("plan == 'free'", { input: { properties: { plan: { default: plan } } } }),
  );
  expect(diffBetween(before, after).changes).toMatchObject([
    { name: expect.stringContaining("/plan/default"), after: '"pro"' },
  ]);
});

test("the search finds one fact that fits two patterns, and the row of a table", () => {
  const pair = (more) =>
    gate([
      { match: "e", as: "a", with: { t: "x" } },
      { match: "e", with: { u: "y" }, ...more },
    ]);
  expect(effectOf(pair(), pair({ otherThan: "a" })).verdict).toBe("differs");

  const rules = [{ id: "r", when: { match: "o", as: "one" }, then: [{ assign: "u", value: "{{ one.u }}" }] }];
  const inputs = ["u.x", "u.y", "u.z"];
  const giving = (last) => ({
    rules,
    decisions: {
      d: {
        table: {
          inputs,
          output: "out",
          rows: [
            [...inputs, "out"],
            ["a", "p", "k", 1],
            ["c", "r", "m", last],
          ],
        },
      },
    },
  });
  expect(effectOf(giving(3), giving(4)).verdict).toBe("differs");
});

test("the events of rules that only emit are proved", () => {
  const emitting = (id, when, more) => ({ id, when, then: [{ emit: id, data: "{{ age }}" }], ...more });
  const verdictOf = (...rules) =>
    diffBetween({ rules: [emitting("a", is("age", "gte", 18)), emitting("b", "vip")] }, { rules }).effects[0].verdict;
  expect(verdictOf(emitting("a", "age + 1 >= 19"), emitting("b", "vip"))).toBe("same");
  expect(verdictOf(emitting("b", "vip"), emitting("a", "age >= 18", { priority: 1 }))).toBe("same");
  expect(verdictOf(emitting("b", "vip"), emitting("a", "age >= 18"))).toBe("differs");
  expect(verdictOf(emitting("a", "age > 18"), emitting("b", "vip"))).toBe("differs");
  expect(verdictOf(emitting("a", "age >= 18"), emitting("b", "vip", { id: "c" }))).toBe("differs");
});
