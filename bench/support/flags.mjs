import { list, parsed, seeded } from "./data.mjs";
import { test } from "./ruleloom.mjs";

const COUNTRIES = ["DE", "FR", "NL", "US", "GB", "BR", "IN", "JP", "ES", "CA"];
const PLANS = ["free", "team", "business"];
const { below, pick } = seeded(2);

// Each piece is written twice: for ruleloom, then for flagd.
const segment = () => [{ ref: "staff" }, { $ref: "staff" }];
const oneOf = (path, values) => [test(path, "in", values), { in: [{ var: path }, values] }];
const countries = () => oneOf("country", [...new Set(list(4, () => pick(COUNTRIES)))]);
const allowList = () =>
  oneOf(
    "targetingKey",
    list(20, () => `user-${below(200)}`),
  );
const plan = (name = pick(PLANS)) => [test("plan", "eq", name), { "===": [{ var: "plan" }, name] }];
const version = (least = `${1 + below(4)}.${below(10)}.0`) => [
  test("version", "semver", `>=${least}`),
  { sem_ver: [{ var: "version" }, ">=", least] },
];
const both = (a, b) => [[a[0], b[0]], { and: [a[1], b[1]] }];
const on = () => [{ value: "on" }, "on"];
const split = (weight = 5 + below(90)) => [
  {
    split: {
      by: "targetingKey",
      variants: [
        { weight, value: "on" },
        { weight: 100 - weight, value: "off" },
      ],
    },
  },
  {
    fractional: [
      ["on", weight],
      ["off", 100 - weight],
    ],
  },
];

/** The kinds of flag, as lists of `[condition, result]`. */
const KINDS = [
  () => [
    [segment(), on()],
    [countries(), on()],
  ],
  () => [
    [allowList(), on()],
    [plan(), on()],
  ],
  () => [[both(version(), plan()), on()]],
  () => [
    [segment(), on()],
    [countries(), split()],
  ],
  () => [[version(), split()]],
];

const flags = list(200, (index) => [`flag-${index}`, KINDS[index % KINDS.length]()]);
const mapFlags = (write) => Object.fromEntries(flags.map(([name, rules]) => [name, write(rules)]));

export const names = parsed(flags.map(([name]) => name));

export const document = parsed({
  conditions: { staff: test("email", "endsWith", "@example.com") },
  decisions: mapFlags((rules) => ({ default: "off", rules: rules.map(([[when], [result]]) => ({ when, ...result })) })),
});

export const flagdText = JSON.stringify({
  $evaluators: { staff: { ends_with: [{ var: "email" }, "@example.com"] } },
  flags: mapFlags((rules) => ({
    state: "ENABLED",
    variants: { on: "on", off: "off" },
    defaultVariant: "off",
    targeting: { if: [...rules.flatMap(([[, when], [, result]]) => [when, result]), "off"] },
  })),
});

export const users = parsed(
  list(50, (index) => ({
    targetingKey: `user-${index * 4}`,
    email: `person${index}@${below(10) === 0 ? "example.com" : "example.org"}`,
    country: pick(COUNTRIES),
    plan: pick(PLANS),
    version: `${1 + below(4)}.${below(10)}.${below(20)}`,
  })),
);
