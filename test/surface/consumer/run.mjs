// Uses every entry of the installed package, which has no optional peer beside it. scripts/check-package.mjs runs it.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const ENTRIES = ["", "/import", "/input", "/jit", "/node", "/openfeature", "/store"].map((path) => `ruleloom${path}`);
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

for (const maker of [imported, required]) for (const user of [imported, required]) await use(maker, user);

for (const api of [imported, required]) {
  const rules = api.compile(document);
  assert.equal(await api.decideAsync(rules, "adult", {}, { providers: { age: async () => 20 } }), true);
  assert.throws(() => api.jit(rules).decide("child", {}), api.InputError);
  assert.throws(() => api.withInputSchema(rules).decide("adult", { age: "20" }), api.InputError);
  assert.throws(() => api.loadRuleset("package.json"), api.RulesetError);
  assert.throws(() => api.readFlagd("{"), api.RulesetError);
  assert.throws(() => api.redisStore({}), api.InputError);
}
