import fc from "fast-check";
import { Engine } from "json-rules-engine";
import { expect, test } from "vitest";
import { fromJsonRulesEngine } from "../../../src/formats/import/json-rules-engine/index.js";
import { compile, validate } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";
import { built } from "../../arbitraries/dice.js";
import { runs } from "../../support/runs.js";

const SCALARS = [
  1,
  0,
  5,
  -1,
  1.5,
  "a",
  "ab",
  "",
  " ",
  "5",
  "1x",
  "0x10",
  "null",
  "undefined",
  "{{ a }}",
  true,
  false,
  null,
];
const FACTS = ["a", "b", "c", "x.y", "$d", "two words", "value"];
const PATHS = ["$.p", "$.q", "$.p.q", "$[0]", "$.p[1]", "$.length", "$.p.length", "$['k.k']", '$["p"]', "p", "$"];
const SELECTIONS = [
  "$[*]",
  "$.*.p",
  "$.p[*].length",
  "$[*][*]",
  "$[1:]",
  "$.p[-1:]",
  "$[:1].q",
  "$[?(@.p == 1)].q",
  "$[?(@.p < 5 || !@.q)]",
  "$.p[?(@ !== null && (@.p === undefined || @.q != 'a'))]",
  "$[?(@.p === @.z)]",
];
const ORDERINGS = ["lessThan", "lessThanInclusive", "greaterThan", "greaterThanInclusive"];
const OPERATORS = ["equal", "notEqual", "in", "notIn", "contains", "doesNotContain", "isAbsent", ...ORDERINGS];
const DECORATORS = ["not", "swap", "someFact", "everyFact", "someValue", "everyValue"];

const operators = { isAbsent: (left, right) => (left === undefined) === !!right };

const scalar = (dice) => dice.pick(SCALARS);
const list = (dice, depth) => dice.list(0, 3, (each) => value(each, depth - 1));
const value = (dice, depth = 2) =>
  dice.oneOf(
    [5, scalar],
    [depth > 0 && 3, (each) => list(each, depth)],
    [depth > 0 && 2, (each) => fields(each, ["p", "q", "k.k"], depth - 1)],
  );

/** Null under a key with a dot is a known difference, and has a warning. */
function fields(dice, keys, depth) {
  const entries = keys.filter(() => dice.chance(75)).map((key) => [key, value(dice, depth)]);
  const hasDot = (key) => key.includes(".");
  return Object.fromEntries(entries.map(([key, field]) => [key, hasDot(key) ? (field ?? 0) : field]));
}

function mention(dice) {
  const fact = dice.pick(FACTS);
  return { fact, ...(fact !== "x.y" && dice.maybe(40, { path: dice.pick(PATHS) })) };
}

function comparison(dice) {
  const decorators = dice.chance(55) ? dice.list(1, 3, (each) => each.pick(DECORATORS)) : [];
  const operator = [...decorators, dice.pick(OPERATORS)].join(":");
  // As text, a selection from an object would show the order of its keys, which is not kept.
  const selecting = (each) => ({ fact: each.pick(["a", "b"]), path: each.pick(SELECTIONS) });
  const left =
    /^((some|every)Fact:|(contains|doesNotContain|isAbsent)$)/.test(operator) && dice.chance(60)
      ? selecting(dice)
      : mention(dice);
  const right = dice.oneOf([/Value|in$/i.test(operator) ? 1 : 4, value], [3, (each) => list(each, 2)], [2, mention]);
  return { ...left, operator, value: right, ...dice.maybe(10, { name: "{{ n }}", priority: 2 }) };
}

const compound = (dice, depth, shared) =>
  dice.oneOf(
    [3, (each) => ({ all: each.list(0, 2, (inner) => condition(inner, depth - 1, shared)) })],
    [3, (each) => ({ any: each.list(0, 2, (inner) => condition(inner, depth - 1, shared)) })],
    [2, (each) => ({ not: condition(each, depth - 1, shared) })],
    [shared.length > 0, (each) => ({ condition: each.pick(shared) })],
  );
const condition = (dice, depth, shared) =>
  dice.oneOf([4, comparison], [depth > 0, (each) => compound(each, depth, shared)]);

const rule = (dice, index) => ({
  ...dice.maybe(50, { name: dice.pick(["r", "r-2", "e0", 0, "0", "lessThan", "{{ r }}"]) }),
  ...dice.maybe(60, { priority: dice.pick([1, 2, "3", 10, 0, 2.5]) }),
  conditions: compound(dice, 2, ["s", "lessThan"]),
  event: {
    type: `e${index}`,
    ...dice.maybe(50, { params: { given: value(dice), read: { fact: dice.pick(FACTS) }, kept: { $logic: 1 } } }),
  },
});

const cases = built((dice) => ({
  conditions: { s: compound(dice, 1, []), lessThan: compound(dice, 1, ["s"]) },
  rules: dice.list(1, 3, rule),
  inputs: dice.list(8, 8, (each) => fields(each, FACTS, 2)),
}));

const asData = (json) => JSON.parse(JSON.stringify(json ?? null, (_, part) => part ?? null));

/** The engine's events, or undefined if it throws. At equal priority it has no fixed order, so they go as written. */
async function engineEvents(rules, conditions, input) {
  // A run that throws goes on in the background and would stop the next, so each has its own engine.
  const engine = new Engine(rules, { allowUndefinedFacts: true, replaceFactsInEventParams: true });
  engine.addOperator("isAbsent", operators.isAbsent);
  for (const [name, shared] of Object.entries(conditions)) engine.setCondition(name, shared);
  const outcome = await engine
    .run(input)
    .catch((error) => void expect(`${error}`).toMatch(/^(TypeError|Error: jsonPath: Cannot read)/));
  if (!outcome) return undefined;
  const priorities = outcome.results.map(({ priority }) => priority);
  expect(priorities).toEqual(priorities.toSorted((a, b) => b - a));
  return outcome.results
    .toSorted((a, b) => b.priority - a.priority || a.event.type.localeCompare(b.event.type))
    .map(({ event }) => ({ name: event.type, data: asData(event.params) }));
}

test("imported rules emit what json-rules-engine does", { timeout: 600_000 }, async () => {
  let [compared, emitted] = [0, 0];
  const property = fc.asyncProperty(cases, async ({ rules, conditions, inputs }) => {
    const { document, diagnostics } = fromJsonRulesEngine({ rules, conditions }, { decision: true });
    expect(validate(document, { operators })).toEqual([]);
    const imported = compile(document, { operators });
    // These warnings are true of the random rules themselves.
    expect(
      lint(imported, document).filter(({ code }) => !/never-holds|unused$|always-default|plain-text/.test(code)),
    ).toEqual([]);
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    for (const { message } of errors) expect(message).toContain("the engine throws");

    const off = document.rules.filter(({ enabled }) => enabled === false).map(({ then }) => then[0].emit);
    expect(off.length > 0 && errors.length === 0).toBe(false);
    const kept = rules.filter(({ event }) => !off.includes(event.type));
    for (const input of inputs) {
      const expected = await engineEvents(kept, conditions, input);
      if (!expected) continue;
      const { events, decisions } = imported.evaluate({ ...input, _$d: input.$d });
      expect(
        events.map(({ name, data }) => ({ name, data })),
        JSON.stringify(input),
      ).toEqual(expected);
      expect(decisions.events).toEqual(events);
      compared += kept.length;
      emitted += expected.length;
    }
  });
  const options = runs(300);
  await fc.assert(property, options);
  expect(emitted).toBeGreaterThan(options.numRuns);
  expect(compared - emitted).toBeGreaterThan(options.numRuns);
});
