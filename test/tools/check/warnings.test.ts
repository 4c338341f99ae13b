import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";

const found = (document) => lint(compile(document), document).map(({ code, pointer }) => `${code} ${pointer}`);
const codes = (when, rest = {}) => found({ decisions: { d: { when } }, ...rest }).map((text) => text.split(" ")[0]);
const is = (fact, op, value) => ({ fact, op, value });
const table = (conditions) => ({ decisions: { d: { rules: conditions.map((when, value) => ({ when, value })) } } });

const input = {
  $defs: { user: { properties: { age: { type: "integer" }, boss: { $ref: "#/$defs/user" } }, type: "object" } },
  properties: {
    user: { anyOf: [{ type: "null" }, { $ref: "#/$defs/user" }] },
    plan: { anyOf: [{ const: "Pro" }, { enum: ["free"] }] },
    both: { allOf: [{ properties: { a: {} } }, { properties: { b: {} } }] },
    open: { properties: { a: {} }, additionalProperties: true },
    bare: { type: "object" },
    tags: { type: "array", items: { enum: ["new"] } },
    orders: { type: "array", items: { type: "object", properties: { total: { type: "number" } } } },
  },
};

test.each([
  [is("user.boss.agee", "gt", 1), ["unknown-path"]],
  [{ logic: { var: "usr" } }, ["unknown-path"]],
  [{ match: "orders", with: { totl: 1 } }, ["unknown-path"]],
  [[{ match: "orders", as: "o" }, is("o.total", "eq", "1")], ["wrong-type"]],
  [is("user.age", "startsWith", "1"), ["wrong-type"]],
  [{ match: "bare" }, ["wrong-type"]],
  [is("plan", "in", ["free", "pro"]), ["not-in-enum"]],
  [is("tags", "has", "old"), ["not-in-enum"]],
  [{ ...is("plan", "eq", "pro"), ignoreCase: true }, []],
  [["both.a", "both.b", "open.z", "bare.z", "tags.length", "orders[0].total"].map((path) => is(path, "gt", 1)), []],
  [[is("user.age", "gt", 2), is("user.age", "lte", 2)], ["never-holds"]],
  [[{ not: is("user.age", "gt", 2) }, { not: is("user.age", "lte", 2) }], []],
  [is("bare.z", "eq", "{{ plan }} {{ plan"), ["unclosed-template"]],
  [is("bare.z", "eq", { $literal: "{{" }), []],
])("%j gives %j", (when, expected) => {
  expect(codes(when, { input })).toEqual(expected);
});

test("the schema has no say over keys that rules write", () => {
  const rules = JSON.parse('[{ "id": "r", "when": true, "then": [{ "assign": "plan", "value": 1 }] }]');
  expect(codes(is("plan", "eq", 1), { input, rules })).toEqual([]);
});

test("parameters that do not fit their condition", () => {
  const conditions = { c: [is("$params.least", "gt", 1), { fact: "$params.optional", op: "missing" }] };
  expect(codes({ ref: "c", params: { lest: 2 } }, { conditions })).toEqual(["unused-param", "missing-param"]);
});

test.each([
  [true, ["unkeyed-join"]],
  [is("b.n", "ne", "{{ a.n }}"), ["unkeyed-join"]],
  [is("b.n", "gt", "{{ a.n }}"), []],
  [is("a.id", "eq", "{{ b.id }}"), []],
  [{ logic: { "===": [{ var: "a.id" }, { var: "b.id" }] } }, []],
])("a join on %j gives %j", (link, expected) => {
  expect(codes([{ match: "as", as: "a" }, { match: "bs", as: "b" }, link])).toEqual(expected);
});

test("rules can shadow together, though a missing value gets past them", () => {
  const conditions = [is("n", "lt", 18), is("n", "gte", 18), is("n", "between", [10, 20]), true];
  expect(found(table(conditions))).toEqual(["shadowed /decisions/d/rules/2"]);
});

test("a shadow is found far down a large table", () => {
  const rows = Array.from({ length: 500 }, (_, n) => [is("k", "eq", n % 5), is("n", "between", [n * 10, n * 10 + 9])]);
  const late = [is("other", "eq", 1), is("n", "between", [2502, 2505]), is("k", "eq", 0)];
  expect(found(table([...rows, late]))).toEqual(["shadowed /decisions/d/rules/500"]);
});

test("a type that is no name says nothing about the path", () => {
  const odd = { properties: { a: { type: { toString: 1, valueOf: 1 } } } };
  expect(codes(is("a", "gt", 1), { input: odd })).toEqual([]);
});
