import { expect, test } from "vitest";
import { fromDmn } from "../../../src/entries/import.js";
import { compile } from "../../../src/index.js";
import { ruleloom } from "../../support/command.js";
import { decision, literal, model, needs, table, text, typed } from "./models.js";

function convert(...parts) {
  const { document, diagnostics } = fromDmn(model(...parts));
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return compile(document);
}

test.each([
  ["if x > 1 then 1 else 2", {}, 2],
  ["[x = 1, x != 1, x = null, x = y]", {}, [false, true, true, true]],
  ["[x = 1, x != 1, x = y]", { x: "a", y: "a" }, [null, null, true]],
  ["[x and false, x or true, not(x)]", {}, [false, true, null]],
  ["[-2 ** 2, 2 ** 3 ** 2, 1 - (2 - 3), 1 / 0, 0.1 + .2]", {}, [4, 64, 2, null, 0.3]],
  ["Net pay-out * 2 /* twice */", { "Net pay-out": 4 }, 8],
  ["x between 1 and 3 and x in (1, > 2) and x in ]1..3]", { x: 3 }, true],
  ["[sum([]), sum(1, 2), mean([1, 2]), decimal(2.5, 0), modulo(-1, 3)]", {}, [null, 3, 1.5, 2, 2]],
  ["sum(items.price)", { items: [{ price: 1 }, { price: 2 }] }, 3],
  ["items[price > 1][-1].price", { items: [{ price: 2 }, { price: 3 }, {}] }, 3],
  ["for a in [1, 2], b in [10] return a * b", {}, [10, 20]],
  ["some a in xs satisfies a > 1", { xs: [0, 2] }, true],
  ['{ a: 1, "b c": a + 1 }', {}, { a: 1, "b c": 2 }],
  ['substring after("a-b-c", "-") + substring before("a", "-") + substring("abc", 2, 1)', {}, "b-cb"],
  [
    '[born + duration("P1M"), (date("2026-02-01") - born).days, born.year]',
    { born: "2026-01-31" },
    ["2026-02-28", 1, 2026],
  ],
  ['years and months duration(born, @"2026-05-01").years', { born: "2000-05-02" }, 25],
])("%s on %j", (feel, input, value) => {
  const rules = convert(typed("Net pay-out", "number"), typed("born", "date"), decision("d", literal(feel)));
  expect(rules.decide("d", input)).toEqual(value);
});

test.each([
  ['"a, b", "7", "missing"', ["a, b", "7", "missing"], ["a", 7, null]],
  ['not("a", "b")', ["c", null], ["a", "b"]],
  ["not(< 5)", [5], [4, null]],
  ["null, [1..2[", [null, 1], [2]],
  ["not(null)", [0], [null]],
  ["!= 1", [2, null], [1]],
  ['starts with(?, "a")', ["ab"], ["b", null]],
  ["allowed", [1], [3]],
  ["< limit", [1], [2]],
  ['>= date("2026-01-01")', ["2026-01-01"], ["2025-12-31"]],
])("the cell %s", (cell, passes, fails) => {
  const rules = convert(decision("d", table("", [[cell, "true"]])));
  expect([...passes, ...fails].filter((x) => rules.decide("d", { x, allowed: [1, 2], limit: 2 }))).toEqual(passes);
});

const RULES = [
  ["> 0", "10"],
  ["> 1", "30"],
  ["> 2", "10"],
];
const ORDERED = `<output>${text("outputValues", "30, 10")}</output>`;

test.each([
  ['hitPolicy="FIRST"', 10, null],
  ['hitPolicy="PRIORITY"', 30, null],
  ['hitPolicy="RULE ORDER"', [10, 30, 10], null],
  ['hitPolicy="OUTPUT ORDER"', [30, 10, 10], null],
  ['hitPolicy="COLLECT"', [10, 30, 10], []],
  ['hitPolicy="COLLECT" aggregation="SUM"', 50, null],
  ['hitPolicy="COLLECT" aggregation="MIN"', 10, null],
  ['hitPolicy="COLLECT" aggregation="MAX"', 30, null],
  ['hitPolicy="COLLECT" aggregation="COUNT"', 3, 0],
])("%s, as a table and inside a context", (policy, some, none) => {
  const logic = table(policy, RULES, ORDERED);
  const rules = convert(
    decision("a", logic),
    decision("b", `<context><contextEntry>${logic}</contextEntry></context>`),
  );
  expect(rules.evaluate({ x: 3 }).decisions).toMatchObject({ a: some, b: some });
  expect(rules.evaluate({ x: 0 }).decisions).toMatchObject({ a: none, b: none });
});

test("a decision is known by its name, and as Camunda knows it", () => {
  const first = decision("Base fee", table("", [["-", "2"]], '<output name="fee"/>'));
  expect(convert(first, decision("d", needs("Base_fee") + literal("Base fee + Base_fee + fee"))).decide("d", {})).toBe(
    6,
  );
});

const knowledge = (feel) =>
  `<businessKnowledgeModel id="f" name="Twice it"><encapsulatedLogic><formalParameter name="an amount"/>${literal(feel)}</encapsulatedLogic></businessKnowledgeModel>`;
const calling = decision(
  "d",
  `<knowledgeRequirement><requiredKnowledge href="#f"/></knowledgeRequirement>${literal("Twice it(an amount: 4)")}`,
);

test("a knowledge model becomes a named formula, unless it recurses", () => {
  expect(fromDmn(model(knowledge("an amount * 2"), calling)).document).toEqual({
    formulas: { TwiceIt: { params: ["anAmount"], formula: "anAmount * 2" } },
    decisions: { d: { formula: "TwiceIt(4)" } },
  });
  expect(fromDmn(model(knowledge("Twice it(1)"), calling)).diagnostics[0].message).toContain('"Twice it" is recursive');
});

test.each([
  [literal('matches(x, "a")'), 'The function "matches" has no formula'],
  [literal("x instance of number"), '"instance of"'],
  [literal('x < "b"'), "do not put text in order"],
  [literal('duration("P1D")'), "A duration can only be added"],
  [literal("for i in 1..3 return i"), "range"],
  [literal("1 +"), "the expression ends"],
  [text("literalExpression", "x", 'expressionLanguage="groovy"'), '"groovy"'],
])("%s is refused by name, with what needs it", (logic, words) => {
  const xml = model(
    decision("bad", logic),
    decision("next", needs("bad") + literal("bad = null")),
    decision("good", literal("1")),
  );
  const { document, diagnostics } = fromDmn(xml);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining(words),
    expect.stringContaining('needs "bad"'),
  ]);
  expect(compile(document).evaluate({}).decisions).toEqual({ bad: null, next: null, good: 1 });
});

test("the command recognises a model, and gives the line of a refusal", () => {
  const { status, stderr } = ruleloom(["import", "-"], {
    input: model(decision("a", literal("1")), decision("b", literal("f(1)"))),
  });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^<stdin>:3:\d+: error: Decision "b": "f\(1\)" cannot be converted/),
  ]);
});

test("a fault that only the checker finds takes its decision and those that need it, and no other", () => {
  const { document, diagnostics } = fromDmn(
    model(
      decision("bad", literal('1 + "a"')),
      decision("next", needs("bad") + literal("bad = null")),
      decision("good", literal("1 + 1")),
    ),
  );
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining('"bad"'),
    expect.stringMatching(/"next".*needs/),
  ]);
  expect(compile(document).evaluate({}).decisions).toEqual({ bad: null, next: null, good: 2 });
});

test("a field of a type that has no name is passed over", () => {
  const type = '<itemDefinition name="Item"><itemComponent/><itemComponent name="price"/></itemDefinition>';
  expect(
    convert(type, typed("item", "Item"), decision("d", literal("item.price"))).decide("d", { item: { price: 2 } }),
  ).toBe(2);
});
