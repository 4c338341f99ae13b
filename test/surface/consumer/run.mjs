// Uses every entry of the installed package, which has no optional peer beside it. scripts/check-package.mjs runs it.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const ENTRIES = ["", "/import", "/input", "/jit", "/node", "/openfeature", "/remote", "/store"].map(
  (path) => `ruleloom${path}`,
);
const imported = Object.assign({}, ...(await Promise.all(ENTRIES.map((entry) => import(entry)))));
const required = Object.assign({}, ...ENTRIES.map((entry) => require(entry)));

for (const peer of Object.keys(require("ruleloom/package.json").peerDependencies)) {
  assert.throws(() => require.resolve(peer), { code: "MODULE_NOT_FOUND" });
}
assert.equal(require("ruleloom/schema/ruleset.json").title, "ruleset");

const document = {
  input: { properties: { age: { type: "number", default: 30 } } },
  decisions: { adult: { when: { fact: "age", op: "gte", value: 18 } }, fans: { when: { match: "fans" } } },
  rules: [{ id: "fan", when: { match: "likes", as: "like" }, derive: { fans: "{{ like.by }}" } }],
};

/** Gives what `maker` makes to the entries of `user`. */
async function use(maker, user) {
  const rules = maker.compile(document);
  const session = rules.session({ likes: [{ by: "ann" }] });
  assert.equal(user.jit(rules).decide("adult", { age: 20 }), true);
  assert.equal(user.jit(rules).decide("fans", { likes: [{ by: "ann" }] }), true);
  assert.equal(user.withInputSchema(rules).decide("adult", {}), true);
  assert.deepEqual(user.explain(rules, "adult", {}).missing, ["age"]);
  assert.equal(user.explainFact(session, "fans", "ann").holds, true);
  assert.equal(user.compile(user.fromJsonLogic({ "+": [1, 2] }).document).decide("result", {}), 3);

  const flagd = maker.readFlagd({ flags: { on: { state: "ENABLED", variants: { a: true }, defaultVariant: "a" } } });
  assert.equal((await new user.RuleloomProvider(flagd).resolveBooleanEvaluation("on", false)).value, true);
  const body = JSON.stringify({ context: { age: 20 } });
  const request = new Request("http://localhost/ofrep/v1/evaluate/flags/adult", { method: "POST", body });
  assert.equal((await (await user.ofrepHandler(rules)(request)).json()).value, true);

  const sessions = user.durable(rules, maker.fileStore("sessions"));
  await sessions.transact("ann", (stored) => stored.set("age", 20));
  assert.equal((await sessions.transact("ann", (stored) => stored.decide("adult"))).result, true);
  await sessions.remove("ann");
}

async function fail(maker, user) {
  const rules = maker.compile(document);
  assert.equal(await user.decideAsync(rules, "adult", {}, { providers: { age: async () => 20 } }), true);
  assert.throws(() => user.jit(rules).decide("child", {}), maker.InputError);
  assert.throws(() => user.withInputSchema(rules).decide("adult", { age: "20" }), maker.InputError);
  assert.throws(() => user.loadRuleset("package.json"), maker.RulesetError);
  assert.throws(() => user.readFlagd("{"), maker.RuleloomError);
  assert.throws(() => user.redisStore({}), maker.InputError);

  class Own extends maker.InputError {}
  const classes = [maker.InputError, maker.LimitError, Own];
  assert.deepEqual(
    classes.map((type) => new user.InputError() instanceof type),
    [true, false, false],
  );

  const cause = new Error("out of order");
  const functions = { broken: () => assert.fail(cause) };
  const broken = maker.compile({ input: {}, decisions: { one: { when: { logic: { broken: [] } } } } }, { functions });
  for (const wrap of [user.jit, user.withInputSchema]) {
    assert.throws(() => wrap(broken).decide("one", {}), { name: "EvaluationError", rule: "0", cause });
  }
}

for (const maker of [imported, required]) {
  for (const user of [imported, required]) {
    await use(maker, user);
    await fail(maker, user);
  }
}
