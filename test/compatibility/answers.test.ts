import { describe, expect, test } from "vitest";
import { jit } from "../../src/entries/jit.js";
import { loadRuleset } from "../../src/entries/node.js";
import { compile } from "../../src/index.js";
import { document, fixture, rowsOf } from "./fixtures.js";

describe.each([
  ["closures", compile],
  ["generated code", (source) => jit(compile(source))],
])("on %s", (_, make) => {
  test.each(document.tests)("the document answers $name", ({ name, input, now, params, expect: expected }) => {
    const rules = make(document);
    // `evaluate` leaves out the query.
    const decisions = { ...expected.decisions, names: undefined };
    expect(rules.evaluate(input, { now })).toEqual({ ...expected, decisions });
    const resolutions = Object.entries(expected.decisions).map(([decision, value]) => {
      const { value: given, ...why } = rules.resolve(decision, input, { now, params });
      expect(given, decision).toEqual(value);
      return { test: name, decision, ...why };
    });
    expect(rowsOf("reasons.jsonl").filter((row) => row.test === name)).toEqual(expect.arrayContaining(resolutions));
  });

  test("the snapshot goes on as its session did", () => {
    const session = make(document).restore(rowsOf("snapshot.jsonl")[0]);
    for (const [index, { call, args, gives }] of rowsOf("snapshot-next.jsonl").entries()) {
      const given = call === "nextDue" ? session.nextDue : session[call](...args);
      expect(given, `line ${index + 1}`).toEqual(gives);
    }
  });

  test("each key keeps its place in a split", () => {
    const variants = (weights) => weights.map((weight, value) => ({ weight, value }));
    for (const { name, key, hash, bucket } of rowsOf("buckets.jsonl")) {
      const variantAmong = (weights) => {
        const split = { by: "key", variants: variants(weights) };
        return make({ decisions: { [name]: { rules: [{ split }] } } }).decide(name, { key });
      };
      expect(variantAmong(Array(100).fill(1)), `${name}, ${key}`).toBe(bucket);
      // The middle variant is one hash wide.
      expect(variantAmong([hash, 1, 2 ** 32 - hash - 1]), `${name}, ${key}`).toBe(1);
    }
  });

  test("each key keeps its place in a rollout, wherever that is written", () => {
    for (const { name, key, fromPercent } of rowsOf("buckets.jsonl")) {
      const holdsAt = (rollout) => {
        const when = { rollout, by: "key" };
        return [
          { decisions: { [name]: { when } } },
          { conditions: { [name]: when }, decisions: { other: { when: { ref: name } } } },
          { rules: [{ id: name, when, derive: { chosen: 1 } }], decisions: { other: { when: { match: "chosen" } } } },
        ].flatMap((source) => Object.values(make(source).evaluate({ key }).decisions));
      };
      expect(holdsAt(fromPercent - 1), `${name}, ${key}`).toEqual([false, false, false]);
      expect(holdsAt(fromPercent), `${name}, ${key}`).toEqual([true, true, true]);
    }
  });
});

test("the YAML document includes the other", () => {
  const [{ input, now, expect: expected }] = document.tests;
  const { decisions } = loadRuleset(fixture("including.yaml")).evaluate(input, { now });
  expect(decisions).toEqual({ ...expected.decisions, names: undefined, minor: false });
});
