// Takes each entry of the table of operators through each tool. A new operator needs a line in SAMPLES.
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { jit } from "../../../src/entries/jit.js";
import { compile, explain, validate } from "../../../src/index.js";
import { operators } from "../../../src/language/model/operators.js";
import { lint } from "../../../src/tools/check/index.js";
import { diffOf } from "../../../src/tools/diff/index.js";
import { drawRuleset, writers } from "../../../src/tools/graph/index.js";
import { built } from "../../tools/build/built.js";

const now = Date.parse("2026-03-01T00:00:00Z");

/** The `value`, a left side for which the operator holds, and one for which it does not. */
const SAMPLES = {
  eq: ["a", "a", "b"],
  ne: ["a", "b", "a"],
  gt: [5, 6, 5],
  gte: [5, 5, 4],
  lt: [5, 4, 5],
  lte: [5, 5, 6],
  between: [[1, 5], 5, 6],
  in: [[1, 2], 2, 3],
  notIn: [[1, 2], 3, 2],
  has: [1, [2, 1], [2]],
  hasAll: [[1, 2], [3, 2, 1], [1]],
  hasAny: [[1, 2], [2], [3]],
  contains: ["b", "abc", "ac"],
  startsWith: ["a", "ab", "ba"],
  endsWith: ["a", "ba", "ab"],
  regex: ["^a\\d$", "a1", "ab"],
  exists: [undefined, 0, null],
  missing: [undefined, null, 0],
  before: ["2026-01-01", "2025-12-31", "2026-01-01"],
  after: ["2026-01-01", "2026-01-02", "2026-01-01"],
  olderThan: ["P1D", "2026-02-01", "2026-03-01"],
  within: ["P1D", "2026-03-01", "2026-02-01"],
  semver: [">=1.2", "1.2.0", "1.1.9"],
  cidr: ["10.0.0.0/8", "10.1.2.3", "11.0.0.0"],
};

const decision = (when) => ({ decisions: { d: { when } } });
const warningsOf = (document) => lint(compile(document), document).map(({ code }) => code);
const examplesBetween = (before, after) =>
  diffOf({ before: compile(decision(before)), after: compile(decision(after)) }, [], { time: now, isFixed: false })
    .effects[0].examples;

test("the samples and the schema's suggestions are those of the table", () => {
  const { definitions } = JSON.parse(readFileSync(new URL("../../../schema/ruleset.json", import.meta.url), "utf8"));
  const suggested = definitions.factCondition.properties.op.anyOf.flatMap((each) => each.const ?? []);
  expect(suggested).toEqual(Object.keys(operators));
  expect(Object.keys(SAMPLES).sort()).toEqual(Object.keys(operators).sort());
});

describe.each(Object.entries(SAMPLES))("%s", (op, [value, yes, no]) => {
  const on = (fact) => ({ fact, op, value });
  const document = {
    decisions: { tree: { when: on("x") }, pattern: { when: { match: "items", as: "item", where: on("item.x") } } },
  };
  const inputOf = (x) => ({ x, items: [{ x }] });

  test("is checked", () => {
    expect(validate(document)).toEqual([]);
    const wrong = { ...on("x"), value: value === undefined ? 1 : undefined };
    expect(validate(decision(wrong))).toMatchObject([{ code: "bad-value" }]);
  });

  test("answers alike in both engines, jit and built modules", () => {
    const rules = compile(document);
    expect(rules.plan.decisions).toEqual({ tree: "direct", pattern: "rete" });
    for (const engine of [rules, jit(rules), built(document)]) {
      const answers = [yes, no].map((x) => engine.evaluate(inputOf(x), { now }).decisions);
      expect(answers).toEqual([true, false].map((holds) => ({ tree: holds, pattern: holds })));
    }
    const alone = built(decision(on("x")));
    expect([yes, no].map((x) => alone.decide("d", { x }, { now }))).toEqual([true, false]);
    const session = rules.session({}, { now });
    const id = session.insert("items", { x: yes });
    expect(session.decide("pattern")).toBe(true);
    session.update(id, { x: no });
    expect(session.decide("pattern")).toBe(false);
  });

  test("is explained and drawn", () => {
    const rules = compile(document);
    const [held, failed] = [yes, no].map((x) => explain(rules, "tree", inputOf(x), { now }).tried[0].trace);
    expect(held).toMatchObject({ holds: true, actual: yes, text: expect.stringMatching(`^x (${op}|[!=<>]+)`) });
    expect(failed).toMatchObject({ holds: false, actual: no });
    expect(failed.note).toBe(no === null ? "missing" : undefined);
    expect(writers.dot(drawRuleset(rules))).toContain(held.text.replace(/["\\]/g, "\\$&"));
  });

  test("gets true warnings only", () => {
    const is = (x) => (x === null ? { fact: "x", op: "missing" } : { fact: "x", op: "eq", value: x });
    expect(warningsOf(decision([on("x"), is(yes)]))).toEqual([]);
    expect(warningsOf(decision([{ not: on("x") }, is(no)]))).toEqual([]);
    expect(warningsOf(decision([on("x"), { not: on("x") }]))).toEqual(["never-holds"]);
  });

  test("gets an input from diff on each side of it", () => {
    const gate = { fact: "gate", op: "eq", value: "open" };
    expect(examplesBetween([gate, on("x")], false)).toMatchObject([{ before: { value: true } }]);
    expect(examplesBetween([gate, on("x")], gate)).toMatchObject([{ before: { value: false } }]);
  });
});

test("the tools assume nothing about an operator that is only in the table", () => {
  const added = {
    multipleOf: { expects: "a number", operand: (value) => value, holds: (left, right) => left % right === 0 },
    isEven: { operand: () => true, holds: (left) => left % 2 === 0 },
    isOrLacks: { expects: "a value", operand: (value) => value, holds: Object.is, ifMissing: true },
    hasPrefix: { expects: "a string", operand: String, holds: (left, right) => `${left}`.startsWith(right) },
  };
  Object.assign(operators, added);
  onTestFinished(() => {
    for (const name in added) delete operators[name];
  });
  const x = (op, value) => ({ fact: "x", op, value });
  expect(warningsOf(decision([x("multipleOf", 3), x("gt", 3)]))).toEqual([]);
  expect(warningsOf(decision([x("isEven"), x("exists")]))).toEqual([]);
  expect(warningsOf(decision([x("isOrLacks", 1), x("missing")]))).toEqual([]);
  expect(explain(compile(decision(x("hasPrefix", "a"))), "d", { x: "b" }).tried[0].trace.note).toBeUndefined();
  expect(examplesBetween([x("isEven"), { fact: "y", op: "eq", value: "z" }], false)).toHaveLength(1);
});
