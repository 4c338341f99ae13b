import { describe, expect, test } from "vitest";
import { withInputSchema } from "../../../src/entries/input.js";
import { assess, compile, explain, formatExplanation, InputError, LimitError } from "../../../src/index.js";

const of = (d, more) => compile({ ...more, decisions: { ...more?.decisions, d } });
const needs = (when, input, more) => assess(of({ when }, more), "d", input).needs;
const reasons = (when, input, more) => explain(of({ when }, more), "d", input).reasons.map(({ text }) => text);

describe("assess", () => {
  test.each([
    ["a > 1 and b > 1", {}, ["a", "b"]],
    ["a > 1 and b > 1", { b: 0 }, []],
    ["a > 1 and b > 1", { a: null }, []],
    ["a > 1", { a: "2" }, ["a"]],
    ["user.age > 1", { user: null }, []],
    ["sum(m.pay for m in members) > 9", {}, ["members"]],
    ["sum(m.pay for m in members) > 9", { members: [{ pay: 1 }, {}] }, ["members[1].pay"]],
    ["count([m for m in members if m.ill is true]) >= 1", { members: [{}, { ill: true }] }, []],
    [{ not: { match: "bans", with: { user: "{{ id }}" } } }, { bans: [] }, []],
    [{ not: { match: "bans", with: { user: "{{ id }}" } } }, { bans: [{}] }, ["bans[0].user", "id"]],
    [{ logic: { "!": { var: "banned" } } }, {}, ["banned"]],
  ])("%j on %j needs %j", (when, input, expected) => expect(needs(when, input)).toEqual(expected));

  test("sees through derived facts, and leaves open what an action rule could not read", () => {
    const when = { match: "people", as: "p", where: "p.age >= 65" };
    const derived = { rules: [{ id: "r", when, derive: { seniors: "{{ p.id }}" } }] };
    const inserted = { rules: [{ id: "r", when, then: [{ insert: "seniors", fact: "{{ p.id }}" }] }] };
    expect(needs({ match: "seniors" }, { people: [{ id: 1 }, { id: 2, age: 70 }] }, derived)).toEqual([]);
    for (const more of [derived, inserted]) {
      expect(needs({ match: "seniors" }, { people: [{ id: 1 }] }, more)).toEqual(["people[0].age"]);
      expect(needs({ match: "seniors" }, { people: [{ id: 1, age: 3 }] }, more)).toEqual([]);
    }
  });

  test("throws what decide throws", () => {
    const document = { decisions: { d: { formula: "sum(x for x in list)" } } };
    expect(() => assess(compile(document), "e", {})).toThrow('There is no decision "e"');
    expect(() => assess(compile(document), "d", [])).toThrow(InputError);
    expect(() => assess(compile(document, { limits: { steps: 2 } }), "d", { list: [1, 2, 3] })).toThrow(LimitError);
  });

  test("a ruleset that validates lets any key be unanswered, but not wrong", () => {
    const input = {
      required: ["user"],
      properties: { user: { required: ["age"], properties: { age: { minimum: 0 } } } },
    };
    const rules = withInputSchema(of({ when: "user.age > 1" }, { input }));
    expect(assess(rules, "d", { user: {} }).needs).toEqual(["user.age"]);
    expect(() => assess(rules, "d", { user: { age: -1 } })).toThrow("must be >= 0");
  });

  test("follows a session", () => {
    const session = of({ when: [{ match: "orders" }, "age >= 18"] }).session();
    expect(assess(session, "d").needs).toEqual(["orders", "age"]);
    session.insert("orders", {});
    session.set("age", 20);
    expect(assess(session, "d")).toMatchObject({ known: true, value: true });
    expect(explain(session, "d").value).toBe(true);
  });

  test("gives way to the engine on a large input", () => {
    const when = [{ match: "n", as: "a" }, { match: "n", as: "b" }, "a + b == limit"];
    const n = Array.from({ length: 700 }, (_, index) => index);
    expect([needs(when, { n }), needs(when, { n, limit: -1 })]).toEqual([["limit"], []]);
  });
});

describe("reasons", () => {
  const adult = { formula: "age >= 18", label: "You are an adult", otherwise: "Come back in {{ 18 - age }} years" };

  test("prefer otherwise to the label, and never show rule text", () => {
    expect(reasons([adult, { formula: "x > 1", label: "x is large" }, "y > 1"], { age: 15, x: 0, y: 0 })).toEqual([
      "Come back in 3 years",
      "x is large",
    ]);
  });

  test.each([{ ref: "adult" }, "$condition.adult and true", "$decision.adult"])("go on through %j", (when) => {
    const more = { conditions: { adult }, decisions: { adult: { when: adult } } };
    expect(reasons([when, when], { age: 17 }, more)).toEqual(["Come back in 1 years"]);
  });

  test("leave out what only lacks an answer", () => {
    expect(explain(of({ when: adult }), "d", {})).toMatchObject({ reasons: [], needs: ["age"], unmet: [adult.label] });
  });
});

test("the working of an amount names the keys of its lookups", () => {
  const constants = { maximum: { "2025-10-01": { 3: 790 } } };
  const formulas = { maximum: "asOf($const.maximum)[size]", net: "gross - deductions" };
  const rules = of({ formula: "max(0, maximum - ceil(30% * net))" }, { constants, formulas });
  const why = explain(rules, "d", { size: 3, gross: 1650, deductions: 525 }, { now: "2026-01-01" });
  expect(formatExplanation(why).split("\n")).toEqual([
    "d = 452",
    "  max(0, maximum - ceil(30% * net)) = max(0, 790 - 338)",
    "    maximum = asOf($const.maximum)[size] = 790   (from 2025-10-01, size 3)",
    "    net = gross - deductions = 1,650 - 525 = 1,125",
  ]);
});

test("a top-level rule is explained as it was about to fire", () => {
  const when = { match: "jobs", as: "job", where: { formula: "job.done", label: "The job is done" } };
  const rules = compile({ rules: [{ id: "sweep", when, then: [{ retract: "job" }] }] });
  expect(explain(rules, "sweep", { jobs: [{ done: true }] }).value).toBe(true);
  expect(explain(rules, "sweep", { jobs: [{ done: false }] })).toMatchObject({
    value: false,
    reasons: [{ text: "The job is done" }],
  });
});

test("a value of another type under notIn, and an object under match, are noted", () => {
  const trace = (when, input) => explain(of({ when }), "d", input).tried[0].trace;
  expect(trace({ fact: "id", op: "notIn", value: ["7"] }, { id: 7 })).toMatchObject({
    holds: true,
    note: "type-mismatch",
  });
  expect(trace({ fact: "tags", op: "notIn", value: ["banned"] }, { tags: ["banned"] }).note).toBe("type-mismatch");
  const input = { cart: { items: { a: {} } } };
  expect(trace({ match: "cart.items" }, input).help).toContain("values(cart.items)");
  expect(assess(of({ when: { match: "cart.items" } }), "d", input).invalid[0].help).toContain("values(cart.items)");
});
