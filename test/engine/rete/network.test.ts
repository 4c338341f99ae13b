import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";

const collecting = (when, value = 1) => ({ mode: "collect", rules: [{ when, value }] });
const a = { match: "xs", as: "a" };
const b = { match: "xs", as: "b" };
const eq = { fact: "b.parent", op: "eq", value: "{{ a.id }}" };
const same = { "===": [{ var: "a.id" }, { var: "b.parent" }] };

// Reads are counted, and not timed: an unhashed join reads each key once for every other fact.
test.each([
  ["with", [a, { ...b, with: { parent: "{{ a.id }}" } }]],
  ["eq in where", [a, { ...b, where: eq }]],
  ["eq after a let in where", [a, { ...b, where: [{ let: "n", value: 1 }, eq] }]],
  ["eq further on", [a, b, { not: { match: "none" } }, eq]],
  ["eq turned round", [a, b, { fact: "a.id", op: "eq", value: "{{ b.parent }}" }]],
  ["===", [a, b, { logic: same }]],
  ["=== under and", [a, { ...b, where: { logic: { and: [true, same] } } }]],
  ["an existence test", [a, { exists: [b, eq] }]],
  ["an array in the context", [a, { match: "ctx.xs", as: "b", where: eq }]],
])("a join written as %s is hashed", (_, when) => {
  let reads = 0;
  const count = (value) => ({
    get() {
      reads++;
      return value;
    },
  });
  const xs = Array.from({ length: 2000 }, (_, id) =>
    Object.defineProperties({}, { id: count(id), parent: count(id - 1) }),
  );
  expect(compile({ decisions: { d: collecting(when) } }).decide("d", { xs, ctx: { xs } })).toHaveLength(1999);
  expect(reads).toBeLessThan(xs.length * 5);
});

test("rules share nodes, whatever names they use", () => {
  const rule = (order, refund) => [
    { match: "orders", as: order, with: { paid: true }, where: { fact: `${order}.total`, op: "gt", value: 1 } },
    { not: [{ match: "refunds", as: refund, with: { order: `{{ ${order}.id }}` } }, { match: "notes" }] },
  ];
  const one = compile({ decisions: { d: collecting(rule("o", "r")) } });
  const two = compile({ decisions: { d: collecting(rule("o", "r")), e: { when: rule("r", "x") }, f: { when: true } } });
  expect(one.plan.nodes).toEqual({ alpha: 5, beta: 5 });
  expect(two.plan).toEqual({ decisions: { d: "rete", e: "rete", f: "direct" }, nodes: one.plan.nodes });
});

test("any is not expanded into branches", () => {
  const when = Array.from({ length: 40 }, (_, n) => ({ any: [{ match: `a${n}` }, { match: `b${n}` }] }));
  expect(compile({ decisions: { d: { when } } }).plan.nodes).toEqual({ alpha: 80, beta: 120 });
});

test("a first match is found without building the others", () => {
  const when = [a, b, { match: "xs", as: "c", where: { fact: "c", op: "gt", value: "{{ b }}" } }];
  const rules = compile(
    { decisions: { d: { rules: [{ when, value: ["{{ a }}", "{{ b }}", "{{ c }}"] }] } } },
    { limits: { matches: 20_000 } },
  );
  expect(rules.decide("d", { xs: Array.from({ length: 1000 }, (_, n) => n) })).toEqual([0, 0, 1]);
});

test("a group is evaluated once for matches that give it the same inputs", () => {
  const when = [
    a,
    { aggregate: "avg", over: b, of: "{{ b }}", as: "mean" },
    { fact: "a", op: "gt", value: "{{ mean }}" },
  ];
  const rules = compile({ decisions: { d: collecting(when) } }, { limits: { matches: 10_000 } });
  expect(rules.decide("d", { xs: Array.from({ length: 1000 }, (_, n) => n) })).toHaveLength(500);
});
