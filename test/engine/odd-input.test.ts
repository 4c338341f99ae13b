import { describe, expect, test } from "vitest";
import { compile, compileCondition, EvaluationError, InputError, LimitError, validate } from "../../src/index.js";

const giving = (value, when = true, options = undefined) =>
  compile({ decisions: { d: { rules: [{ id: "r", when, value }] } } }, options);
const nested = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core);
const codes = (document) => validate(document).map(({ code }) => code);

describe("documents", () => {
  test("deep, cyclic and endless ones reach a limit", () => {
    const cyclic = { meta: {} };
    cyclic.meta.self = cyclic;
    expect(codes(cyclic)).toEqual(["limit"]);
    expect(codes({ conditions: { c: nested(100_000, (not) => ({ not }), true) } })).toEqual(["limit"]);
    expect(codes({ meta: nested(100, (inner) => [inner, inner], 0) })).toEqual(["limit"]);
  });

  test("the deepest allowed conditions run", () => {
    const tree = nested(500, (not) => ({ not }), { fact: "a", op: "exists" });
    const groups = nested(250, (inner) => ({ any: [false, inner] }), { match: "xs" });
    expect(compileCondition(tree)({ a: 1 })).toBe(true);
    expect(compileCondition(groups)({ xs: [1] })).toBe(true);
  });

  const chain = (length, last, link) => ({
    conditions: Object.fromEntries(Array.from({ length }, (_, n) => [`c${n}`, n ? link({ ref: `c${n - 1}` }) : last])),
    decisions: { d: { when: { ref: `c${length - 1}` } } },
  });

  test.each([[{ fact: "xs", op: "exists" }], [{ match: "xs" }]])("chains of names run or reach a limit: %j", (last) => {
    expect(compile(chain(500, last, (ref) => ref)).decide("d", { xs: [1] })).toBe(true);
    expect(codes(chain(50_000, last, (ref) => ref))).toEqual(["limit"]);
    expect(compile(chain(200, last, (ref) => [ref, ref])).decide("d", { xs: [1] })).toBe(true);
  });

  test("a very long condition needs no deep recursion", () => {
    const lets = Array.from({ length: 12_000 }, (_, n) => ({ not: { match: "xs", with: { ".": n + 1 } } }));
    expect(compileCondition(lets)({ xs: [0] })).toBe(true);
  });

  test("what JSON cannot hold is a fault, not a rule that always holds", () => {
    const [fault] = validate({ decisions: { d: { rules: [{ when: () => false, value: 1 }] } } });
    expect(fault).toMatchObject({ code: "schema", pointer: "/decisions/d/rules/0/when" });
  });

  test("changing the document or a result changes no answer", () => {
    const document = { constants: { list: [1] }, decisions: { d: { rules: [{ value: "{{ $const.list }}" }] } } };
    const rules = compile(document);
    document.constants.list.push(2);
    rules.decide("d", {}).push(3);
    expect(rules.decide("d", {})).toEqual([1]);
  });
});

describe("inputs", () => {
  test("__proto__ is ordinary data everywhere", () => {
    const rules = compile(
      JSON.parse(`{
        "constants": { "__proto__": 1 },
        "decisions": { "__proto__": { "rules": [{
          "when": { "match": "__proto__", "as": "constructor" },
          "value": { "__proto__": ["{{ constructor.__proto__ }}", "{{ $const.__proto__ }}"] }
        }] } }
      }`),
    );
    const { decisions } = rules.evaluate(JSON.parse('{ "__proto__": [{ "__proto__": 2 }] }'));
    expect(JSON.stringify(decisions)).toBe('{"__proto__":{"__proto__":[2,1]}}');
    expect(rules.decide("__proto__", {})).toBe(null);
  });

  test("getters are read, dates are text, and NaN and functions are missing", () => {
    class User {
      at = new Date(0);
      score = Number.NaN;
      get age() {
        return 30;
      }
      greet() {}
    }
    const value = ["{{ u.age }}", "{{ u.at }}", "{{ u.at.length }}", "{{ u.score }}", "{{ u.greet }}", "{{ u }}"];
    const at = "1970-01-01T00:00:00.000Z";
    expect(giving(value).decide("d", { u: new User() })).toEqual([
      30,
      at,
      24,
      null,
      null,
      { at, score: null, age: 30 },
    ]);
  });

  test("a cyclic value is an error only where all of it is needed", () => {
    const a = { id: 1 };
    a.self = a;
    expect(giving("{{ a.self.self.id }}").decide("d", { a })).toBe(1);
    expect(() => giving("{{ a }}").decide("d", { a })).toThrow(InputError);
    expect(() => giving(1, { fact: "a", op: "eq", value: "{{ a.self }}" }).decide("d", { a })).toThrow(InputError);
  });

  test.each([
    [["d", null], /input must be an object/],
    [["d", []], /input must be an object/],
    [["e", {}], /Did you mean "d"/],
    [[undefined, {}], /must be a string/],
    [["d", {}, { now: "tomorrow" }], /"now"/],
    [["d", {}, { params: 1 }], /"params"/],
    [["d", { xs: {} }], /"xs" must be an array/],
  ])("decide(...%j) is refused", (args, message) => {
    const call = () => giving(1, { match: "xs" }).decide(...args);
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  test("a collection that a decision does not need is not looked at", () => {
    const rules = compile({ decisions: { a: { when: { match: "xs" } }, b: { when: true } } });
    expect(rules.decide("b", { xs: 1 })).toBe(true);
  });
});

describe("user code", () => {
  const cause = new Error("no");
  const fail = () => {
    throw cause;
  };
  const options = { operators: { fail }, functions: { fail }, aggregators: { fail } };
  const failing = { fact: "x", op: "fail" };
  const x = { match: "xs", as: "x" };

  test.each([
    [{ not: { logic: { fail: [] } } }],
    [[x, { not: failing }]],
    [{ aggregate: "fail", over: x, of: 1, as: "n" }],
  ])("an error in %j names the rule and keeps its cause", (when) => {
    const call = () => giving(1, when, options).decide("d", { xs: [1] });
    expect(call).toThrow(EvaluationError);
    expect(call).toThrow(expect.objectContaining({ rule: "r", cause }));
  });

  test.each([
    [[x, { match: "none" }, failing], null],
    [
      [
        { match: "none", as: "n" },
        { ...x, where: failing },
      ],
      null,
    ],
    [{ ...x, where: [{ fact: "flag", op: "exists" }, failing] }, null],
    [[x, { any: [{ match: "xs" }, failing] }], 1],
    [{ not: { ...x, with: { ".": "{{ other }}" }, where: failing } }, 1],
  ])("it does not run behind a test that settles %j", (when, expected) => {
    expect(giving(1, when, options).decide("d", { xs: [1], other: 2 })).toBe(expected);
  });

  test("a promise is not taken for true", () => {
    expect(() => compileCondition(failing, { operators: { fail: async () => false } })({ x: 1 })).toThrow(
      /synchronous/,
    );
  });

  test("options are checked", () => {
    expect(() => compile({}, { operator: {} })).toThrow(/Did you mean "operators"/);
    expect(() => compile({}, { limits: { matches: "many" } })).toThrow(InputError);
  });
});

test("too many partial matches name the rule", () => {
  const when = ["a", "b", "c"].map((as) => ({ match: "xs", as }));
  const rules = compile(
    { decisions: { d: { mode: "collect", rules: [{ id: "cube", when, value: 1 }] } } },
    { limits: { matches: 1000 } },
  );
  const call = () => rules.decide("d", { xs: Array(20).fill(1) });
  expect(call).toThrow(LimitError);
  expect(call).toThrow(/cube/);
});
