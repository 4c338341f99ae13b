import { compile, decideAsync, EvaluationError, explain, InputError, RuleloomError, validate } from "ruleloom";
import { jit } from "ruleloom/jit";
import { ofrepHandler } from "ruleloom/openfeature";
import * as builtFlags from "../built/flags.js";
import * as builtLoan from "../built/loan.js";
import * as builtLoyalty from "../built/loyalty.js";
import flags from "../fixtures/flags.json" with { type: "json" };
import loan from "../fixtures/loan.json" with { type: "json" };
import loyalty from "../fixtures/loyalty.json" with { type: "json" };
import { equal, errorOf } from "./assert.js";

function passesEmbeddedTests(document, rules = compile(document)) {
  equal(document.tests.length > 0, true);
  for (const { input, now, expect } of document.tests) {
    const { decisions } = rules.evaluate(input, { now });
    for (const [name, value] of Object.entries(expect.decisions)) {
      equal([name, rules.decide(name, input, { now }), decisions[name]], [name, value, value]);
    }
  }
}

const post = (path, body, headers) =>
  new Request(`http://127.0.0.1/ofrep/v1/evaluate/${path}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });

const staff = { context: { targetingKey: "u1", user: { email: "ada@example.com" } } };

const everywhere = {
  "trees decide flags and eligibility"() {
    equal(compile(flags).plan.decisions["new-checkout"], "direct");
    passesEmbeddedTests(flags);
    passesEmbeddedTests(loan);
  },

  "joins, negation and sums run on the network"() {
    equal(compile(loyalty).plan.decisions["gold-members"], "rete");
    passesEmbeddedTests(loyalty);
  },

  "a restored session keeps its facts and what has fired"() {
    const when = [
      { match: "customers", as: "customer" },
      { match: "orders", as: "order", with: { customer: "{{ customer.id }}" } },
    ];
    const then = [{ emit: "thank", data: "{{ customer.name }} for {{ order.item }}" }];
    const rules = compile({ rules: [{ id: "thank", when, then }] });
    const thanks = (session) => session.fire().events.map(({ data }) => data);

    const session = rules.session({ customers: [{ id: 1, name: "Zoë" }] });
    const tea = session.insert("orders", { customer: 1, item: "tea" });
    equal(thanks(session), ["Zoë for tea"]);

    const restored = rules.restore(JSON.parse(JSON.stringify(session.snapshot())));
    restored.insert("orders", { customer: 1, item: "cake" });
    equal(thanks(restored), ["Zoë for cake"]);
    equal(restored.retract(tea), true);
    equal(restored.facts("orders"), [{ customer: 1, item: "cake" }]);
  },

  "built modules decide trees and joins"() {
    passesEmbeddedTests(flags, builtFlags);
    passesEmbeddedTests(loan, builtLoan);
    passesEmbeddedTests(loyalty, builtLoyalty);
  },

  "an explanation names what is unmet"() {
    const input = { applicant: { born: "2010-01-01", score: 700, income: 50000 }, loan: { amount: 2000 } };
    equal(explain(compile(loan), "eligible", input, { now: "2026-01-01" }).unmet, ["You are at least 18"]);
  },

  async "bad rules and bad calls are refused"() {
    equal(validate({ decisions: 1 })[0].code, "schema");
    equal((await errorOf(() => compile(flags).decide("new-chekout", {}))) instanceof InputError, true);
  },

  async "decideAsync asks only the providers that it needs, once"() {
    const asked = [];
    const provider = (key, value) => async () => {
      asked.push(key);
      return value;
    };
    const providers = { user: provider("user", { id: "u6", country: "DE" }), app: provider("app", {}) };
    equal(await decideAsync(compile(flags), "new-checkout", {}, { providers }), true);
    equal(asked, ["user"]);
  },

  async "decideAsync names a provider that fails"() {
    const providers = { user: () => Promise.reject(new Error("offline")) };
    const error = await errorOf(() => decideAsync(compile(flags), "new-checkout", {}, { providers }));
    equal([error instanceof EvaluationError, error.message.includes("user")], [true, true]);
  },

  async "ofrepHandler evaluates one flag"() {
    const handle = ofrepHandler(compile(flags));
    const response = await handle(post("flags/new-checkout", staff));
    const { value, variant, reason } = await response.json();
    equal([response.status, value, variant, reason], [200, true, "staff", "TARGETING_MATCH"]);
    equal((await handle(post("flags/unknown", staff))).status, 404);
  },

  async "ofrepHandler evaluates all flags, and honours their ETag"() {
    const handle = ofrepHandler(compile(flags));
    const response = await handle(post("flags", staff));
    const values = Object.fromEntries((await response.json()).flags.map(({ key, value }) => [key, value]));
    equal(values, { "new-checkout": true, "offline-mode": false, "upload-limit-mb": 10 });
    equal((await handle(post("flags", staff, { "if-none-match": response.headers.get("etag") }))).status, 304);
  },

  async "ofrepHandler checks the token and the size of the body"() {
    const handle = ofrepHandler(compile(flags), { token: "open-sesame" });
    const statusOf = async (body, token) =>
      (await handle(post("flags", body, { authorization: `Bearer ${token}` }))).status;
    equal(await statusOf(staff, "open-sesame"), 200);
    equal(await statusOf(staff, "open-barley"), 401);
    equal(await statusOf({ context: { padding: "x".repeat(2 ** 20) } }, "open-sesame"), 413);
  },
};

// biome-ignore lint/security/noGlobalEval: whether the host allows it is what is tested
const generators = [() => globalThis.eval("1 + 1"), () => new Function("return 1 + 1")()];

/** The cases for a host, by what it does about code generation. */
export const casesWhereEvalIs = {
  allowed: {
    ...everywhere,
    "eval and new Function work"() {
      for (const generate of generators) equal(generate(), 2);
    },
    "jit gives the same answers"() {
      for (const document of [flags, loan, loyalty]) passesEmbeddedTests(document, jit(compile(document)));
    },
  },
  refused: {
    ...everywhere,
    async "eval and new Function are refused"() {
      for (const generate of generators) equal((await errorOf(generate)).name, "EvalError");
    },
    async "jit says that it cannot run"() {
      const rules = compile(flags);
      equal((await errorOf(() => jit(rules))) instanceof RuleloomError, true);
    },
  },
};
