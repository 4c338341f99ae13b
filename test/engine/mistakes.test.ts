import { expect, test } from "vitest";
import { jit } from "../../src/entries/jit.js";
import { durable, fileStore } from "../../src/entries/store.js";
import { compile, compileLogic, decideAsync, explainFact, InputError, validate } from "../../src/index.js";
import { scratchDirectory } from "../support/command.js";

const rules = compile({ decisions: { vip: { when: { fact: "user.vip", op: "eq", value: true } } } });
const user = { vip: true };

test.each([
  ["an input in place of a query", () => rules.session().decide("vip", { user }), /no option "user"/],
  ["a misspelt option", () => rules.decide("vip", {}, { nw: 1 }), /Did you mean "now"/],
  ["facts given to fire", () => rules.session().fire({ orders: [] }), /no option "orders"/],
  ["providers without their key", () => decideAsync(rules, "vip", {}, { user: () => user }), /providers/],
  ["providers in a Map", () => decideAsync(rules, "vip", {}, { providers: new Map() }), /not a Map/],
  ["an input that was not awaited", () => rules.decide("vip", Promise.resolve({})), /not a promise/],
  ["an input that was not parsed", () => rules.decide("vip", "{}"), /not a string/],
  ["a fact that was not awaited", () => rules.session().insert("users", Promise.resolve(user)), /await/],
  ["a fact in place of its id", () => rules.session().retract(user), /the id/],
  ["a snapshot in place of an input", () => rules.session(rules.session().snapshot()), /use restore/],
])("%s is refused, and the message says why", async (_, call, message) => {
  await expect(async () => call()).rejects.toThrow(InputError);
  await expect(async () => call()).rejects.toThrow(message);
});

const broken = new Proxy([], { get: () => JSON.parse("{") });
const brokenOptions = {
  get now() {
    return broken[0];
  },
};

test.each([
  ["an input", () => rules.decide("vip", new Proxy({}, { get: () => broken[0] }))],
  ["the options of a call", () => rules.decide("vip", {}, brokenOptions)],
  ["the options of fire", () => rules.session().fire(brokenOptions)],
  ["a list of facts", () => rules.session().insertAll("users", broken)],
  ["a fact to explain", () => explainFact(rules.session(), "users", broken)],
])("%s that cannot be read is an InputError", (_, call) => {
  expect(call).toThrow(InputError);
});

const deciding = (when) => ({ decisions: { other: { when: true }, d: { when } } });
const comparing = (op) => deciding({ fact: "age", op, value: 18 });

test.each([
  ["text as a document", "rules.json", /loadRuleset/],
  ["a module as a document", await import("node:path"), /default export/],
  ["a JSONPath", deciding({ fact: "$.age", op: "exists" }), /Leave out "\$\."/],
  ["a ref to a decision", deciding({ ref: "other" }), /\$decision/],
  ["a condition as a number", deciding(18), /"age >= 18"/],
  ["==", comparing("=="), /mean "eq"/],
  ["<>", comparing("<>"), /mean "ne"/],
  [">=", comparing(">="), /mean "gte"/],
  ["lessThan", comparing("lessThan"), /mean "lt"/],
  ["lessThanInclusive", comparing("lessThanInclusive"), /mean "lte"/],
])("%s gets its cure", (_, document, cure) => {
  expect(validate(document).map(({ message, help }) => `${message} ${help}`)).toEqual([expect.stringMatching(cure)]);
});

test("one object of options serves every call", () => {
  const call = { now: 0, params: {}, max: 1 };
  const session = rules.session({ user }, call);
  expect([session.fire(call).fired, session.decide("vip", call), rules.decide("vip", {}, call)]).toEqual([
    0,
    true,
    false,
  ]);
});

test("a session can be read after its transaction, but not changed", async () => {
  const { result: session } = await durable(rules, fileStore(scratchDirectory())).transact("a", (open) => {
    open.set("user", user);
    return open;
  });
  expect(session.decide("vip")).toBe(true);
  expect(() => session.insert("orders", {})).toThrow(/transaction is over/);
});

test("a date inside a JsonLogic iterator is its ISO string, except to compileLogic", () => {
  const logic = { some: [{ var: "days" }, { "===": [{ var: "on" }, "1970-01-01T00:00:00.000Z"] }] };
  const dated = compile({ decisions: { d: { when: { logic } } } });
  const input = { days: [{ on: new Date(0) }] };
  expect([dated.decide("d", input), jit(dated).decide("d", input), dated.session(input).decide("d")]).toEqual([
    true,
    true,
    true,
  ]);
  expect(compileLogic(logic)(input)).toBe(false);
});

test("a restored instance whose state is absurdly deep still takes its events", () => {
  const machines = { door: { events: "pushes", initial: "shut", states: { shut: {} } } };
  const doors = compile({ machines });
  const session = doors.session({ pushes: [{}] });
  session.fire();
  const saved = JSON.stringify(session.snapshot()).replace('"shut"', JSON.stringify("a.".repeat(50_000)));
  const restored = doors.restore(JSON.parse(saved));
  restored.insert("pushes", {});
  restored.fire();
  expect(restored.facts("pushes")).toEqual([]);
});

test("fire reads its options from the getters of a class too", () => {
  class OneAtATime {
    get max() {
      return 1;
    }
  }
  const echo = compile({ rules: [{ id: "echo", when: { match: "calls", as: "call" }, then: [{ emit: "echo" }] }] });
  expect(echo.session({ calls: [1, 2] }).fire(new OneAtATime()).fired).toBe(1);
});
