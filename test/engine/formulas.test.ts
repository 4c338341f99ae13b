import { describe, expect, test, vi } from "vitest";
import { compile, decideAsync, LimitError, validate } from "../../src/index.js";
import { engines, statelessEngines } from "../properties/engines.js";

const NOW = "2026-03-08T04:30:00Z";
const INPUT = {
  price: 0.7,
  born: new Date("2008-03-07T23:00:00Z"),
  eve: "2026-03-07T12:00:00",
  tags: ["a", "b"],
  "net-income": 7,
  $odd: 1,
  scale: { 0: 0.1, 100: 0.2 },
};
const DOCUMENT = {
  timeZone: "America/New_York",
  constants: { rates: { "2025-10-01": 1, "2026-03-08": 2 }, nothing: null },
  formulas: { third: "1 / 3", parts: "{ a: [third] }", twice: { params: ["x"], formula: "(x ?? 5) * 2" } },
};

describe.each(statelessEngines)("$name", ({ compile }) => {
  test.each([
    ["3 * price >= 2.1", true],
    ["third * 3 == 1 and parts.a[0] * 3 == 1", true],
    ["parts", { a: [1 / 3] }],
    ["[third.numerator, parts.a[0].denominator, [x.numerator for x in parts.a][0]]", [null, null, null]],
    ["third in [0.3333333333333333]", false],
    ["distinct([third, 0.3333333333333333, 2 / 6])", [1 / 3, 1 / 3]],
    ["[twice(x) + x for x in [1, 2]] + [twice(absent)]", [3, 6, 10]],
    ["$input['net-income'] + $input['$odd'] + $input['pri' + 'ce']", 8.7],
    ["price == $const.nothing", null],
    ["marginal(scale, 150.5)", 20.1],
    ["[asOf($const.rates), asOf($const.rates, '2026-03-08T05:00:00Z')]", [1, 2]],
    ["[today(), age(born), weekday($now), timeOfDay(eve, 'UTC')]", ["2026-03-07", 18, 6, "17:00:00"]],
    ["[shift(eve, 'P1D'), shift(eve, 24, 'hours')]", ["2026-03-08T16:00:00.000Z", "2026-03-08T17:00:00.000Z"]],
    ["shift('2026-11-01T06:30:00Z', 'PT1M')", "2026-11-01T06:31:00.000Z"],
    [
      "[shift('9999-12-31', 'P1D'), shift(eve, 1e15, 'years'), date(2026, 13, 1), time(1e300, 's')]",
      [null, null, null, null],
    ],
    ["date('0001-03-01T00:00:00Z', 'Asia/Tokyo')", "0001-03-01"],
    ["[min('09:00', '08:30:15'), '09:00' <= '09:00:00', '09:00' < eve]", ["08:30:15", true, null]],
    ["[olderThan(eve, 'PT11H'), olderThan(eve, 'PT12H'), within(price, 'P1D')]", [true, false, null]],
    ["[semver('1.2.3', '>=1.2'), semver(tags[0], '>=1.2'), cidr('10.0.0.1', '10.0.0.0/8')]", [true, null, true]],
    [
      "[format(-0.001, 2), format(1250, -2), format(10 ** 20 + third, 2)]",
      ["0.00", "1,300", "100,000,000,000,000,000,000.33"],
    ],
    ["replace('a.b', '.', '$&$$')", "a$&$$b"],
    ["{ __proto__: price }", JSON.parse('{ "__proto__": 0.7 }')],
  ])("%s", (formula, expected) => {
    expect(compile({ ...DOCUMENT, decisions: { d: { formula } } }).decide("d", INPUT, { now: NOW })).toEqual(expected);
  });

  test("a missing result gives the default, and says so", () => {
    const rules = compile({ decisions: { d: { formula: "1 / n", default: "none" } } });
    expect([0, 2].map((n) => rules.resolve("d", { n }))).toEqual([
      { value: "none", rules: [], reason: "default" },
      { value: 0.5, rules: ["0"], reason: "match" },
    ]);
  });

  test("a named formula is worked out once in a call, only if it is read, and hides a key of the input", () => {
    const look = vi.fn((value) => value);
    const rules = compile(
      {
        formulas: { size: "look($input.size) + 1", unread: "look(0)" },
        conditions: { large: "size > 2" },
        rules: ["a", "b"].map((id) => ({ id, when: "size > 0", then: [{ emit: id, data: "{{ size }}" }] })),
        decisions: {
          a: { when: { fact: "size", op: "eq", value: 3 } },
          b: { formula: "$condition.large" },
          c: { when: { logic: { var: "size" } } },
        },
      },
      { functions: { look } },
    );
    expect(rules.evaluate({ size: 2 }).decisions).toEqual({ a: true, b: true, c: true });
    expect(look.mock.calls).toEqual([[2]]);
  });

  test("custom code hides a built-in function, is given plain numbers, and is spared missing ones", () => {
    const round = vi.fn((value) => [value]);
    const rules = compile(
      { decisions: { d: { formula: "[round(1 / 4), round(absent), divides(2, 4)]" } } },
      { functions: { round }, operators: { divides: (a, b) => b % a === 0 } },
    );
    expect([rules.decide("d", {}), round.mock.calls]).toEqual([[[0.25], null, true], [[0.25]]]);
  });

  test("the operators and now follow the time zone", () => {
    const test = (op, value) => ({ when: { fact: "t", op, value } });
    const rules = compile({
      timeZone: "America/New_York",
      decisions: { day: test("olderThan", "P1D"), early: test("before", "2026-03-08") },
    });
    const at = (t, now) => rules.evaluate({ t }, { now }).decisions;
    expect(at("2026-03-07T12:00:00", "2026-03-08T12:00:00")).toEqual({ day: true, early: true });
    expect(at("2026-03-08T04:59:00Z", "2026-03-09T03:58:00Z")).toEqual({ day: false, early: true });
  });

  test("a rollout ramps with the clock, and agrees with bucket", () => {
    const percent = "days('2026-03-01', $now) * 10";
    const rules = compile({
      decisions: {
        ramp: { when: { rollout: { $formula: percent }, by: "id", salt: "s" } },
        same: { when: `bucket(id, 's') < ${percent}` },
      },
    });
    const answers = (now) => Array.from({ length: 200 }, (_, id) => rules.evaluate({ id }, { now }).decisions);
    expect(["2026-02-01", "2026-03-11"].map((now) => answers(now).filter(({ ramp }) => ramp).length)).toEqual([0, 200]);
    expect(answers("2026-03-06").filter(({ ramp, same }) => ramp !== same)).toEqual([]);
  });

  test("limits.steps counts all the formulas of a call, and starts again with the next", () => {
    const decisions = {
      a: { formula: "count(x for x in list)" },
      b: { formula: "count(x for x in list) + $decision.a" },
    };
    const rules = compile({ decisions }, { limits: { steps: 30 } });
    const list = Array(10).fill(1);
    expect([rules.decide("a", { list }), rules.decide("a", { list })]).toEqual([10, 10]);
    expect(() => rules.decide("b", { list })).toThrow(/limits\.steps/);
  });

  test("a formula that reads a query is not kept for a reader with other parameters", () => {
    const decisions = {
      q: { params: ["p"], formula: "$params.p ?? 0" },
      plain: { formula: "viaQuery" },
      both: { params: ["p"], formula: "[viaQuery, $decision.plain, viaQuery]" },
    };
    expect(
      compile({ formulas: { viaQuery: "$decision.q" }, decisions }).decide("both", {}, { params: { p: 4 } }),
    ).toEqual([4, 0, 4]);
  });
});

describe.each(engines)("a session on $name", ({ compile }) => {
  test("works out a named formula again only when what it reads has changed", () => {
    const look = vi.fn((value) => value);
    const session = compile(
      {
        collections: { orders: {} },
        formulas: { spent: "look(sum(o.total for o in orders ?? []))" },
        rules: [{ id: "gold", when: "spent >= 0.3", then: [{ emit: "gold", data: "{{ spent }}" }] }],
        decisions: { spent: { formula: "spent" } },
      },
      { functions: { look } },
    ).session();
    session.insert("orders", { total: 0.1 });
    expect(session.fire().events).toEqual([]);
    const id = session.insert("orders", { total: 0.2 });
    expect(session.fire().events).toMatchObject([{ data: 0.3 }]);
    session.set("other", 1);
    expect(session.decide("spent")).toBe(0.3);
    session.retract(id);
    expect([session.decide("spent"), look.mock.calls.flat()]).toEqual([0.1, [0.1, 0.3, 0.1]]);
  });
});

test("a join that is a formula makes the network that its tests would", () => {
  const planOf = (...tests) =>
    compile({ decisions: { d: { when: [{ match: "customers", as: "c" }, { match: "orders", as: "o" }, ...tests] } } })
      .plan;
  expect(planOf("o.customer == c.id and 100 < o.total and o.kind == 'a'")).toEqual(
    planOf(
      { fact: "o.customer", op: "eq", value: "{{ c.id }}" },
      { fact: "o.total", op: "gt", value: 100 },
      { fact: "o.kind", op: "eq", value: "a" },
    ),
  );
});

test("a join on a computed key is hashed", () => {
  const when = [{ match: "a", as: "x" }, { match: "a", as: "y" }, "y.n == x.n + count([x])"];
  const rules = compile(
    { decisions: { d: { mode: "sum", rules: [{ when, value: 1 }] } } },
    { limits: { steps: 5000 } },
  );
  expect(rules.decide("d", { a: Array.from({ length: 1000 }, (_, n) => ({ n })) })).toBe(999);
});

test("decideAsync fetches only what a formula gets to", async () => {
  const rules = compile({
    formulas: { limit: "if vip then credit.high else 100" },
    decisions: { d: { when: "total <= limit" } },
  });
  const credit = vi.fn(async () => ({ high: 500 }));
  const ask = (vip) => decideAsync(rules, "d", { vip, total: 200 }, { providers: { credit } });
  expect([await ask(false), credit.mock.calls.length, await ask(true), credit.mock.calls.length]).toEqual([
    false,
    0,
    true,
    1,
  ]);
});

test("a string may have 16,000,000 code units, and no more", () => {
  const rules = compile({ decisions: { d: { formula: "(a + b).length" } } });
  expect(rules.decide("d", { a: "a".repeat(15_999_999), b: "b" })).toBe(16_000_000);
  expect(() => rules.decide("d", { a: "a".repeat(15_999_999), b: "bb" })).toThrow(LimitError);
});

test.each([
  [
    { formulas: { f: "$decision.d" }, decisions: { d: { when: true } }, rules: [{ id: "r", when: "f", then: [] }] },
    "unknown-name",
  ],
  [{ formulas: { f: { params: ["x"], formula: "f(x)" } } }, "cycle"],
  [{ formulas: { f: { params: ["x"], formula: "x" }, g: "f" } }, "bad-formula"],
  [{ formulas: { f: { params: ["x", "x"], formula: "x" } } }, "duplicate-name"],
  [{ formulas: { f: "1" }, rules: [{ id: "r", when: true, derive: { f: 1 } }] }, "duplicate-name"],
  [{ rules: [{ id: "r", when: "$input[key] > 1", then: [] }] }, "dynamic-path"],
  [{ conditions: { c: { let: "x", value: 1, formula: "1" } } }, "schema"],
  [{ conditions: { c: { let: "x" } } }, "schema"],
  [{ conditions: { c: { rollout: "25", by: "id" } } }, "bad-value"],
  [{ timeZone: "+05:00" }, "bad-value"],
])("%j is refused as %s", (document, code) => {
  expect(validate(document).map((fault) => fault.code)).toEqual([code]);
});
