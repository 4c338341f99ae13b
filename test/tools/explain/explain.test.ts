import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { compile, explain, explainFact, formatExplanation, InputError } from "../../../src/index.js";

const fixture = (name) => JSON.parse(readFileSync(new URL(`../../../fixtures/${name}.json`, import.meta.url), "utf8"));
const why = (when, input, options, rest) =>
  explain(compile({ decisions: { d: { when } }, ...rest }, options), "d", input);
const range = (length, make) => Array.from({ length }, (_, index) => make(index));

describe("explain", () => {
  test("lists every obstacle, with both sides and notes", () => {
    const input = { applicant: { born: "1990-05-17", score: "700" }, loan: { amount: 100 } };
    const { unmet, missing, tried } = explain(compile(fixture("loan")), "eligible", input);
    expect(unmet).toHaveLength(3);
    expect(missing).toEqual(["applicant.income", "loan.guarantor"]);
    expect(tried[0].trace.children[1]).toMatchObject({ actual: "700", expected: 640, note: "type-mismatch" });
    expect(tried[0].trace.children[3]).toMatchObject({ actual: null, note: "missing" });
  });

  test("never runs guarded user code, even through another decision", () => {
    const risky = vi.fn(() => true);
    const call = { fact: "a", op: "risky", value: 1 };
    const when = [false, call, { fact: "$decision.other", op: "eq", value: true }, { fact: "a", op: "gt", value: 5 }];
    const rules = compile({ decisions: { d: { when }, other: { when: call } } }, { operators: { risky } });
    const { unmet, tried } = explain(rules, "d", { a: 1 });
    expect(risky).not.toHaveBeenCalled();
    expect(unmet).toEqual(["never", "a > 5"]);
    expect(tried[0].trace.children[1].skipped).toBe(true);
  });

  test("does not throw for what the decision never reached", () => {
    expect(why([false, { match: "orders" }], { orders: 7 }).unmet).toEqual(["never"]);
    const picky = (n) => n === 1 || JSON.parse("{");
    const when = [
      { match: "n", as: "x" },
      { fact: "x", op: "picky", value: 0 },
    ];
    const { value, tried } = why(when, { n: [1, 2] }, { operators: { picky } });
    expect([value, tried[0].matched]).toEqual([true, true]);
  });

  test("counts matches, and names the facts that block", () => {
    const when = [{ match: "orders", as: "o" }, { not: { match: "refunds", with: { order: "{{ o.id }}" } } }];
    const [orders, kept] = why(when, { orders: [{ id: 1 }], refunds: [{ order: 2 }, { order: 1 }] }).tried[0].trace
      .children;
    expect([orders.matches, kept.matches, kept.children[0].facts]).toEqual([1, 0, [{ order: 1 }]]);
  });

  test("traces a join of 100,000 facts by its key, in little output", () => {
    const when = [
      { match: "a", as: "x" },
      { match: "b", as: "y" },
      { fact: "y.k", op: "eq", value: "{{ x.k }}" },
    ];
    const facts = range(50_000, (k) => ({ k }));
    const explanation = why(when, { a: facts, b: facts });
    expect(explanation.tried[0].trace.matches).toBe(50_000);
    expect(JSON.stringify(explanation).length).toBeLessThan(2000);
  });

  test("says so when it gives up on a join with no key", () => {
    const facts = range(3000, (k) => ({ k }));
    const { tried } = why(
      [
        { match: "a", as: "x" },
        { match: "a", as: "y" },
      ],
      { a: facts },
    );
    expect(tried[0]).toMatchObject({ matched: true, incomplete: expect.stringContaining("too many") });
  });

  test("stays small for named conditions that double at each step", () => {
    const doubled = range(40, (n) => [`c${n + 1}`, { any: [{ ref: `c${n}` }, { ref: `c${n}` }] }]);
    const conditions = { c0: { fact: "a", op: "exists" }, ...Object.fromEntries(doubled) };
    expect(formatExplanation(why({ ref: "c40" }, {}, {}, { conditions })).split("\n").length).toBeLessThan(1000);
  });
});

describe("explainFact", () => {
  const reach = compile({
    rules: [
      { id: "start", when: { match: "roots", as: "r" }, derive: { reached: "{{ r }}" } },
      {
        id: "hop",
        when: [
          { match: "edges", as: "e" },
          { match: "reached", with: { n: "{{ e.from }}" } },
        ],
        derive: { reached: { n: "{{ e.to }}" } },
      },
    ],
  });

  test("goes down to stated facts, through nameless patterns and past cycles", () => {
    const session = reach.session({
      roots: [{ n: 0 }],
      edges: [
        { from: 1, to: 0 },
        { from: 0, to: 1 },
      ],
    });
    expect(formatExplanation(explainFact(session, "reached", { n: 1 })).split("\n")).toEqual([
      '#1 reached {"n":1}: by rule hop from #2, #3',
      '#2 edges {"from":0,"to":1}: stated',
      '#3 reached {"n":0}: by rule start from #4',
      '#4 roots {"n":0}: stated',
    ]);
    expect(explainFact(session, "reached", { n: 2 })).toMatchObject({ holds: false, steps: [] });
  });

  test("follows a long chain", () => {
    const session = reach.session({ roots: [{ n: 0 }], edges: range(20_000, (n) => ({ from: n, to: n + 1 })) });
    expect(explainFact(session, "reached", { n: 20_000 }).steps).toHaveLength(40_002);
  });

  test("refuses what is not a session or an explanation", () => {
    expect(() => explainFact(reach, "reached", 1)).toThrow(InputError);
    expect(() => formatExplanation(null)).toThrow(InputError);
  });
});

describe("totals", () => {
  const total = { aggregate: "sum", over: { match: "orders", as: "o" }, of: "{{ o.total }}", as: "spend" };
  const explained = (...totals) =>
    why([total, { fact: "spend", op: "lt", value: 5 }], { orders: totals.map((total) => ({ total })) });

  test("a total notes a value of the wrong type, but not a missing one", () => {
    expect(explained(7, "3").tried[0].trace.children[0]).toMatchObject({ actual: 7, note: "type-mismatch" });
    expect(explained(7, null).tried[0].trace.children[0].note).toBeUndefined();
  });

  test("a plain test shows both sides, and no count of matches", () => {
    expect(formatExplanation(explained(7))).toContain("✗ spend < 5  (actual 7, compared with 5)\n");
  });
});
