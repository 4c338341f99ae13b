import { FlagdCore } from "@openfeature/flagd-core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RuleloomProvider, readFlagd } from "../../../src/entries/openfeature.js";
import { RulesetError } from "../../../src/index.js";
import { runs } from "../../support/runs.js";

const variants = { a: "A", b: "B", true: "yes", false: "no" };
const flag = (targeting, rest = {}) => ({ state: "ENABLED", variants, defaultVariant: "a", targeting, ...rest });
const ask = (file, key, context = {}) =>
  new RuleloomProvider(readFlagd(file)).resolveStringEvaluation(key, "mine", context);

test("random flags give flagd-core's answers", async () => {
  const version = fc.constantFrom("1.0.0", "1.2.3", "v1.2.9", "2.0.0-rc.1", "2.0.0");
  const simple = fc.oneof(
    fc.constantFrom("free", "pro").map((plan) => ({ "==": [{ var: "plan" }, plan] })),
    fc.nat(60).map((age) => ({ ">=": [{ var: "user.age" }, age] })),
    fc.constant({ ends_with: [{ var: "email" }, "@a.test"] }),
    fc.constant({ starts_with: [{ var: "$flagd.flagKey" }, "f"] }),
    fc
      .tuple(fc.constantFrom("=", "!=", "<", "<=", ">", ">=", "^", "~"), version)
      .map((rest) => ({ sem_ver: [{ var: "version" }, ...rest] })),
  );
  const leaf = fc.oneof(simple, fc.constant({ $ref: "shared" }));
  const condition = fc.oneof(
    leaf,
    fc.tuple(fc.constantFrom("and", "or"), leaf, leaf).map(([name, ...parts]) => ({ [name]: parts })),
  );
  const bucket = fc.tuple(fc.constantFrom("a", "b", "true"), fc.integer({ min: 1, max: 1000 }));
  const fractional = fc
    .tuple(fc.constantFrom([], [{ var: "email" }]), fc.array(bucket, { minLength: 2, maxLength: 4 }))
    .map(([key, buckets]) => ({ fractional: [...key, ...buckets] }));
  const result = fc.oneof(fractional, fc.constantFrom("a", "b", "unknown", null));
  const choice = fc.tuple(condition, result, result).map((parts) => ({ if: parts }));
  const flags = fc.record({
    state: fc.constantFrom("ENABLED", "ENABLED", "ENABLED", "DISABLED"),
    variants: fc.constantFrom(variants, variants, { a: 1, b: 2, true: 3, false: 0 }),
    defaultVariant: fc.constantFrom("a", "b", null),
    targeting: fc.oneof(fc.constant({}), condition, fractional, choice),
    metadata: fc.constantFrom({}, { team: "flag", rank: 2 }),
  });
  const context = fc.record(
    {
      targetingKey: fc.uuid(),
      plan: fc.constantFrom("free", "pro"),
      email: fc.tuple(fc.nat(), fc.constantFrom("@a.test", "@b.test")).map((parts) => parts.join("")),
      user: fc.record({ age: fc.nat(60) }),
      version,
    },
    { requiredKeys: ["email", "user", "version"] },
  );
  const quiet = { error() {}, warn() {}, info() {}, debug() {} };
  const essence = ({ errorMessage: _, ...details }) => details;
  const agrees = async (first, other, shared, contexts) => {
    const text = JSON.stringify({ flags: { first, other }, $evaluators: { shared }, metadata: { team: "file" } });
    const core = new FlagdCore(undefined, quiet);
    core.setConfigurations(text);
    const provider = new RuleloomProvider(readFlagd(text));
    for (const each of contexts) {
      for (const key of ["first", "other", "absent"]) {
        const found = await provider.resolveStringEvaluation(key, "mine", each);
        expect(essence(found)).toEqual(essence(core.resolveStringEvaluation(key, "mine", each)));
      }
    }
  };
  await fc.assert(fc.asyncProperty(flags, flags, simple, fc.array(context, { minLength: 5 }), agrees), runs(200));
});

test.each([
  ["{", /not JSON/],
  [null, /must be an object/],
  [{ decisions: {} }, /needs "flags"/],
])("%j is not a flagd file", (file, message) => {
  expect(() => readFlagd(file)).toThrow(RulesetError);
  expect(() => readFlagd(file)).toThrow(message);
});

test("flags may be a list, and any name is ordinary", async () => {
  const file = { flags: [{ key: "__proto__", ...flag({ var: "pick" }) }, { state: "ENABLED" }] };
  expect(readFlagd(`\uFEFF${JSON.stringify(file)}`).keys).toEqual(["__proto__"]);
  expect(await ask(file, "__proto__", { pick: "b" })).toMatchObject({ value: "B" });
  for (const pick of ["constructor", ["a"]]) {
    expect(await ask(file, "__proto__", { pick })).toMatchObject({ value: "mine", errorCode: "GENERAL" });
  }
});

const chain = (length, link) =>
  Object.fromEntries(Array.from({ length }, (_, n) => [`e${n}`, n + 1 < length ? link({ $ref: `e${n + 1}` }) : true]));
const endless: Record<string, unknown> = {};
endless["!"] = endless;

test.each([
  ["an unknown operation", flag({ nope: [] }), {}, /\/flags\/broken\/targeting\/nope/],
  ["an unknown evaluator", flag({ $ref: "toString" }), {}, /no evaluator "toString"/],
  ["a cycle", flag({ $ref: "x" }), { x: { "!": { $ref: "y" } }, y: { $ref: "x" } }, /x → y → x/],
  ["evaluators that double", flag({ $ref: "e0" }), chain(60, (next) => ({ and: [next, next] })), /more than 250000/],
  ["a long chain", flag({ $ref: "e0" }), chain(20_000, (next) => next), /levels deep/],
  ["endless targeting", flag(endless), {}, /cyclic/],
  ["an endless evaluator", flag({ $ref: "x" }), { x: endless }, /\$evaluators\/x/],
  ["no variants", { state: "ENABLED" }, {}, /"variants"/],
  ["no object", 3, {}, /must be an object/],
])("%s breaks only its own flag", async (_, broken, $evaluators, message) => {
  const file = { flags: { broken, sound: flag({}) }, $evaluators };
  const errorMessage = expect.stringMatching(message);
  expect(await ask(file, "broken")).toMatchObject({ value: "mine", errorCode: "PARSE_ERROR", errorMessage });
  expect(await ask(file, "sound")).toMatchObject({ value: "A", reason: "STATIC" });
});

test("$flagd replaces the caller's, with whole seconds", async () => {
  const seconds = { var: "$flagd.timestamp" };
  const tests = [
    { "==": [{ var: "$flagd.flagKey" }, "f"] },
    { "<": [1e9, seconds, 1e10] },
    { "!": { "%": [seconds, 1] } },
  ];
  const context = Object.freeze({ $flagd: { flagKey: "other", timestamp: 0.5 } });
  expect(await ask({ flags: { f: flag({ and: tests }) } }, "f", context)).toMatchObject({ value: "yes" });
});

test("changing the file or an answer changes no later answer", async () => {
  const file = { flags: { f: flag({}, { variants: { a: { size: 1 } } }) } };
  const provider = new RuleloomProvider(readFlagd(file));
  Object.assign(file.flags.f.variants.a, { size: 2 });
  (await provider.resolveObjectEvaluation("f", { size: 0 })).value.size += 10;
  expect((await provider.resolveObjectEvaluation("f", {})).value).toEqual({ size: 1 });
});

test("a Date in the context is its ISO string, as it would be over OFREP", async () => {
  const file = { flags: { f: flag({ starts_with: [{ var: "user.joined" }, "2020-03"] }) } };
  expect((await ask(file, "f", { user: { joined: new Date("2020-03-01") } })).value).toBe("yes");
});

test("a path in place of the file is named as the mistake", () => {
  expect(() => readFlagd("config/flags.json")).toThrow("not its path");
});
