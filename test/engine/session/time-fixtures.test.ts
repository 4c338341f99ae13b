// The rulesets of fixtures/time, with a clock that moves, on each way of running them.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { internalsOf } from "../../../src/engine/internals.js";
import { withInputSchema } from "../../../src/entries/input.js";
import { jit } from "../../../src/entries/jit.js";
import { compile, decideAsync, explain, explainFact, formatExplanation } from "../../../src/index.js";
import { writeTypes } from "../../../src/tools/build/types.js";
import { built } from "../../tools/build/built.js";

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../../../fixtures/time/${name}.json`, import.meta.url), "utf8"));
const START = Date.parse("2026-03-01T09:00:00Z");
const DAY = 24 * 60;
const minute = (count) => START + count * 60_000;
const at = (count) => new Date(minute(count)).toISOString();

describe.each([
  ["closures", (rules) => rules, false],
  ["jit", jit, false],
  ["a snapshot after each step", (rules) => rules, true],
])("on %s", (_, prepare, restores) => {
  /** Each step states facts at a minute, fires, and gives the names of the events. */
  function script(name, input = {}) {
    const rules = prepare(compile(fixture(name)));
    const run = {
      session: rules.session(input, { now: START }),
      step(time, facts = {}) {
        for (const [collection, fact] of Object.entries(facts)) run.session.insert(collection, fact);
        const { events } = run.session.fire({ now: minute(time) });
        if (restores) run.session = rules.restore(JSON.parse(JSON.stringify(run.session.snapshot())));
        return events.map((event) => event.name);
      },
    };
    return run;
  }

  test("the third failure in the window locks, and a timer unlocks", () => {
    const run = script("lockout");
    const fail = (time) => run.step(time, { failures: { user: "u1", at: at(time) } });
    const allowed = () => run.session.decide("may-log-in", { params: { user: "u1" } });
    expect([0, 3, 5, 6, 7].map(fail)).toEqual([[], [], [], ["locked"], []]);
    expect([run.step(20), allowed(), run.session.nextDue]).toEqual([[], false, minute(21)]);
    expect([run.step(21), allowed(), run.session.nextDue]).toEqual([["unlocked"], true, null]);
    expect([30, 31, 32].map(fail)).toEqual([[], [], ["locked"]]);
    expect([run.step(40, { unlocks: { user: "u1" } }), run.session.nextDue]).toEqual([["unlocked"], null]);
  });

  test("times in milliseconds count from when they happened", () => {
    const days = [-3 * DAY, -2 * DAY, 0];
    const failures = days.map((time) => ({ user: "u1", at: minute(time) }));
    expect(script("lockout", { failures }).step(0)).toEqual([]);
    expect(script("lockout", { failures: days.map(() => failures[2]) }).step(0)).toEqual(["locked"]);
    const payments = days.map((time, id) => ({ id, card: "c1", country: `${id}`, at: minute(time) }));
    expect(script("fraud", { payments }).step(0)).toEqual([]);
  });

  test("facts that name nobody lock and approve nothing", () => {
    expect(script("lockout", { failures: [{}, {}, {}] }).step(0)).toEqual([]);
    expect(script("approval", { actions: [{ type: "submit" }, { type: "approve" }] }).step(0)).toEqual([]);
  });

  test("a fraud pair alerts once, and the hold ends with the window", () => {
    const run = script("fraud");
    const pay = (id, country, time) => run.step(time, { payments: { id, card: "c1", country, at: at(time) } });
    expect([pay(1, "DE", 0), pay(2, "BR", 6), pay(2, "BR", 6)]).toEqual([[], ["fraud-alert"], []]);
    expect(run.session.decide("cards-to-hold")).toEqual(["c1"]);
    expect([run.step(10), run.session.decide("cards-to-hold"), pay(3, "DE", 16)]).toEqual([[], [], []]);
  });

  test("an approval times out of the inner state, or of the outer one", () => {
    const run = script("approval", { requests: [{ id: 7, amount: 5000 }] });
    const act = (time, request, type) => run.step(time, { actions: { request, type } });
    expect([act(0, 7, "submit"), act(0, 8, "submit")]).toEqual([["ask-manager"], ["ask-manager"]]);
    expect([act(DAY, 7, "approve"), run.step(3 * DAY - 1)]).toEqual([["tell-finance"], []]);
    expect([act(3 * DAY, 7, "reject"), run.step(7 * DAY)]).toEqual([["pay"], ["lapsed"]]);
    expect(run.session.facts("approval").map(({ state }) => state)).toEqual(["approved", "draft"]);
    expect(run.session.nextDue).toBe(null);
  });

  test("a flowchart runs to its end in one fire", () => {
    const run = script("flowchart");
    expect(run.step(0, { returns: { id: 1, days: 3 } })).toEqual(["refund"]);
    expect(run.step(1, { returns: { id: 2, days: 3, opened: true } })).toEqual(["credit"]);
    expect(run.session.facts("returns")).toEqual([]);
  });
});

const stateOnly = {
  collections: { seen: { key: "id", ttl: "PT5M", time: "at" } },
  decisions: {
    count: { rules: [{ value: "{{ seen.length }}" }] },
    was: { rules: [{ value: "{{ $previous.plan }}" }] },
  },
  tests: [
    {
      name: "t",
      expect: {},
      now: at(6),
      input: { plan: "pro", seen: [0, 2, 3].map((time) => ({ id: +!!time, at: at(time) })) },
    },
  ],
};
const documents = [
  ...["lockout", "fraud", "approval", "flowchart"].map((name) => [name, fixture(name)]),
  ["no rules", stateOnly],
];

test.each(documents)("%s: a built module, jit, providers and explain agree with evaluate", async (_, document) => {
  const rules = compile(document);
  const others = [built(document), jit(rules)];
  for (const { input, now = START, params } of document.tests) {
    const call = { now, params };
    for (const other of others) expect(other.evaluate(input, call)).toEqual(rules.evaluate(input, call));
    const providers = Object.fromEntries(Object.keys(input).map((key) => [key, async () => input[key]]));
    for (const name of Object.keys(document.decisions ?? {})) {
      const value = rules.decide(name, input, call);
      for (const other of others) expect(other.decide(name, input, call)).toEqual(value);
      expect(await decideAsync(rules, name, {}, { ...call, providers })).toEqual(value);
      const { tried } = explain(rules, name, input, call);
      expect(tried.map(({ trace }) => trace.holds)).toEqual(tried.map(({ matched }) => matched));
    }
  }
});

test("a key and a window apply to a decision that needs no rule", () => {
  const [{ input, now }] = stateOnly.tests;
  expect(built(stateOnly).decide("count", input, { now })).toBe(1);
});

test("types name the decisions, and nothing of a machine's insides", () => {
  const types = writeTypes(internalsOf(compile(fixture("approval"))).program.model);
  expect(types).toContain('"status":');
  expect(types).not.toMatch(/\$approval|approval#/);
});

test("the input schema is applied to a machine's events", () => {
  const rules = withInputSchema(compile(fixture("flowchart")));
  expect(rules.evaluate({ returns: [{ id: 1, days: 3 }] }).facts.triage).toEqual([{ key: 1, state: "refund" }]);
  expect(() => rules.evaluate({ returns: [{ id: 1 }] })).toThrow("days");
});

test("a fact's explanation gives its expiry, or its machine", () => {
  const [{ input, now }] = fixture("fraud").tests;
  const fraud = compile(fixture("fraud")).session(input, { now });
  const why = explainFact(fraud, "suspects", { card: "c1", payments: [1, 2] });
  expect(why.steps.map(({ expires }) => expires)).toEqual([undefined, minute(10), minute(16)]);
  expect(formatExplanation(why)).toContain("stated, expires 2026-03-01T09:16:00.000Z");

  const approval = compile(fixture("approval")).session({ actions: [{ request: 7, type: "submit" }] });
  approval.fire();
  expect(formatExplanation(explainFact(approval, "approval", { key: 7, state: "review.manager" }))).toBe(
    '#1 approval {"key":7,"state":"review.manager"}: instance of machine approval',
  );
});

test("a fact that is derived from $previous is traced to the facts that it matched", () => {
  const when = [{ match: "users", as: "u" }, { not: { match: "$previous.users", with: { id: "{{ u.id }}" } } }];
  const session = compile({ rules: [{ id: "new", when, derive: { added: "{{ u.id }}" } }] }).session({
    users: [{ id: 1 }],
  });
  session.fire();
  session.insert("users", { id: 2 });
  expect(explainFact(session, "added", 1).holds).toBe(false);
  expect(formatExplanation(explainFact(session, "added", 2))).toBe(
    '#1 added 2: by rule new from #2\n#2 users {"id":2}: stated',
  );
});
