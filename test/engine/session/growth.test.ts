import { afterEach, expect, test, vi } from "vitest";
import { internalsOf } from "../../../src/engine/internals.js";
import { BetaMemory } from "../../../src/engine/rete/beta-memory.js";
import { HashJoin } from "../../../src/engine/rete/hash-join.js";
import { FactStore } from "../../../src/engine/session/fact-store.js";
import { compile } from "../../../src/index.js";
import * as keys from "../../../src/language/values/key.js";

afterEach(() => vi.restoreAllMocks());

const range = (length, make) => Array.from({ length }, (_, n) => make(n));
const items = (length) => range(length, (id) => ({ id, kind: id % 3 }));
const a = { match: "as", as: "a" };
const acting = (when, then = [{ emit: "seen" }]) => ({ collections: { bs: {} }, rules: [{ id: "r", when, then }] });

/** Ten times the size may take about ten times the work. A quadratic job takes a hundred times. */
function expectLinear(work) {
  const small = work(50);
  expect(small).toBeGreaterThan(0);
  expect(work(500) / small).toBeLessThan(15);
}

/** How many times a job makes the network look at a token or a fact. */
function visits(job) {
  const spies = [
    vi.spyOn(HashJoin.prototype, "keyOf"),
    vi.spyOn(HashJoin.prototype, "accepts"),
    vi.spyOn(BetaMemory.prototype, "setPassing"),
  ];
  job();
  const total = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return total;
}

/** Inserts facts and then retracts them, with a fire after each change. Gives the number of firings. */
function churn(session, facts, newestFirst = false) {
  let fired = session.fire().fired;
  const ids = facts.map((fact) => {
    const id = session.insert("bs", fact);
    fired += session.fire().fired;
    return id;
  });
  for (const id of newestFirst ? ids.reverse() : ids) {
    session.retract(id);
    fired += session.fire().fired;
  }
  return fired;
}

test.each([
  ["with few keys, oldest first", { kind: "{{ a.kind }}" }, false],
  ["with few keys, newest first", { kind: "{{ a.kind }}" }, true],
  ["with no key", {}, false],
])("a negation is not asked again as each of many blockers comes and goes: %s", (_, key, newestFirst) => {
  const rules = compile(acting([a, { not: { match: "bs", with: key } }]));
  expectLinear((n) => visits(() => expect(churn(rules.session({ as: items(n) }), items(n), newestFirst)).toBe(2 * n)));
});

test("a negation that reads only the context does not search again when its blocker goes", () => {
  const rules = compile(
    acting({ not: { match: "bs", as: "b", where: { fact: "b.id", op: "lt", value: "{{ low }}" } } }),
  );
  expectLinear((n) =>
    visits(() => {
      const session = rules.session({ low: 0, bs: items(n) });
      for (let round = 0; round < n; round++) expect(churn(session, [{ id: -1 }])).toBe(round ? 1 : 2);
    }),
  );
});

test("a test of the context alone is made once for all the matches before it", () => {
  const count = [{ assign: "count", value: { $logic: { "+": [{ var: "count" }, 1] } } }];
  const rules = compile(acting([a, { fact: "count", op: "lt", value: "{{ most }}" }], count));
  expectLinear((n) =>
    visits(() => expect(rules.evaluate({ as: items(n), count: 0, most: n - 1 }).facts.count).toBe(n - 1)),
  );
});

test.each([[{ fact: "bs.length", op: "gte", value: 2 }], [{ fact: "bs", op: "exists" }]])(
  "%j does not list the collection",
  (when) => {
    const listed = vi.spyOn(FactStore.prototype, "values");
    expect(churn(compile(acting(when)).session(), items(20))).toBe(1);
    expect(listed).not.toHaveBeenCalled();
  },
);

test("`distinct` works by the values that differ", () => {
  const rules = compile(
    acting({ aggregate: "distinct", over: { match: "bs", as: "b" }, of: "{{ b.kind }}", as: "kinds" }),
  );
  expectLinear((n) => {
    const spies = [vi.spyOn(keys, "keyOf"), vi.spyOn(keys, "unique")];
    expect(churn(rules.session(), items(n))).toBe(7);
    const work = spies[0].mock.calls.length + spies[1].mock.calls.flat(2).length;
    vi.restoreAllMocks();
    return work;
  });
});

/** Counts what is read from an array. */
function counted(list) {
  const count = { reads: 0 };
  const get = (target, key) => {
    count.reads++;
    return target[key];
  };
  return [new Proxy(list, { get }), count];
}

test("a list in the input is hashed when many facts are looked up in it", () => {
  const when = [a, { fact: "a.id", op: "in", value: "{{ allowed }}" }];
  const rules = compile({ decisions: { d: { mode: "sum", rules: [{ when, value: 1 }] } } });
  expectLinear((n) => {
    const [allowed, count] = counted(range(n, (id) => id * 2));
    expect(rules.decide("d", { as: items(n), allowed })).toBe(n / 2);
    return count.reads;
  });
  const allowed = range(40, (id) => id);
  expect(rules.decide("d", { as: items(40), allowed })).toBe(40);
  expect(rules.decide("d", { as: items(40), allowed: allowed.fill(0) })).toBe(1);
});

test("the first use of a decision does not go through the strata of the others", () => {
  const rules = compile({
    rules: range(20, (n) => ({ id: `r${n}`, when: a, derive: { [`c${n}`]: "{{ a }}" } })),
    decisions: Object.fromEntries(range(20, (n) => [`d${n}`, { when: { match: `c${n}` } }])),
  });
  rules.decide("d0", { as: [1] });
  const { model } = internalsOf(rules).program;
  const [strata, count] = counted(model.strata);
  model.strata = strata;
  expect(rules.decide("d1", { as: [1] })).toBe(true);
  expect(count.reads).toBe(0);
});
