// Small rulesets inside what the analysis decides, over so few inputs that all can be tried.
import { built } from "./dice.js";

const DATES = ["2008-02-29", "2008-03-01", "2026-05-31", "2026-06-01"];
const PLANS = ["free", "pro", "team"];

export const schema = {
  type: "object",
  required: ["a"],
  properties: {
    a: { type: "integer", minimum: -2, maximum: 6 },
    b: { type: ["integer", "null"], minimum: 0, maximum: 3 },
    plan: { enum: PLANS },
    on: { type: "boolean" },
    day: { enum: DATES },
  },
};

const product = (choices) =>
  Object.entries(choices).reduce(
    (inputs, [key, values]) =>
      inputs.flatMap((input) => values.map((value) => (value === undefined ? input : { ...input, [key]: value }))),
    [{}],
  );

/** Every input that fits the schema, as far as rules can tell them apart. */
export const fitting = product({
  a: [-2, -1, 0, 1, 2, 3, 4, 5, 6],
  b: [undefined, 0, 1, 2, 3],
  plan: [undefined, ...PLANS],
  on: [undefined, true, false],
  day: [undefined, ...DATES],
});

/** Some that do not. */
export const odd = product({
  a: [undefined, "1", 0.5, 2, 2.5, 7, -30],
  b: [undefined, 1.25, 2, "x", 100],
  plan: [undefined, "pro", 3, "other"],
  on: [undefined, true, 0],
  day: ["2026-06-01T00:30:00+02:00", "soon"],
});

const small = (dice) => dice.pick([1, 2, 3, 0, 4, 1.5]);

function number(dice, depth, names) {
  const inner = (each) => number(each, depth - 1, names);
  return dice.oneOf(
    [4, (each) => each.pick(["a", "b", "a", "$const.limit", ...names])],
    [1, small],
    [depth && 3, (each) => `(${inner(each)} ${each.pick(["+", "-", "??"])} ${inner(each)})`],
    [depth && 2, (each) => `(${inner(each)} ${each.pick(["*", "/"])} ${each.pick([2, 3, 0.5])})`],
    [depth && 2, (each) => `${each.pick(["min", "max"])}(${inner(each)}, ${inner(each)})`],
    [
      depth && 2,
      (each) =>
        `${each.pick(["round", "floor", "ceil", "roundEven", "abs"])}(${inner(each)} / ${each.pick([2, 3, 4])})`,
    ],
    [depth && 1, (each) => `mod(${inner(each)}, ${each.pick([2, 3])})`],
    [depth && 2, (each) => `(if ${formula(each, depth - 1, names)} then ${inner(each)} else ${inner(each)})`],
    [depth && 1, (each) => `${each.pick(["bracket", "upTo", "marginal"])}($const.steps, ${inner(each)})`],
    [1, (each) => each.pick(["$const.prices[plan]", "$const.steps[b]", "asOf($const.rates, day)", "(age(day) - 16)"])],
  );
}

function formula(dice, depth, names) {
  const inner = (each) => formula(each, depth - 1, names);
  return dice.oneOf(
    [
      5,
      (each) =>
        `${number(each, depth, names)} ${each.pick(["<", "<=", ">", ">=", "==", "!="])} ${each.chance(30) ? number(each, 0, names) : small(each)}`,
    ],
    [
      2,
      (each) =>
        each.pick([
          "on",
          "plan == 'pro'",
          "plan != 'free'",
          "plan in ['pro', 'team']",
          "b is missing",
          "b in [1, 3]",
          "1 <= a < 4",
        ]),
    ],
    [1, (each) => `day ${each.pick(["<", ">="])} '${each.pick(DATES)}'`],
    [depth && 2, (each) => `(${inner(each)} ${each.pick(["and", "or"])} ${inner(each)})`],
    [depth && 1, (each) => `(not (${inner(each)}))`],
  );
}

function condition(dice, depth, names, hasNamed) {
  const parts = (each) => each.list(2, 2, (part) => condition(part, depth - 1, names, hasNamed));
  return dice.oneOf(
    [4, (each) => formula(each, 1, names)],
    [
      3,
      (each) => ({
        fact: each.pick(["a", "b", ...names]),
        op: each.pick(["gt", "gte", "lt", "lte", "eq", "ne"]),
        value: small(each),
      }),
    ],
    [1, (each) => ({ fact: "plan", op: each.pick(["in", "notIn"]), value: PLANS.slice(each.below(3)) })],
    [1, (each) => ({ fact: "day", op: each.pick(["before", "after"]), value: each.pick(DATES) })],
    [hasNamed && 1, () => ({ ref: "named" })],
    [depth && 2, parts],
    [depth && 1, (each) => ({ any: parts(each) })],
    [depth && 1, (each) => ({ not: parts(each)[0] })],
  );
}

function decision(dice, names) {
  const when = (each) => condition(each, 1, names, true);
  const rule = (each) => ({
    when: when(each),
    ...(each.chance(40) ? { formula: `${number(each, 1, names)}` } : { value: each.below(3) }),
  });
  const row = (each) => [
    each.pick(["< 2", "1..3", "[2..5)", "-", ">= 4"]),
    each.pick(["pro", "not free", "-", "missing"]),
    each.below(3),
  ];
  return dice.oneOf(
    [2, (each) => ({ when: when(each) })],
    [2, (each) => ({ formula: `${number(each, 2, names)}` })],
    [
      4,
      (each) => ({
        mode: each.pick(["first", "first", "sum", "collect"]),
        rules: each.list(1, 3, rule),
        ...each.maybe(50, { default: 1 }),
      }),
    ],
    [
      1,
      (each) => ({
        table: {
          inputs: { A: "a", Plan: "plan" },
          output: "Out",
          rows: [["A", "Plan", "Out"], ...each.list(1, 4, row)],
        },
      }),
    ],
  );
}

/** `{ document, pick }`. The decision to ask about is `d`, and `pick` chooses among its mutants. */
export const smallCases = built((dice) => ({
  document: {
    constants: {
      limit: 3,
      steps: { 0: 1, 2: 2, 5: 4 },
      prices: { free: 0, pro: 2.5 },
      rates: { "2008-03-01": 1, "2026-06-01": 3 },
    },
    formulas: { total: `${dice.part((each) => number(each, 2, []))}` },
    conditions: { named: dice.part((each) => condition(each, 1, ["total"], false)) },
    decisions: {
      other: dice.part((each) => decision(each, ["total"])),
      d: dice.part((each) => decision(each, ["total", "$decision.other"])),
    },
  },
  pick: dice.below(1000),
}));
