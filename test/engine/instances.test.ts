import { Long, ObjectId } from "bson";
import dayjs from "dayjs";
import Decimal from "decimal.js";
import { DateTime } from "luxon";
import { describe, expect, test } from "vitest";
import { withInputSchema } from "../../src/entries/input.js";
import { jit } from "../../src/entries/jit.js";
import { assess, compile, decideAsync, explain, InputError } from "../../src/index.js";
import { built } from "../tools/build/built.js";

const options = {
  operators: { isInstance: (left) => typeof left.toJSON === "function" },
  functions: { yearOf: (time) => time.year() },
};
const throughJson = (value) => JSON.parse(JSON.stringify(value));
const idle = { id: "idle", when: { match: "none" }, then: [{ assign: "done", value: true }] };

/** Each route, by name. Sessions keep copies, so they cannot give custom code an instance. */
const ROUTES = {
  decide: (document, input) => compile(document, options).decide("d", input),
  jit: (document, input) => jit(compile(document, options)).decide("d", input),
  built: (document, input) => built(document, options).decide("d", input),
  evaluate: (document, input) =>
    compile({ ...document, rules: [...document.rules, idle] }, options).evaluate(input).decisions.d,
  validated: (document, input) => withInputSchema(compile({ ...document, input: {} }, options)).decide("d", input),
  async: (document, input) => decideAsync(compile(document, options), "d", input),
  explain(document, input) {
    const { value, tried } = explain(compile(document, options), "d", input);
    for (const { trace, matched } of tried) expect(trace.holds).toBe(matched);
    return value;
  },
  assess(document, input) {
    const { value, needs } = assess(compile(document, options), "d", input);
    return needs.length ? needs : value;
  },
  session: (document, input) => compile(document, options).session(input).decide("d"),
  restored(document, input) {
    const rules = compile(document, options);
    return rules.restore(throughJson(rules.session(input).snapshot())).decide("d");
  },
};

const is = (fact, op, value) => ({ fact, op, value });
const documentOf = (when, rules = []) => ({ rules, decisions: { d: { when } } });
const HEX = "65f000000000000000000001";

class Account {
  #owner = "ada";
  secret = 7;
  profile = { level: 2 };
  get tier() {
    return "gold";
  }
  toJSON() {
    return { owner: this.#owner };
  }
}

const url = new URL("https://example.com/a?size=large");
const CASES = [
  ["a Set is a list", is("roles", "has", "banned"), { roles: new Set(["banned"]) }],
  [
    "and keeps its size",
    [is("roles.size", "eq", 1), is("roles.length", "eq", 1), "'a' in roles"],
    { roles: new Set(["a"]) },
  ],
  ["a Set is a collection", { match: "xs", with: { k: 1 } }, { xs: new Set([new Map([["k", 1]])]) }],
  ["a typed array is a list", [is("xs", "eq", [1, 2]), "sum(xs) == 3"], { xs: Buffer.from([1, 2]) }],
  ["Sets differ", is("a", "ne", "{{ b }}"), { a: new Set([1]), b: new Set([2]) }],
  ["Maps differ", "a != b", { a: new Map([["k", 1]]), b: new Map([["k", 2]]) }],
  ["Headers differ", is("a", "ne", "{{ b }}"), { a: new Headers({ k: "1" }), b: new Headers({ k: "2" }) }],
  [
    "a Map is an object",
    [is("m.k", "eq", 1), "m.size == 2", "m[7] == 2", { logic: { var: "m.k" } }],
    {
      m: new Map([
        ["k", 1],
        [7, 2],
      ]),
    },
  ],
  ["so are Headers", is("h.plan", "eq", "pro"), { h: new Headers({ Plan: "pro" }) }],
  [
    "an entry comes before a method",
    [is("q.size", "eq", "L"), "q.sort == 'up'"],
    { q: new URLSearchParams("size=L&sort=up") },
  ],
  [
    "the input may be a Map",
    "a > 1 and size == 5",
    new Map([
      ["a", 2],
      ["size", 5],
    ]),
  ],
  [
    "equal ids are equal",
    [is("a", "eq", "{{ b }}"), is("a", "in", [HEX])],
    { a: new ObjectId(HEX), b: new ObjectId(HEX) },
  ],
  [
    "and join",
    [
      { match: "as", as: "a" },
      { match: "bs", with: { id: "{{ a.id }}" } },
    ],
    { as: [{ id: new ObjectId(HEX) }], bs: [{ id: new ObjectId(HEX) }] },
  ],
  ["a Long is a number", "n > 5", { n: Long.fromNumber(6) }],
  ["dayjs is a time", [is("t", "before", "2030-01-01"), "year(t) == 2025"], { t: dayjs("2025-06-01") }],
  [
    "so is Luxon, with its getters",
    [is("t", "before", "2030-01-01"), is("t.year", "eq", 2025)],
    { t: DateTime.fromISO("2025-06-01") },
  ],
  [
    "a decimal is a number",
    [is("x", "gt", 1000), "x * 0.1 == 500", is("y", "between", ["{{ y }}", "{{ x }}"])],
    { x: new Decimal(5000), y: new Decimal(1) },
  ],
  [
    "decimals add up",
    [
      { aggregate: "sum", over: { match: "xs", as: "x" }, of: "{{ x }}", as: "n" },
      "n == sum(x for x in xs) and n == 0.3",
    ],
    { xs: [new Decimal("0.1"), new Decimal("0.2")] },
  ],
  [
    "a BigInt is a number",
    [{ rollout: 100, by: "id" }, is("id", "exists"), is("id", "eq", 7), is("ids", "has", 7)],
    { id: 7n, ids: [7n] },
  ],
  ["or else its digits", is("id", "eq", "1234567890123456789"), { id: 1234567890123456789n }],
  ["infinity is above all", [is("x", "gt", 5), "y < -1e300"], { x: Infinity, y: -Infinity }],
  [
    "a URL is its text, and has its parts",
    [is("url", "eq", url.href), "url.hostname == 'example.com'", "url.searchParams.size == 'large'"],
    { url },
  ],
  [
    "toJSON gives the whole, and hides no field",
    [
      is("a", "eq", { owner: "ada" }),
      "a.owner == 'ada' and a.secret == 7 and a.tier == 'gold' and a.profile.level == 2",
    ],
    { a: new Account() },
  ],
  [
    "nor from a pattern",
    [
      { match: "as", with: { secret: 7 } },
      { match: "o.as", with: { tier: "gold" } },
      "all(a.secret == 7 for a in o.as)",
    ],
    { as: [new Account()], o: { as: [new Account()] } },
  ],
  ["nor from a name", [{ let: "u", value: "{{ url }}" }, "u.hostname == 'example.com'", "u == url"], { url }],
  [
    "nor from a derived fact",
    { match: "copies", with: { secret: 7 } },
    { as: [new Account()] },
    [{ id: "r", when: { match: "as", as: "a" }, derive: { copies: "{{ a }}" } }],
  ],
  [
    "what no rule reads is not refused",
    { match: "xs", with: { k: 1 } },
    { xs: [{ k: 1, later: Promise.resolve() }], cache: new WeakMap() },
  ],
];

describe.each(Object.entries(ROUTES))("%s", (route, ask) => {
  test.each(CASES.map(([name, when, input, rules]) => [name, documentOf(when, rules), input]))(
    "%s",
    async (_, document, input) => {
      expect(await ask(document, input)).toBe(true);
    },
  );

  test.each([
    [{ not: is("user.banned", "eq", true) }, { user: Promise.resolve({}) }, "Promise", "user"],
    ["user.banned is not true", { user: { then() {} } }, "Promise", "user"],
    [
      { match: "xs", with: { "a.b": 1 } },
      { other: Promise.resolve(), xs: [{}, { a: Promise.resolve() }] },
      "Promise",
      "xs[1].a",
    ],
    [is("a", "eq", { b: 1 }), { a: { b: new WeakSet() } }, "WeakSet", "a.b"],
    [is("roles", "has", "x"), { roles: ["x"].values() }, "Array Iterator", "roles"],
    [is("kind", "missing"), { kind: Symbol("a") }, "Symbol", "kind"],
  ])("%j refuses what is not data", async (when, input, type, path) => {
    const asked = Promise.resolve().then(() => ask(documentOf(when), input));
    await expect(asked).rejects.toThrow(`${type} cannot be read as data. It is at ${path}.`);
    await expect(asked).rejects.toThrow(InputError);
  });

  test.skipIf(route === "session" || route === "restored")(
    "custom code and JsonLogic see instances as before",
    async () => {
      const later = (name) => ({ logic: { ">": [{ var: name }, 1704067200000] } });
      const when = [is("t", "isInstance"), { logic: { "==": [{ yearOf: [{ var: "t" }] }, 2025] } }, later("t")];
      expect(await ask(documentOf(when), { t: dayjs("2025-06-01") })).toBe(true);
      if (route !== "validated") expect(await ask(documentOf(later("d")), { d: new Date("2025-06-01") })).toBe(true);
    },
  );
});

test("a stored fact keeps the fields that its toJSON leaves out, through an update", () => {
  const session = compile(documentOf({ match: "as", with: { secret: 7, tier: "gold" } })).session();
  const id = session.insert("as", new Account());
  session.update(id, { seen: true });
  expect(session.decide("d")).toBe(true);
  expect(session.facts("as")).toEqual([{ owner: "ada", secret: 7, tier: "gold", seen: true }]);
});

test("a snapshot has version 2 only if it holds an instance, and a damaged one is refused", () => {
  const rules = compile(documentOf("url.hostname == 'a'"));
  expect(rules.session({ url: url.href, ids: new Set([1]) }).snapshot().version).toBe(1);
  const snapshot = rules.session({ url }).snapshot();
  expect(snapshot.version).toBe(2);
  expect(() => rules.restore({ ...snapshot, standIns: [["clock"]] })).toThrow("standIns[0]");
});
