// Mistakes that compile and give a wrong answer, each beside the spellings that must stay quiet.
import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";

const warnings = (document) => lint(compile(document), document);
const codes = (document) => warnings(document).map(({ code }) => code);
const is = (fact, op, value) => ({ fact, op, value });
const order = { match: "orders", as: "o" };
const giving = (value, when = order) => ({ decisions: { d: { rules: [{ when, value }] } } });
const asking = (when, rest = {}) => ({ ...rest, decisions: { ...rest.decisions, d: { when } } });
const acting = (action) => JSON.parse(`{"rules":[{"id":"r","when":${JSON.stringify(order)},"then":[${action}]}]}`);
const sum = (of) => asking({ aggregate: "sum", over: order, of, as: "n" });
const staff = { conditions: { staff: is("email", "endsWith", "@example.com") } };
const tier = { decisions: { tier: { rules: [{ when: is("spend", "gt", 1), value: "gold" }] } } };

test.each([
  ["crowded-logic", asking({ logic: { ">": [{ var: "a" }, 1], "==": [{ var: "b" }, 2] } })],
  ["literal-path", sum("o.total")],
  ["literal-path", sum("o")],
  ["literal-path", asking([order, { match: "codes", with: { code: "o.code" } }])],
  ["literal-path", acting('{ "emit": "e", "data": { "id": ["o.id"] } }')],
  ["literal-path", giving("$now")],
  ["literal-path", giving("$params.user")],
  ["literal-path", giving(`Hi $\{name}`)],
  ["literal-path", { decisions: { d: { rules: [{ when: order, rules: [{ value: "o.id" }] }] } } }],
  ["not-a-number", sum("total")],
  ["literal-object", giving({ fact: "limit" })],
  ["literal-object", giving([{ var: "limit" }])],
  ["literal-object", giving({ logic: { "+": [1, 2] } })],
  ["operator-in-with", asking({ match: "orders", with: { total: { gte: 1, lt: 5 } } })],
  ["operator-in-with", asking({ match: "orders", with: { total: { op: "gt", value: 1 } } })],
  ["own-name-in-with", asking({ ...order, with: { "o.id": 1 } })],
  ["blind-where", asking({ match: "orders", where: is("order.total", "gt", 1) })],
  ["blind-where", asking({ ...order, where: is("total", "gt", 1) })],
  ["field-of-collection", giving("{{ orders.id }}")],
  ...["user?.age", "items.*.sku", "a + b", "a - b", "total/100"].map((path) => [
    "path-syntax",
    asking(is(path, "gt", 1)),
  ]),
  ...["/abc/i", "/^abc/"].map((pattern) => ["slashed-regex", asking(is("name", "regex", pattern))]),
  ["plain-text", acting('{ "emit": "{{ o.kind }}" }')],
  ["plain-text", asking({ ...is("age", "gt", 1), label: "Over {{ least }}" })],
  ["namesake", asking([is("staff", "eq", true), { ref: "staff" }], staff)],
  ["namesake", asking(is("tier", "eq", "gold"), tier)],
  ["unused-collection", asking(order, { collections: { oders: { key: "id" } } })],
  ["empty-test", { tests: [{ name: "t", input: {}, expect: { decisions: {} } }] }],
])("%s: %j", (code, document) => {
  expect(codes(document)).toEqual([code]);
});

test.each([
  ...["o", "example.com", "o.k. then", "$5", "$nowhere", { fact: "a", b: 1 }].map((value) => giving(value)),
  ...["o.id", { fact: "a" }, `$\{a}`].map((value) => giving({ $literal: value })),
  { decisions: { d: { mode: "collect", rules: [{ when: order, value: 1 }, { value: "o.id" }] } } },
  ...[1, "{{ o.total }}", { $logic: { var: "o.total" } }].map(sum),
  asking({ match: "orders", with: { total: { $literal: { gt: 1 } } } }),
  asking({ ...order, with: { o: 1 }, where: is("o.total", "gt", "{{ least }}") }),
  asking({ ...order, where: is("user.plan", "eq", "pro") }),
  giving(["{{ orders.length }}", "{{ orders[0].id }}"]),
  ...['a["b*c"]', "first-name", "labels.io/name", "c++"].map((path) => asking(is(path, "gt", 1))),
  ...["/api/", "/api/users", { $literal: "/a/i" }].map((pattern) => asking(is("url", "regex", pattern))),
  asking(is("tier", "eq", "trial"), tier),
  asking(is("tier", "eq", "gold"), { ...tier, input: { properties: { tier: {}, spend: {} } } }),
  asking(is("d", "eq", true)),
  asking(is("seen.length", "gt", 1), { collections: { seen: { key: "id" } } }),
  { tests: [{ name: "t", input: {}, expect: { events: [] } }] },
])("quiet: %j", (document) => {
  expect(codes(document)).toEqual([]);
});

test("a warning states the fact, and gives the cure", () => {
  expect(warnings(sum("o.total"))).toMatchObject([
    {
      pointer: "/decisions/d/when/of",
      message: 'This is the text "o.total", not the value at that path.',
      help: expect.stringContaining('Write "{{ o.total }}"'),
    },
  ]);
  expect(warnings(asking(order, { collections: { oders: {} } }))[0].help).toBe('Did you mean "orders"?');
});

test("with a schema, a key of with is named as it was written, once", () => {
  const input = { properties: { orders: { type: "array", items: { properties: { id: {} } } } } };
  expect(warnings(asking({ ...order, with: { "o.id": 1 } }, { input }))).toMatchObject([
    {
      message: 'The input schema does not list "o.id" in the members of "orders".',
      help: 'Keys of "with" are relative to the member. Write "id".',
    },
  ]);
});

const priced = (cell, last) => {
  const rows = [
    ["n", "price"],
    [0, "$1"],
    [1, "$2"],
    [2, "$3"],
    [3, "$4"],
    [cell, last],
  ];
  return { decisions: { d: { default: 0, table: { inputs: ["n"], outputs: ["price"], rows } } } };
};
const schema = { input: { properties: { earned: { type: "number" } } } };
const tested = (input) => ({
  ...asking("earned > 1", schema),
  tests: [{ name: "t", input, expect: { decisions: { d: false } } }],
});
const derivedFirst = { rules: [{ id: "r", when: order, derive: { ids: "{{ o.id }}" } }] };

test.each([
  ["split-number", "11_600", asking("min(earned, 11,600) > 20")],
  ["split-number", "without a comma", tested({ earned: 15, "000": null })],
  ["unquoted-text", "'DE'", asking("country in [DE, FR]")],
  ["unquoted-text", "semver", asking("version >= 2.4.0")],
  ["odd-cell", "letter", priced(4, "$6,96O")],
  ["odd-cell", ">= 4", priced("4 or more", "$5")],
  ["unknown-path", '"earned"', tested({ earnd: 1 })],
  [
    "unknown-path",
    "$const.limit",
    asking("earned < limit or earned < $const.limit", { ...schema, constants: { limit: 1 } }),
  ],
  [
    "unknown-path",
    '"price"',
    { decisions: { rates: { rules: [{ value: { price: "{{ n }}" } }] }, d: { formula: "$decision.rates.prise" } } },
  ],
  ["literal-object", "{{ user.limit }}", giving({ fact: "user", path: "$.limit" })],
  [
    "never-holds",
    "otherThan",
    asking(
      [
        { match: "ids", as: "id" },
        { match: "orders", after: "id" },
      ],
      derivedFirst,
    ),
  ],
])("%s, with the help %s", (code, help, document) => {
  expect(warnings(document)).toContainEqual(expect.objectContaining({ code, help: expect.stringContaining(help) }));
});

test.each([
  asking("n in [100,200]"),
  asking("contains(note, '11,600 or 2.4.0')"),
  priced(4, "refer"),
  tested({ earned: "1", unrelated: 1 }),
  asking({ rollout: 0, by: "id" }),
  asking("not $const.down and n > 1", { constants: { down: true } }),
  asking("$decision.parent and n > 1", { decisions: { parent: { enabled: false, when: "vip" } } }),
])("%j is meant", (document) => {
  expect(codes(document)).toEqual([]);
});
