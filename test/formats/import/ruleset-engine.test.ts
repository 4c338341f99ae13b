import { expect, test } from "vitest";
import { fromRulesetEngine } from "../../../src/formats/import/ruleset-engine.js";
import { compile } from "../../../src/index.js";
import { built } from "../../arbitraries/dice.js";
import { forAll } from "../../properties/harness.js";

const searchable = (value) => typeof value === "string" || Array.isArray(value);

/** What ruleset-engine does, but for the two stated differences: false for a throw, and "has" with a list. */
const OPERATORS = {
  eq: (fact, value) => fact === value,
  gt: (fact, value) => Number(fact) > Number(value),
  gte: (fact, value) => Number(fact) >= Number(value),
  lt: (fact, value) => Number(fact) < Number(value),
  lte: (fact, value) => Number(fact) <= Number(value),
  in: (fact, value) => searchable(value) && value.includes(fact),
  has: (fact, value) =>
    Array.isArray(value)
      ? Array.isArray(fact) && value.every((member) => fact.includes(member))
      : searchable(fact) && fact.includes(`${value}`),
  regex: (fact, value) => `${fact}`.search(new RegExp(`${value}`)) >= 0,
};

function holds(rule, facts) {
  if (Array.isArray(rule)) {
    const passed = rule.slice(1).filter((child) => holds(child, facts)).length;
    return { all: passed === rule.length - 1, any: passed > 0, not_all: passed < rule.length - 1, not_any: !passed }[
      rule[0]
    ];
  }
  const lookUp = (path) => {
    let found = facts;
    for (const key of path.split(".")) found = found?.[key];
    return found;
  };
  const other = typeof rule.value === "string" && /^\{\{(.*)\}\}$/.exec(rule.value)?.[1].trim();
  return OPERATORS[rule.op](lookUp(rule.fact), other ? lookUp(other) : rule.value);
}

const VALUES = [
  0,
  1,
  -1,
  18,
  "18",
  "",
  "a",
  "a-1",
  "null",
  "undefined",
  "x {{ a }}",
  true,
  false,
  null,
  [],
  [1],
  ["a", "1"],
  [null, 18],
  { $b: 1 },
];
const PATHS = ["a", "asText", "user.first name", "user.x[0]", "a.length"];

function rule(dice, depth) {
  if (depth && dice.chance(45))
    return [dice.pick(["all", "any", "not_all", "not_any"]), ...dice.list(0, 3, (dice) => rule(dice, depth - 1))];
  const [fact, op] = [dice.pick(PATHS), dice.pick(Object.keys(OPERATORS))];
  if (op === "regex") return { fact, op, value: dice.pick(["^a", "a\\-\\d", "^1.$", "null|true", "def", "^$", 1]) };
  if (dice.chance(35)) return { fact, op, value: `{{ ${dice.pick(PATHS.filter((path) => path !== fact))}}}` };
  return { fact, op, value: dice.pick(op === "in" ? VALUES.filter(searchable) : VALUES) };
}

function facts(dice) {
  const value = () => (dice.chance(15) ? undefined : dice.pick(VALUES));
  return { a: value(), asText: value(), user: { "first name": value(), "x[0]": value() } };
}

test("an imported rule keeps its answers", () => {
  const cases = built((dice) =>
    JSON.parse(JSON.stringify({ source: rule(dice, 2), inputs: dice.list(25, 25, facts) })),
  );
  forAll(cases, 1000, ({ source, inputs }) => {
    const { document, diagnostics } = fromRulesetEngine(source);
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    const rules = compile(document);
    expect(inputs.map((input) => rules.decide("result", input))).toEqual(inputs.map((input) => holds(source, input)));
  });
}, 60_000);

test.each([
  ["unsupported", { fact: "a", op: "startsWith", value: "a" }],
  ["unsupported", { fact: "a", op: "regex", value: "(?=a)" }],
  ["unsupported", { fact: "a", op: "regex", value: "\\p{L}" }],
  ["unsupported", { fact: "a", op: "regex", value: "{{ b }}" }],
  ["unsupported", { fact: "a", op: "in", value: 5 }],
  ["unsupported", { fact: "$now", op: "eq", value: 5 }],
  ["schema", { fact: "a", op: "eq" }],
  ["schema", ["and"]],
  ["schema", null],
])("%s error, and no match under any negation: %j", (code, part) => {
  for (const conjunction of ["all", "any", "not_all", "not_any"]) {
    const { document, diagnostics } = fromRulesetEngine([conjunction, part]);
    expect(diagnostics).toMatchObject([{ severity: "error", code, pointer: "/1" }]);
    expect(compile(document).decide("result", { a: "a" })).toBe(false);
  }
});

test.each([
  ["throws", { fact: "a", op: "has", value: "b" }],
  ["every member", { fact: "a", op: "has", value: ["b", "c"] }],
  ["identity", { fact: "a", op: "eq", value: [] }],
  ["emoji", { fact: "a", op: "regex", value: "^.$" }],
  ["character", { fact: "a.0", op: "eq", value: "b" }],
])("warns: %s", (words, source) => {
  expect(fromRulesetEngine(source).diagnostics.at(-1)).toMatchObject({
    code: "differs",
    message: expect.stringContaining(words),
  });
});

test("a cyclic or deep rule is an error", () => {
  const cyclic = ["all"];
  cyclic.push(cyclic);
  const deep = JSON.parse(`${'["not_any",'.repeat(400)}["all"]${"]".repeat(400)}`);
  for (const source of [cyclic, deep])
    expect(fromRulesetEngine(source).diagnostics).toMatchObject([
      { severity: "error", message: expect.stringContaining("deep") },
    ]);
});
