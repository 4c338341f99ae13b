import { FlagdCore } from "@openfeature/flagd-core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { flagSetOfFlagd, readFlagd } from "../../../src/formats/flagd/file.js";
import { fromFlagd } from "../../../src/formats/import/flagd/index.js";
import { runs } from "../../support/runs.js";
import { checked, datum, nested, places } from "./logic-support.js";

const variants = { a: "A", b: "{{ B }}", true: "yes", false: "no", 1: "one" };
const flag = (targeting, rest = {}) => ({ state: "ENABLED", variants, defaultVariant: "a", targeting, ...rest });
const call = (name, ...args) => fc.tuple(...args).map((parts) => ({ [name]: parts }));
const flagKey = { var: "$flagd.flagKey" };
const email = { var: "email" };

/** Files of two flags. `odd` adds the forms on which flagd-core parts from flagd. */
function files(odd) {
  const some = (usual, unusual) => fc.constantFrom(...usual, ...(odd ? unusual : []));
  const simple = some(
    [
      { "==": [{ var: "plan" }, "a"] },
      { "!==": [{ var: "plan" }, "b"] },
      { in: [{ var: "plan" }, ["a", "1"]] },
      { in: ["@a", email] },
      { ends_with: [email, "@a.test"] },
      { starts_with: [flagKey, "f"] },
      { ">": [{ var: "$flagd.timestamp" }, 1e9] },
      { sem_ver: ["1.2.3", "^", "1.0.0"] },
    ],
    [
      { "===": [{ var: "$flagd.timestamp" }, 1_700_000_000] },
      { var: "$now" },
      { var: "variant" },
      { "!": { missing: ["bucket"] } },
      { fractional: [[true], [false]] },
    ],
  );
  const leaf = fc.oneof(simple, fc.constant({ $ref: "test" }));
  const condition = fc.oneof(leaf, call("and", leaf, leaf), call("or", leaf, leaf), call("!", leaf));
  const name = some(["a", "b", true, 1, "unknown", null], [["a"], ""]);
  const key = some(
    [[], [email], [{ cat: [flagKey, email] }], [{ cat: ["salt", email] }], [{ cat: [email, { var: "plan" }] }]],
    [[null], ["fixed"], [{ var: "bucket" }], [{ cat: ["s", { var: "bucket" }] }], [{ var: ["variant", "x"] }]],
  );
  const weight = fc.oneof({ weight: 8, arbitrary: fc.nat(50) }, some([1], [-1, 0.5, 2 ** 31, { var: "plan" }]));
  const fractional = (variant) =>
    fc
      .tuple(key, fc.array(fc.oneof(fc.tuple(variant, weight), fc.tuple(variant)), { minLength: 1, maxLength: 3 }))
      .map(([first, buckets]) => ({ fractional: [...first, ...buckets] }));
  const computed = some([{ var: "plan" }, { cat: [{ var: "plan" }] }], [{ or: [{ var: "variant" }, null] }]);
  const plain = fc.oneof(name, computed, fractional(name), fractional(name), fractional(fractional(name)));
  const { result } = fc.letrec((tie) => ({
    result: fc.oneof(
      { maxDepth: 3 },
      plain,
      condition,
      fc.constant({ $ref: "result" }),
      call("if", condition, tie("result")),
      call("if", condition, tie("result"), condition, tie("result"), tie("result")),
    ),
  }));
  const each = fc.record({
    state: fc.constantFrom("ENABLED", "ENABLED", "ENABLED", "ENABLED", "DISABLED"),
    variants: fc.constant(variants),
    defaultVariant: some(["a", "b", null], ["unknown"]),
    targeting: fc.oneof(fc.constant({}), {
      weight: 9,
      arbitrary: odd ? result : call("if", fc.constant(true), result),
    }),
  });
  const $evaluators = fc.record({ test: simple, result: odd ? plain : fractional(name) });
  return fc
    .record({ flags: fc.record({ first: each, "other {{.": each }), $evaluators })
    .map((file) => JSON.stringify(file));
}

const address = fc.tuple(fc.nat(), fc.constantFrom("@a.test", "@b.test")).map((parts) => parts.join(""));
const contexts = (fields, requiredKeys) =>
  fc.array(fc.record(fields, { requiredKeys, noNullPrototype: true }), { minLength: 8 });

test("random flags give flagd-core's values", () => {
  const quiet = { error() {}, warn() {}, info() {}, debug() {} };
  const plan = fc.constantFrom("a", "b", "1", "gold");
  const agrees = (text, all) => {
    const core = new FlagdCore(undefined, quiet);
    core.setConfigurations(text);
    const rules = checked(fromFlagd(text).document);
    for (const context of all) {
      for (const key of core.getFlags().keys()) {
        expect(rules.decide(key, context) ?? "mine").toBe(core.resolveStringEvaluation(key, "mine", context).value);
      }
    }
  };
  const usual = contexts({ targetingKey: fc.uuid(), email: address, plan }, ["email", "plan"]);
  fc.assert(fc.property(files(false), usual, agrees), runs(100));
}, 120_000);

test("odd flags and contexts give the values and variants of readFlagd", () => {
  const now = 1_700_000_000_999;
  const odd = fc.oneof(address, datum);
  const agrees = (text, all) => {
    const flags = flagSetOfFlagd(readFlagd(text));
    const rules = checked(fromFlagd(text).document);
    for (const context of all) {
      for (const key of flags.keys) {
        const expected = flags.resolve(key, context, now);
        const found = rules.resolve(key, context, { now });
        expect(found.value).toBe(expected.value ?? null);
        if (found.reason === "match" && expected.variant) expect(found.rules[0].split(" #")[0]).toBe(expected.variant);
      }
    }
  };
  const fields = { targetingKey: odd, email: odd, plan: datum, bucket: odd, variant: datum, $now: datum };
  fc.assert(fc.property(files(true), contexts(fields, []), agrees), runs(150));
}, 120_000);

test("a flag becomes readable rules", () => {
  const targeting = {
    if: [
      { $ref: "staff" },
      "on",
      {
        fractional: [
          ["on", 10],
          ["off", 90],
        ],
      },
    ],
  };
  const file = {
    metadata: { team: "web", tier: 1 },
    $evaluators: { staff: { ends_with: [email, "@a.test"] } },
    flags: {
      ui: flag(targeting, { variants: { on: 1, off: 0, old: 2 }, defaultVariant: "off", metadata: { tier: 2 } }),
      gone: flag({}, { state: "DISABLED", variants: { a: "A" } }),
    },
  };
  const split = {
    by: "targetingKey",
    variants: [
      { weight: 10, value: 1 },
      { weight: 90, value: 0 },
    ],
  };
  expect(fromFlagd(file)).toEqual({
    document: {
      meta: file.metadata,
      conditions: { staff: { fact: "email", op: "endsWith", value: "@a.test" } },
      decisions: {
        ui: {
          meta: { team: "web", tier: 2, unusedVariants: { old: 2 } },
          rules: [
            { id: "on", when: { ref: "staff" }, value: 1 },
            { id: "split", when: expect.objectContaining({ fact: "targetingKey", op: "startsWith" }), split },
          ],
          default: 0,
        },
        gone: { meta: file.metadata, enabled: false, rules: [{ id: "a", value: "A" }] },
      },
    },
    diagnostics: [],
  });
});

test("any name is ordinary", () => {
  const odd = JSON.parse('{ "__proto__": 1, "": 2, "a.b": 3, "{{ x }}": 4 }');
  const flags = Object.keys(odd).map((key) => ({
    key,
    ...flag({ if: [{ $ref: key }, { var: "pick" }] }, { variants: odd, defaultVariant: null }),
  }));
  const $evaluators = Object.fromEntries(Object.keys(odd).map((key) => [key, { var: "pick.length" }]));
  const rules = checked(fromFlagd({ flags, $evaluators }).document);
  for (const { key } of flags) {
    const values = ["__proto__", "a.b", "{{ x }}", "toString"].map((pick) => rules.decide(key, { pick }));
    expect(values).toEqual([1, 3, 4, null]);
  }
});

test("each difference is reported once, at its place", () => {
  const flags = [
    { key: "one", ...flag({ $ref: "pick" }), owner: "web" },
    { key: "two", ...flag({ if: [{ var: "$flagd" }, { $ref: "pick" }] }) },
    flag({}),
  ];
  const $evaluators = { pick: { fractional: [["a"], ["typo"]] }, spare: true };
  expect(places(fromFlagd({ flags, $evaluators }))).toEqual([
    "differs /flags/2",
    "differs /flags/0/owner",
    "differs /$evaluators/pick/fractional/1/0",
    "differs /flags/1/targeting/if/0/var",
    "differs /$evaluators/spare",
  ]);
});

const doubling = (length) =>
  Object.fromEntries(
    Array.from({ length }, (_, n) => [`e${n}`, n + 1 < length ? { and: Array(2).fill({ $ref: `e${n + 1}` }) } : email]),
  );

test("evaluators that double are shared", () => {
  const { document } = fromFlagd({ flags: { f: flag({ if: [{ $ref: "e0" }, "b"] }) }, $evaluators: doubling(12) });
  expect(JSON.stringify(document).length).toBeLessThan(1000);
  expect(checked(document).decide("f", { email: "x" })).toBe(variants.b);
});

test.each([
  ["unknown-operator", flag({ nope: [] }), {}],
  ["unknown-name", flag({ $ref: "absent" }), {}],
  ["cycle", flag({ $ref: "x" }), { x: { "!": { $ref: "x" } } }],
  ["limit", flag({ $ref: "e0" }), doubling(60)],
  ["limit", flag({ cat: Array(5000).fill({ $ref: "long" }) }), { long: "x".repeat(200_000) }],
  ["limit", flag(nested(508, (inner) => ({ "!": inner }), email)), {}],
  ["schema", { state: "ENABLED" }, {}],
  ["schema", 3, {}],
])("a fault of kind %s leaves only its own flag null", (code, broken, $evaluators) => {
  const { document, diagnostics } = fromFlagd({ flags: { broken, sound: flag({}) }, $evaluators });
  expect(diagnostics[0]).toMatchObject({ severity: "error", code, pointer: expect.stringMatching(/^\/flags\/broken/) });
  expect(checked(document).evaluate({}).decisions).toEqual({ broken: null, sound: "A" });
});

const endless: Record<string, unknown> = {};
endless.flags = endless;

test.each([
  ["syntax", "{"],
  ["schema", null],
  ["schema", { decisions: {} }],
  ["limit", endless],
])("what is no flagd file gets a %s error", (code, file) => {
  expect(fromFlagd(file)).toMatchObject({ document: {}, diagnostics: [{ severity: "error", code }] });
});
