// What the importers of GrowthBook and Unleash refuse, and how their documents read.
import { describe, expect, test } from "vitest";
import { fromGrowthBook, fromUnleash } from "../../../src/entries/import.js";
import { compile } from "../../../src/index.js";
import { ruleloom } from "../../support/command.js";

const placesOf = ({ diagnostics }) => diagnostics.map(({ severity, pointer }) => `${severity} ${pointer}`);

describe("GrowthBook", () => {
  const needing = (id) => ({
    defaultValue: true,
    rules: [{ parentConditions: [{ id, condition: { value: true }, gate: true }] }],
  });

  test("an experiment on everyone is a split in percent", () => {
    const rules = [{ key: "hero", variations: ["a", "b"], weights: [0.25, 0.75], hashVersion: 2 }];
    expect(fromGrowthBook({ features: { f: { rules } } }).document.decisions.f.rules[0].split).toEqual({
      by: "id",
      salt: "hero",
      scheme: "growthbook-2",
      variants: [
        { weight: 25, value: "a" },
        { weight: 75, value: "b" },
      ],
    });
  });

  test.each([
    [{ condition: { a: { $regex: "(?=a)" } } }, "condition/a/$regex"],
    [{ condition: { a: { x: 1, y: 2 } } }, "condition/a"],
    [{ condition: { $or: "a" } }, "condition/$or"],
    [{ coverage: "half" }, "coverage"],
    [{ force: undefined, contextualBanditRef: "b" }, "contextualBanditRef"],
  ])("%j costs its feature and those that need it", (rule, place) => {
    const bad = JSON.parse(JSON.stringify({ defaultValue: true, rules: [{ force: true, ...rule }] }));
    const imported = fromGrowthBook({
      features: { early: needing("bad"), bad, late: needing("early"), good: { defaultValue: 1 } },
    });
    expect(placesOf(imported)).toEqual([
      `error /features/bad/rules/0/${place}`,
      "error /features/early/rules/0/parentConditions/0/id",
      "error /features/late/rules/0/parentConditions/0/id",
    ]);
    expect(imported.diagnostics[0].message).toContain('"bad"');
    expect(compile(imported.document).evaluate({}).decisions).toEqual({ early: null, bad: null, late: null, good: 1 });
  });

  test("features and saved groups in a circle are refused", () => {
    const inGroup = { $savedGroup: { id: "g" } };
    const features = { a: needing("b"), b: needing("a"), c: { rules: [{ condition: inGroup, force: 1 }] } };
    const imported = fromGrowthBook({ features, savedGroups: { g: { type: "condition", condition: inGroup } } });
    expect(imported.diagnostics.length).toBe(3);
    expect(compile(imported.document).evaluate({}).decisions).toEqual({ a: null, b: null, c: null });
  });
});

describe("Unleash", () => {
  const flag = (strategy, more) => ({ name: "f", enabled: true, strategies: [strategy], ...more });
  const flexible = (rollout, stickiness) => ({
    name: "flexibleRollout",
    parameters: { rollout, stickiness, groupId: "g" },
  });

  test.each([
    [flexible("50", "random"), "parameters/stickiness"],
    [{ name: "gradualRolloutRandom", parameters: { percentage: 1 } }, "parameters"],
    [{ name: "applicationHostname" }, "name"],
    [{ name: "ourOwn" }, "name"],
  ])("%j is refused", (strategy, place) => {
    const imported = fromUnleash({ features: [flag(strategy)] });
    expect(placesOf(imported)).toEqual([`error /features/0/strategies/0/${place}`]);
    expect(compile(imported.document).decide("f", { userId: "u" })).toBe(null);
  });

  test.each([
    ["0", false],
    ["100", true],
  ])("a random rollout of %s%% converts", (rollout, when) => {
    expect(fromUnleash({ features: [flag(flexible(rollout, "random"))] })).toEqual({
      document: { decisions: { f: { when } } },
      diagnostics: [],
    });
  });

  test("with no id, a partial rollout is false and the first variant is given, with warnings", () => {
    const variants = [
      { name: "a", weight: 1 },
      { name: "b", weight: 999 },
    ];
    const imported = fromUnleash({
      features: [flag(flexible("99", "default")), flag({ name: "default" }, { name: "v", variants })],
    });
    expect(placesOf(imported)).toEqual([
      "warning /features/0/strategies/0/parameters/stickiness",
      "warning /features/1/variants/0/stickiness",
    ]);
    expect(compile(imported.document).evaluate({}).decisions).toEqual({
      f: false,
      v: true,
      "v.variant": { name: "a" },
    });
  });
});

test.each([fromGrowthBook, fromUnleash])("%o reports what is no flag file", (convert) => {
  for (const source of [null, [], {}, "{", { features: 1 }, { encryptedFeatures: "x" }])
    expect(convert(source)).toMatchObject({ document: {}, diagnostics: [{ severity: "error" }] });
});

test("the command recognises the files, and takes --buckets for flagd alone", () => {
  const run = (source, ...args) => ruleloom(["import", "-", ...args], { input: JSON.stringify(source) });
  const growthBook = { status: 200, features: { f: { defaultValue: 1 } } };
  const unleash = { version: 2, features: [{ name: "f", enabled: true, strategies: [] }] };
  const targeting = { fractional: [["a"], ["b"]] };
  const flagd = { flags: { f: { state: "ENABLED", variants: { a: 1, b: 2 }, defaultVariant: "a", targeting } } };
  expect(JSON.parse(run(growthBook).stdout).decisions.f).toEqual({ rules: [], default: 1 });
  expect(JSON.parse(run(unleash).stdout).decisions.f).toEqual({ when: true });
  expect(JSON.parse(run(flagd, "--buckets", "legacy").stdout).decisions.f.rules[0].split.scheme).toBe("flagd-legacy");
  expect(run(unleash, "--buckets", "legacy")).toMatchObject({ status: 2, stdout: "" });
});

test("a key of a variation that cannot be printed is spelt as JSON", () => {
  const rules = [{ variations: [1, 2], coverage: 0.5, meta: [{ key: { toString: 1 } }, { key: "b" }] }];
  expect(JSON.stringify(fromGrowthBook({ features: { f: { rules } } }).document)).toContain("toString");
});
