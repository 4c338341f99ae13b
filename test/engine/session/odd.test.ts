import { describe, expect, test } from "vitest";
import { compile, compileCondition, InputError, LimitError, validate } from "../../../src/index.js";

const x = { match: "xs", as: "x" };
const cause = new Error("no");
function fail() {
  throw cause;
}
const throwing = (key) => Object.defineProperty({}, key, { get: fail, enumerable: true });

describe("inputs that are not plain JSON", () => {
  const rules = compile({
    rules: [{ id: "mark", when: x, then: [{ update: "x", set: { seen: true } }] }],
    decisions: { d: { rules: [{ when: x, value: ["{{ x }}", "{{ k }}"] }] } },
  });

  test.each([
    ["evaluate", () => rules.evaluate(throwing("k"))],
    ["session", () => rules.session({ xs: [throwing("k")] })],
    ["insert", () => rules.session().insert("xs", throwing("k"))],
    ["update", () => rules.session().update(1, throwing("k"))],
    ["set", () => rules.session().set("k", throwing("k"))],
    ["a query", () => rules.session().decide("d", { params: throwing("k") })],
    ["compile", () => compile({}, throwing("limits"))],
  ])("a getter that throws in %s is an InputError with its cause", (_, call) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(expect.objectContaining({ cause }));
  });

  test("validate reports options that cannot be read", () => {
    expect(validate({}, throwing("limits"))).toMatchObject([{ message: "The options cannot be read: no" }]);
  });

  class Item {
    get size() {
      return 2;
    }
  }

  test.each([
    ["a getter that nothing reads", Object.assign(throwing("other"), { xs: [{ size: 2 }], k: 1 })],
    ["inherited keys", Object.create({ xs: [{ size: 2 }], k: 1 })],
    ["an updated instance of a class", { xs: [new Item()], k: 1 }],
  ])("decide and evaluate agree on %s", (_, input) => {
    const expected = [{ size: 2, seen: true }, 1];
    expect([rules.decide("d", input), rules.evaluate(input).decisions.d]).toEqual([expected, expected]);
  });

  test("in a list, a hole is null and a Date is its text", () => {
    const holds = (op, left, right) => compileCondition({ fact: "left", op, value: "{{ right }}" })({ left, right });
    expect(holds("hasAll", Array(1), [null])).toBe(true);
    expect(holds("hasAll", [1], Array(1))).toBe(false);
    expect(holds("startsWith", "1970-01-01T00:00:00.000Z and on", [new Date(0)])).toBe(true);
  });

  test.each([["1"], [1n], [1.5], [-1]])("a max of %s is refused", (max) => {
    expect(() => rules.session().fire({ max })).toThrow(InputError);
  });
});

test("changing the parameters of a query afterwards changes no answer", () => {
  const when = { match: "$params.list", as: "item", with: { k: 1 } };
  const d = { params: ["list"], mode: "collect", rules: [{ when, value: "{{ item.n }}" }] };
  const session = compile({ decisions: { d } }).session();
  const list = [{ k: 1, n: 1 }];
  expect(session.decide("d", { params: { list } })).toEqual([1]);
  list.push({ k: 1, n: 2 });
  expect(session.decide("d", { params: { list } })).toEqual([1, 2]);
});

describe("user code", () => {
  test("in another decision waits for the tests before it, in a session too", () => {
    const reads = (name) => ({ fact: `$decision.${name}`, op: "eq", value: true });
    const decisions = {
      inner: { when: { fact: "k", op: "fail" } },
      middle: { when: reads("inner") },
      d: { when: [x, reads("middle")] },
    };
    const session = compile({ decisions }, { operators: { fail } }).session({ k: 1 });
    expect(session.decide("d")).toBe(false);
    session.insert("xs", 1);
    expect(() => session.decide("d")).toThrow(expect.objectContaining({ cause }));
  });

  test("that returns a promise of another library is not taken for true", () => {
    const later = () => ({ then() {} });
    expect(() => compileCondition({ fact: "k", op: "later" }, { operators: { later } })({ k: 1 })).toThrow(
      /synchronous/,
    );
  });
});

describe("limits", () => {
  test("an insertion that wakes a rule is whole, and the next fire meets the limit", () => {
    const rules = [
      { id: "early", when: x, then: [{ emit: "early" }] },
      { id: "late", when: [x, { match: "ys", as: "y", with: { k: 1 } }], then: [{ emit: "late" }] },
    ];
    const session = compile({ rules }, { limits: { matches: 15 } }).session({ xs: Array(10).fill(1) });
    session.fire();
    const id = session.insert("ys", { k: 1 });
    expect(() => session.fire()).toThrow(LimitError);
    session.retract(id);
    expect(session.fire().fired).toBe(0);
  });

  test("facts that are derived again after an error are not new", () => {
    const rules = [{ id: "r", when: x, derive: { ys: { $logic: { check: { var: "x" } } } } }];
    const options = { limits: { facts: 2 }, functions: { check: (n) => (n < 0 ? fail() : n) } };
    const session = compile({ rules }, options).session();
    for (const n of [1, 2, 3, 4]) {
      session.insert("xs", n);
      session.fire();
    }
    const id = session.insert("xs", -1);
    expect(() => session.fire()).toThrow(expect.objectContaining({ cause }));
    session.retract(id);
    expect(session.facts("ys")).toEqual([1, 2, 3, 4]);
    session.insertAll("xs", [5, 6, 7]);
    expect(() => session.fire()).toThrow(LimitError);
  });
});
