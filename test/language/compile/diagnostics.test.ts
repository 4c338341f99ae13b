import { expect, test } from "vitest";
import { compile, compileCondition, RulesetError, validate } from "../../../src/index.js";

const x = { match: "xs", as: "x" };
const faultsOf = (when) =>
  validate({ constants: { europe: ["DE"] }, conditions: { staff: true }, decisions: { d: { when } } }).map(
    ({ code, pointer, message, help }) => [code, pointer.replace("/decisions/d/when", ""), `${message} ${help}`],
  );

test.each([
  [{ fact: "a", op: "startWith", value: "x" }, "unknown-operator", "/op", /Did you mean "startsWith"/],
  [{ ref: "staf" }, "unknown-name", "/ref", /Did you mean "staff"/],
  [{ fact: "a", op: "in", value: "{{ $const.eurpe }}" }, "unknown-name", "/value", /Did you mean "europe"/],
  [{ fact: "a", op: "gt", value: "{{ $const.europe }}" }, "bad-value", "/value", /needs a number/],
  [{ fact: "a", op: "gt", value: "2026-01-01" }, "bad-value", "/value", /"before" or "after"/],
  [{ fact: "a", op: "gt" }, "bad-value", "", /needs a "value"/],
  [{ fact: "a", op: "exists", value: false }, "bad-value", "/value", /takes no value/],
  [{ fact: "a", op: "between", value: [5, 1] }, "bad-value", "/value", /in order/],
  [{ fact: "a", op: "regex", value: "{{ b }}" }, "bad-value", "/value", /literal pattern/],
  [{ fact: "a", op: "cidr", value: ["10.0.0.0/8", "10.0"] }, "bad-value", "/value", /range/],
  [{ match: "xs", with: { "a/b": null } }, "bad-value", "/with/a~1b", /"missing"/],
  [{ fact: "{{ a }}", op: "exists" }, "bad-path", "/fact", /without \{\{/],
  [{ let: "n", value: "{{ a + b }}" }, "bad-path", "/value", /\$formula/],
  [{ fact: "$params", op: "exists" }, "unknown-name", "/fact", /no parameter to read/],
  [{ fact: "$params.n", op: "exists" }, "unknown-name", "/fact", /List it/],
  [{ logic: { map: [[], { vra: "" }] } }, "unknown-operator", "/logic/map/1/vra", /Did you mean "var"/],
  [{ aggregate: "sum", over: x, as: "n" }, "bad-value", "", /needs "of"/],
  [{ aggregate: "sum", over: x, of: 1, pick: 1, as: "n" }, "bad-value", "/pick", /"min" and "max"/],
  [[{ union: [x, true] }, { fact: "x", op: "exists" }], "unbound-name", "/1/fact", /not visible/],
  [[x, { logic: { var: "" } }], "dynamic-path", "/1/logic/var", /literal/],
  [{ fact: "$decision.d", op: "exists" }, "cycle", "/decisions/d", /"d"/],
])("%j is one %s", (when, code, pointer, text) => {
  expect(faultsOf(when)).toEqual([[code, pointer, expect.stringMatching(text)]]);
});

test.each([
  [{ match: "stock", as: "stock" }],
  [[{ not: x }, x]],
  [{ logic: { var: { cat: ["a.", { var: "b" }] } } }],
  [[x, { logic: { some: [{ var: "x.list" }, { var: "" }] } }]],
])("%j has no fault", (when) => {
  expect(faultsOf(when)).toEqual([]);
});

test("a name bound in one rule is a key of the input in the next", () => {
  const rules = compile({ decisions: { d: { rules: [{ when: x, value: 0 }, { value: "{{ x }}" }] } } });
  expect(rules.decide("d", { x: 7 })).toBe(7);
});

test("a document gets all its faults at once, and no ruleset", () => {
  const document = {
    conditions: { loop: { ref: "loop" } },
    decisions: {
      d: {
        mode: "collect",
        limit: -1,
        rules: [
          { id: "a", value: { $x: 1 } },
          { id: "a", split: { by: "id", variants: [] } },
        ],
      },
    },
  };
  expect(validate(document).map(({ code }) => code)).toEqual([
    "bad-value",
    "duplicate-name",
    "bad-value",
    "bad-value",
    "cycle",
  ]);
  expect(() => compile(document)).toThrow(RulesetError);
});

test("a lone condition has pointers of its own, and any parameters", () => {
  expect(() => compileCondition([{ ref: "x" }])).toThrow(/\n {2}\/0\/ref: /);
  expect(compileCondition({ fact: "$params.n", op: "eq", value: 1 })({}, { params: { n: 1 } })).toBe(true);
});

test("a pattern that is refused is not said to be of the wrong kind", () => {
  expect(faultsOf({ fact: "a", op: "regex", value: "(a" })).toEqual([
    ["bad-value", "/value", '"regex" cannot use "(a". The pattern is not valid: unterminated group.'],
  ]);
});

test.each([
  [new Date(Number.NaN), "an invalid Date"],
  [new Map(), "Map"],
  [Object.create(null, { [Symbol.toStringTag]: { value: "Module" } }), "a module, whose default export you may mean"],
])("what JSON cannot hold is named: %#", (value, kind) => {
  expect(validate({ constants: { value } })).toMatchObject([
    { pointer: "/constants/value", message: `A document is JSON, which cannot hold this (${kind}).` },
  ]);
});

test("each misuse of one long constant is reported", () => {
  const when = Array(5000).fill({ fact: "a", op: "gt", value: "{{ $const.ids }}" });
  const faults = validate({ constants: { ids: Array(100_000).fill(1) }, conditions: { when } });
  expect(faults).toHaveLength(5000);
  expect(faults[4999]).toMatchObject({ pointer: "/conditions/when/4999/value", message: expect.stringMatching(/…/) });
});

test("the error counts the faults", () => {
  const withFaults = (count) => () => compile({ conditions: { c: Array(count).fill({ ref: "none" }) } });
  expect(withFaults(1)).toThrow("has 1 fault:");
  expect(withFaults(2)).toThrow("has 2 faults:");
  expect(withFaults(11)).toThrow("has 11 faults. The first 10:");
});

test.each([
  ["conditions", 600, (next) => (next ? { ref: next } : true)],
  ["decisions", 300, (next) => ({ when: next ? { fact: `$decision.${next}`, op: "exists" } : true })],
])("a long chain of %s is called that", (section, length, link) => {
  const members = Array.from({ length }, (_, at) => [`n${at}`, link(at < length - 1 && `n${at + 1}`)]);
  const [{ message }] = validate({ [section]: Object.fromEntries(members) });
  expect(message).toMatch(/^A chain of \d{3} references starts here/);
});
