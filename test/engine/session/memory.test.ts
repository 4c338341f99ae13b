import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { LiveSession } from "../../../src/engine/session/session.js";
import { Triggers } from "../../../src/engine/session/triggers.js";
import { compile } from "../../../src/index.js";
import { sessionCases } from "../../arbitraries/index.js";
import { engineOptions, forAll, fromReference, play } from "../../properties/harness.js";
import { root } from "../../support/command.js";
import { census } from "./census.js";

test("retracting everything leaves every memory as it was when new", () =>
  forAll(sessionCases, 40, (each) => {
    const { call, input } = each;
    // Rules that only emit, and decisions that want all their matches, leave nothing to chance or to laziness.
    const rules = each.document.rules.map((rule) => (rule.then ? { ...rule, then: [{ emit: "seen" }] } : rule));
    const decisions = Object.entries(each.document.decisions).map(([name, decision]) => [
      name,
      { params: decision.params, mode: "collect", rules: decision.rules ?? [{ when: decision.when, value: 1 }] },
    ]);
    const document = { ...each.document, rules, decisions: Object.fromEntries(decisions) };
    const script = each.script.filter(({ op }) => op !== "set").map((step) => ({ ...step, now: call.now }));
    fromReference(JSON.parse(JSON.stringify(document)), (reference) =>
      play(reference, { document, input, call, script }, { seldom: true }),
    );

    const ruleset = compile(document, { ...engineOptions, limits: {} });
    const [used, unused] = [0, 1].map(() => ruleset.session(input, call));
    // A rule sleeps until it first sees a fact, and the unused session would have no memories to compare with.
    for (const engine of [used, unused].map(LiveSession.engineOf)) {
      const everyRule = [...engine.ruleBase().derivations, ...engine.ruleBase().productions.values()];
      engine.ruleBase = () => ({
        productions: new Map(),
        triggers: Object.assign(new Triggers(), { always: everyRule }),
      });
    }
    play({ session: () => used }, { document, input, call, script });
    const [after, fresh] = [used, unused].map((session) => {
      for (const name of Object.keys(document.collections))
        for (const { id } of session.entries(name)) session.retract(id);
      session.fire({ now: call.now });
      for (const name of Object.keys(document.decisions)) session.decide(name, call);
      return census(session);
    });
    deepStrictEqual([after.dead, after.emptyBuckets], [0, 0]);
    deepStrictEqual(after, fresh);
  }));

test("a session has memories only for the rules that its facts could match", () => {
  const rules = Array.from({ length: 2000 }, (_, sku) => ({
    id: `sku-${sku}`,
    when: { match: "orders", with: { kind: "sale", sku } },
    ...(sku % 2 ? { then: [{ emit: "sold", data: sku }] } : { derive: { orders: { kind: "sale", sku: 7 } } }),
  }));
  const session = compile({ rules, collections: { orders: { open: true } } }).session({
    orders: [{ kind: "sale", sku: 4 }],
  });
  expect(session.fire().events).toEqual([{ name: "sold", data: 7, rule: "sku-7" }]);
  expect(Object.keys(LiveSession.engineOf(session).store.workingMemory.memories).length).toBeLessThan(10);
});

test("a chain of 100,000 derivations is built and withdrawn", () => {
  const session = compile({
    rules: [
      { id: "start", when: { match: "seeds", as: "seed" }, derive: { numbers: "{{ seed }}" } },
      {
        id: "next",
        when: { match: "numbers", as: "n", where: { fact: "n", op: "lt", value: 100_000 } },
        derive: { numbers: { $logic: { "+": [{ var: "n" }, 1] } } },
      },
    ],
  }).session();
  const seed = session.insert("seeds", 1);
  expect(session.facts("numbers")).toHaveLength(100_000);
  session.retract(seed);
  expect(session.facts("numbers")).toEqual([]);
  expect(census(session)).toMatchObject({ facts: 0, conclusions: 0 });
});

test("a million rounds of insert, fire and retract leave memory flat", () => {
  const program = `
    import { compile } from "ruleloom";
    const order = { match: "orders", as: "o", with: { customer: "{{ c.id }}", paid: true } };
    const session = compile({ rules: [
      { id: "spend", when: [{ match: "customers", as: "c" }, { aggregate: "sum", over: order, of: "{{ o.id }}", as: "sum" }],
        derive: { spend: "{{ sum }}" } },
      { id: "kept", when: [{ match: "customers", as: "c" }, order, { not: { match: "refunds", with: { order: "{{ o.id }}" } } }],
        then: [{ emit: "kept" }] },
    ] }).session({ customers: [{ id: 1 }] });
    const heap = [];
    let fired = 0;
    for (let id = 1; id <= 1e6; id++) {
      const fact = session.insert("orders", { id, customer: 1, paid: true });
      fired += session.fire().fired;
      session.retract(fact);
      if (id === 1e5 || id === 1e6) gc(), heap.push(process.memoryUsage().heapUsed);
    }
    console.log(JSON.stringify({ fired, growth: heap[1] - heap[0] }));`;
  const output = execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", program], { cwd: root });
  const { fired, growth } = JSON.parse(output.toString());
  expect(fired).toBe(1e6);
  expect(growth).toBeLessThan(500_000);
});
