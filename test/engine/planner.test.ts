import { describe, expect, test } from "vitest";
import { engines, statelessEngines } from "../properties/engines.js";

const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const countOf = (over) => ({ rules: [{ when: { aggregate: "count", over, as: "n" }, value: "{{ n }}" }] });

/** Facts that count how often their fields are read. */
function watched(facts, count) {
  const get = (fact, key) => {
    count.reads++;
    return fact[key];
  };
  return facts.map((fact) => new Proxy(fact, { get }));
}

describe.each(statelessEngines)("$name", ({ compile }) => {
  const linked = [
    { match: "customers", as: "c" },
    { match: "products", as: "p" },
    { match: "orders", as: "o", with: { customer: "{{ c.id }}", product: "{{ p.id }}" } },
  ];
  const shop = {
    customers: range(300, (id) => ({ id })),
    products: range(300, (id) => ({ id })),
    orders: range(500, (id) => ({ id, customer: 299 - (id % 300), product: id % 7 })),
  };

  test("patterns that only a later one links are not multiplied, and match in the order written", () => {
    const decisions = { all: countOf(linked), first: { rules: [{ when: linked, value: "{{ o.id }}" }] } };
    const rules = compile({ decisions }, { limits: { matches: 10_000 } });
    expect([rules.decide("all", shop), rules.decide("first", shop)]).toEqual([500, 299]);
    if (rules.session) expect(rules.session(shop).decide("all")).toBe(500);
  });

  test("custom code sees only what the tests written before it let through", () => {
    const seen = new Set();
    const when = [linked[0], linked[1], "c.id < 2 and p.id < 1", "note(c.id)", linked[2]];
    const rules = compile({ decisions: { d: countOf(when) } }, { functions: { note: (id) => !!seen.add(id) } });
    expect(rules.decide("d", shop)).toBe(0);
    expect([...seen]).toEqual([0, 1]);
  });

  test("a join on a range does not try every pair", () => {
    const count = { reads: 0 };
    const over = [
      { match: "days", as: "day" },
      { match: "bands", as: "b", where: "b.from <= day and day < b.to" },
    ];
    const bands = watched(
      range(1000, (week) => ({ from: week * 7, to: week * 7 + 7 })),
      count,
    );
    expect(compile({ decisions: { d: countOf(over) } }).decide("d", { days: range(7000, Number), bands })).toBe(7000);
    expect(count.reads).toBeLessThan(100_000);
  });

  test("a question about one member of a closure derives only its own facts", () => {
    const step = [
      { match: "inside", as: "i" },
      { match: "groups", as: "g", with: { id: "{{ i.outer }}" } },
    ];
    const document = {
      rules: [
        {
          id: "a",
          when: { match: "groups", as: "g" },
          derive: { inside: { inner: "{{ g.id }}", outer: "{{ g.in }}" } },
        },
        { id: "b", when: step, derive: { inside: { inner: "{{ i.inner }}", outer: "{{ g.in }}" } } },
      ],
      decisions: { may: { when: { match: "inside", with: { inner: "{{ from }}", outer: "{{ to }}" } } } },
    };
    const rules = compile(document, { limits: { facts: 1000 } });
    const groups = range(500, (id) => ({ id, in: id + 1 }));
    expect(rules.decide("may", { groups, from: 3, to: 480 })).toBe(true);
    expect(rules.decide("may", { groups, from: 480, to: 3 })).toBe(false);
  });

  test("a query that is read with and without parameters keeps the two apart", () => {
    const over = { match: "orders", as: "o", where: "o.id < ($params.below ?? 2)" };
    const decisions = {
      some: { ...countOf(over), params: ["below"] },
      plain: { formula: "$decision.some" },
      both: { params: ["below"], formula: "[$decision.some, $decision.plain]" },
    };
    expect(compile({ decisions }).decide("both", shop, { params: { below: 5 } })).toEqual([5, 2]);
  });
});

test.each(statelessEngines)(
  "$name: a collection whose only rule is disabled is empty to loops and paths",
  ({ compile }) => {
    const rules = [
      { id: "on", when: { match: "as", as: "a" }, derive: { e: "{{ a }}" } },
      { id: "off", enabled: false, when: { match: "as", as: "a" }, derive: { d: "{{ a }}" } },
    ];
    const both = [
      { when: { match: "d" }, value: 1 },
      { when: { match: "e", where: "d.length is missing" }, value: 2 },
    ];
    expect(compile({ rules, decisions: { n: { rules: both } } }).decide("n", { as: [1] })).toBe(2);
  },
);

test.each(engines)("$name: a where may have a nameless pattern after a named one", ({ compile }) => {
  const where = [
    { match: "as", as: "a" },
    { match: "ns", where: "tag == 0" },
  ];
  const rules = compile({ decisions: { d: { when: { match: "user.tags", as: "tag", where } } } });
  const input = { user: { tags: [0] }, as: [1], ns: [1] };
  expect([rules.decide("d", input), rules.session(input).decide("d")]).toEqual([true, true]);
});
