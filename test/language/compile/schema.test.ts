import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkSchema } from "../../../src/language/compile/schema.js";
import { runs } from "../../support/runs.js";

const schema = JSON.parse(readFileSync(new URL("../../../schema/ruleset.json", import.meta.url), "utf8"));
const plainAjv = new Ajv({ allowUnionTypes: true, keywords: ["defaultSnippets", "enumDescriptions"] }).compile(schema);

const notes = { description: "d", meta: { any: ["thing"] } };
const conditions = {
  fact: { fact: "a", op: "custom", value: 1, ignoreCase: true, epoch: "s", label: "l" },
  logic: { logic: { var: "a" } },
  all: { all: [true, [false]] },
  any: { any: [true] },
  not: { not: false },
  ref: { ref: "fact", params: { p: 1 } },
  rollout: { rollout: 12.5, by: "id", salt: "s" },
  let: { let: "n", value: 1 },
  match: { match: "a", as: "x", with: { k: 1 }, where: true, optional: true },
  exists: { exists: true },
  every: { every: "a", as: "x", with: {}, where: true, must: true },
  aggregate: { aggregate: "custom", over: true, as: "n", of: 1, pick: 1, groupBy: { g: 1 } },
  union: { union: [true] },
};
const actions = [
  { insert: "a", fact: 1 },
  { update: "x", set: { k: 1 } },
  { retract: "x" },
  { assign: "k", value: 1 },
  { emit: "e", data: 1 },
  { halt: true },
];
const split = { by: "id", salt: "s", variants: [{ weight: 0, value: 1 }] };
const expectation = { decisions: {}, events: [{ name: "e", data: 1, rule: "r" }], facts: {} };
/** Between them, these use every key of the language. */
const samples = [
  { $schema: "s", name: "n", ...notes, version: 2, include: ["a"], input: {}, constants: { c: 1 } },
  ...Object.values(conditions).map((condition) => ({ conditions: { c: condition } })),
  { decisions: { d: { when: true, enabled: true, params: ["p"], ...notes } } },
  { decisions: { d: { mode: "collect", rules: [], distinct: true, orderBy: ["."], offset: 1, limit: 1 } } },
  {
    decisions: { d: { mode: "sum", default: 0, rules: [{ id: "r", when: true, enabled: true, value: 1, ...notes }] } },
  },
  { decisions: { d: { rules: [{ rules: [{ split }] }] } } },
  { rules: [{ id: "r", when: true, enabled: true, derive: { a: 1 }, ...notes }] },
  { rules: [{ id: "r", when: true, then: [], priority: -1.5, order: "newest", noLoop: true }] },
  ...actions.map((action) => ({ rules: [{ id: "r", when: true, then: [action] }] })),
  { collections: { a: { open: true } } },
  { tests: [{ name: "t", input: {}, now: "2026-01-01", params: {}, expect: expectation }] },
];

const containers = (value) =>
  value && typeof value === "object" ? [value, ...Object.values(value).flatMap(containers)] : [];
const when = (condition) => ({ decisions: { d: { when: condition } } });
const texts = (document) => checkSchema(document).map((d) => `${d.pointer}: ${d.message} ${d.help ?? ""}`.trim());

describe("agrees with plain ajv on the published schema", () => {
  const known = Object.values(schema.definitions).flatMap((part) => Object.keys(part.properties ?? {}));
  const keys = [...new Set([...Object.keys(schema.properties), ...known, "wen", "$x", "a/b", "constructor"])];
  const values = [
    null,
    true,
    false,
    -1,
    0.5,
    101,
    "",
    "x",
    "$x",
    "a.b",
    "collect",
    "first",
    [],
    [1],
    ["x"],
    {},
    { a: 1 },
  ];
  const agree = (document) => {
    const found = checkSchema(document);
    if (plainAjv(document) === found.length > 0) expect.fail(`They disagree about ${JSON.stringify(document)}`);
    return found;
  };

  test("on valid documents", () => {
    expect(samples.flatMap(agree)).toEqual([]);
  });

  test("on every key set to every sort of value, and on every key removed", () => {
    const seen = new Set();
    for (const sample of JSON.parse(JSON.stringify(samples))) {
      for (const target of containers(sample)) {
        const own = Object.keys(target);
        const isNewForm = !Array.isArray(target) && !seen.has(own.join());
        seen.add(own.join());
        for (const key of isNewForm ? keys : own) {
          const [had, before] = [Object.hasOwn(target, key), target[key]];
          for (const value of had ? values : [true, 1, "x", [], {}]) {
            target[key] = value;
            const found = agree(sample);
            // One wrong scalar under a key that belongs is one mistake.
            if (had && typeof value !== "object") expect(found.length).toBeLessThan(2);
          }
          if (!Array.isArray(target) && delete target[key]) agree(sample);
          if (had) target[key] = before;
        }
      }
    }
  });

  test("on documents with several changes", () => {
    const graft = fc.constantFrom(undefined, ...values, ...samples.flatMap(containers));
    const change = fc.tuple(fc.nat(), fc.oneof(fc.nat(), fc.constantFrom(...keys)), graft);
    const copy = (value) => value && JSON.parse(JSON.stringify(value));
    const property = fc.property(fc.constantFrom(...samples), fc.array(change, { maxLength: 4 }), (sample, changes) => {
      const document = copy(sample);
      for (const [place, key, value] of changes) {
        const targets = containers(document);
        const target = targets[place % targets.length];
        const own = Object.keys(target);
        target[typeof key === "number" ? (own[key % own.length] ?? 0) : key] = copy(value);
      }
      for (const { message, pointer } of agree(copy(document))) {
        expect(message).toMatch(/^[A-Z].*\.$/);
        const steps = pointer.split("/").slice(1);
        const place = steps.reduce((at, step) => at[step.replaceAll("~1", "/").replaceAll("~0", "~")], copy(document));
        expect(place).toBeDefined();
      }
    });
    fc.assert(property, runs(3000));
  });
});

test.each([
  [[], ": Expected an object."],
  [{ decision: {} }, '/decision: A ruleset cannot have "decision". Did you mean "decisions"?'],
  [
    { conditions: { "a/b~": 1 } },
    '/conditions/a~1b~0: Expected a condition, such as "age >= 18", { "fact", "op", "value" } or { "match", "as" }.',
  ],
  [{ decisions: { d: { rules: [], limit: 1, offset: 1 } } }, '/d/offset: Expected "mode": "collect" beside this key.'],
  [{ decisions: { d: { rules: [], mode: "colect", limit: 1 } } }, '/d/mode: Expected "first", "collect" or "sum".'],
  [{ decisions: { d: { rules: [], mod: "collect", limit: 1 } } }, 'Did you mean "mode"?'],
  [{ decisions: { d: { rules: [{ when: true, then: 1 }] } } }, 'Did you mean "value"?'],
  [{ decisions: { d: { rules: [{ split: { by: "a", variants: [{ weight: -0.5, value: 1 }] } }] } } }, "whole number."],
  [{ rules: [{ id: "r", when: true, derive: {}, priority: 1 }] }, 'cannot have "priority". It goes with "then".'],
  [{ rules: [{ id: "r", conditions: true, then: [] }] }, 'Did you mean "when"?'],
  [{ rules: [{ id: "r", then: [] }] }, '/rules/0: A rule needs "when".'],
  [{ rules: [{ id: "r", when: true, then: [{ insert: "a", value: 1 }] }] }, 'Did you mean "fact"?'],
  [when({ fact: "a", value: 1 }), '/when: A condition needs "op".'],
  [when({ fcat: "a", op: "eq", value: 1 }), '/when/fcat: A condition cannot have "fcat". Did you mean "fact"?'],
  [when({ path: "a", op: "exists" }), 'Did you mean "fact"?'],
  [when({ fact: "a", operator: "equal", value: 1 }), 'cannot have "operator". Did you mean "op"?'],
  [when({ fact: "a", path: "$.b", op: "exists" }), 'Write the whole path in "fact", such as "user.age".'],
  [when({ fact: "a", operater: "eq", value: 1 }), 'Did you mean "op"?'],
  [when({ or: [] }), 'Did you mean "any"?'],
  [when({ all: [], fact: "a", op: "exists" }), '/when: A condition cannot have both "fact" and "all".'],
  [when({ country: "DE", plan: "pro" }), "/when: A condition needs one of these keys: fact, formula,"],
  [when(JSON.parse('{ "not": true, "__proto__": 1 }')), '/when/__proto__: A condition with "not" cannot have'],
  [when({ rollout: 101, by: "a" }), "/when/rollout: Expected 100 or less."],
  [when({ match: "a", as: "$x" }), "/when/as: Expected a name"],
  [when({ aggregate: "count", over: true, as: "n", groupBy: { "a.b": 1 } }), "/groupBy/a.b: Expected a name"],
])("one mistake is one diagnostic: %j", (document, text) => {
  expect(texts(document)).toEqual([expect.stringContaining(text)]);
});

test("reports each of 100,000 mistakes", () => {
  const rules = Array.from({ length: 100_000 }, () => ({ id: "r", when: { not: 1 }, then: [] }));
  const found = checkSchema({ rules });
  expect(found).toHaveLength(100_000);
  expect(found.at(-1)).toMatchObject({ severity: "error", code: "schema", pointer: "/rules/99999/when/not" });
});

test("finds a mistake 500 levels down", () => {
  let condition = 1;
  for (let level = 0; level < 500; level++) condition = { not: condition };
  expect(checkSchema(when(condition)).map((d) => d.pointer)).toEqual([`/decisions/d/when${"/not".repeat(500)}`]);
});
