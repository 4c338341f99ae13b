import { FlagdCore } from "flagd-core-1";
import { expect, test } from "vitest";
import { fromFlagd } from "../../../src/entries/import.js";
import { RuleloomProvider, readFlagd } from "../../../src/entries/openfeature.js";
import { compile } from "../../../src/index.js";

const LEGACY = { buckets: "legacy" };
const variants = { a: "a", b: "b", c: "c", none: "none" };
const flag = (targeting) => ({ state: "ENABLED", variants, defaultVariant: "none", targeting });
const even = [
  ["a", 50],
  ["b", 50],
];

const importable = {
  shorthand: flag({ fractional: even }),
  unweighted: flag({ fractional: [["a"], ["b"], ["c"]] }),
  decimals: flag({
    fractional: [
      ["a", 33.3],
      ["b", 0],
      ["c", 0.25],
    ],
  }),
  keyed: flag({ fractional: [{ var: "email" }, ["a", 10], ["b", 20], ["c", 70]] }),
  salted: flag({ fractional: [{ cat: [{ var: "$flagd.flagKey" }, { var: "email" }] }, ...even] }),
  guarded: flag({ if: [{ var: "email" }, { $ref: "halves" }, "c"] }),
};
const readable = {
  nested: flag({ if: [{ "==": [{ fractional: even }, "a"] }, "c", null] }),
  computed: flag({
    fractional: [
      ["a", { var: "weight" }],
      ["b", 5],
    ],
  }),
  alone: flag({ fractional: [["a", 1]] }),
};
const fileOf = (flags) => ({ $evaluators: { halves: { fractional: even } }, flags });

test("10,000 users keep the buckets of flagd-core 1.3.0", async () => {
  const file = fileOf({ ...importable, ...readable });
  const core = new FlagdCore();
  core.setConfigurations(JSON.stringify(file));
  const provider = new RuleloomProvider(readFlagd(file, LEGACY));
  const { document, diagnostics } = fromFlagd(fileOf(importable), LEGACY);
  expect(diagnostics).toEqual([]);
  const rules = compile(document);
  const differences = [];
  for (let id = 0; id < 10_000; id++) {
    const email = [`u${id}@example.com`, `é€😀${id}`, `${id}`, "", null, id][(id % 13) % 6];
    const context = { ...(id % 50 && { targetingKey: `user-${id}` }), email, weight: id % 7 };
    for (const key of Object.keys(file.flags)) {
      const { value } = core.resolveStringEvaluation(key, "", context);
      const served = (await provider.resolveStringEvaluation(key, "", context)).value;
      const imported = key in importable ? rules.decide(key, context) : value;
      if (served !== value || imported !== value) differences.push({ key, context, value, served, imported });
    }
  }
  expect(differences.slice(0, 3)).toEqual([]);
}, 60_000);

test("the keys fu1, fu2 and fu3 fall where they did", () => {
  const rules = compile({ decisions: { at: { formula: 'floor(bucket(key, "", "flagd-legacy"), 2)' } } });
  expect(["fu1", "fu2", "fu3"].map((key) => rules.decide("at", { key }))).toEqual([78.43, 0.78, 50.75]);
});

test("a fractional that no split can stand for is refused, and does not get new buckets", () => {
  const { document, diagnostics } = fromFlagd({ flags: readable }, LEGACY);
  expect(diagnostics.map(({ severity, pointer }) => [severity, pointer])).toEqual([
    ["error", "/flags/nested/targeting/if/0/==/0"],
    ["error", "/flags/computed/targeting"],
    ["error", "/flags/alone/targeting"],
  ]);
  expect(diagnostics[0].message).toContain('"nested"');
  expect(document.decisions.nested).toEqual({ rules: [] });
});

test("a misspelt option does not pass for the current buckets", () => {
  expect(() => readFlagd({ flags: {} }, { buckets: "old" })).toThrow('options.buckets must be "legacy" or "current".');
  expect(() => fromFlagd({ flags: {} }, { bucket: "legacy" })).toThrow('Did you mean "buckets"?');
  expect([{ flags: importable }].map(readFlagd)[0].keys).toEqual(Object.keys(importable));
});
