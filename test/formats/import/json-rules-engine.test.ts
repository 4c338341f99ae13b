import { Engine, Rule } from "json-rules-engine";
import { describe, expect, test } from "vitest";
import { jit } from "../../../src/entries/jit.js";
import { formatsOf } from "../../../src/formats/import/formats.js";
import { fromJsonRulesEngine } from "../../../src/formats/import/json-rules-engine/index.js";
import { compile, decideAsync, validate } from "../../../src/index.js";

const ruleOf = (condition, rest = {}) => ({ conditions: { all: [condition] }, event: { type: "hit" }, ...rest });
const isPro = { fact: "plan", operator: "equal", value: "pro" };
const whenOf = (condition, options?) => fromJsonRulesEngine(ruleOf(condition), options).document.rules[0].when.all[0];
const places = ({ diagnostics }) => diagnostics.map(({ code, pointer }) => `${code} ${pointer}`);
const emitted = (document, input, options?) =>
  compile(document, options)
    .evaluate(input)
    .events.map(({ name }) => name);

describe("documents", () => {
  test("a rule becomes a native action rule", () => {
    const source = ruleOf({ ...isPro, name: "Pays" }, { name: "pro", priority: "5", owner: "sales" });
    const when = { all: [{ label: "Pays", fact: "plan", op: "eq", value: "pro" }] };
    expect(fromJsonRulesEngine(source)).toEqual({
      document: { rules: [{ id: "pro", priority: 5, meta: { owner: "sales" }, when, then: [{ emit: "hit" }] }] },
      diagnostics: [],
    });
  });

  test.each([
    ["in", [1, 2], { fact: "a", op: "in", value: [1, 2] }],
    ["contains", "{{ x }}", { fact: "a", op: "has", value: { $literal: "{{ x }}" } }],
    ["someFact:in", [1], { fact: "a", op: "hasAny", value: [1] }],
    ["notEqual", 1, { not: { fact: "a", op: "eq", value: 1 } }],
    ["lessThan", 1, { ref: "lessThan", params: { fact: "{{ a }}", value: 1 } }],
  ])("%s stays readable", (operator, value, expected) => {
    expect(whenOf({ fact: "a", operator, value })).toMatchObject(expected);
  });

  test("strictTypes gives plain comparisons", () => {
    const [age, options] = [{ fact: "user", path: "$.age" }, { strictTypes: true }];
    const whenAge = (operator, value) => whenOf({ ...age, operator, value }, options);
    expect(whenAge("lessThan", 18)).toEqual({ fact: "user.age", op: "lt", value: 18 });
    expect(whenAge("equal", 18)).toEqual({ fact: "user.age", op: "eq", value: 18 });
    expect(whenAge("greaterThan", { fact: "min" })).toEqual({ fact: "user.age", op: "gt", value: "{{ min }}" });
  });

  test("rules come as instances and as text, and handlers are reported", () => {
    const rule = new Rule(ruleOf(isPro));
    const expected = fromJsonRulesEngine(ruleOf(isPro));
    for (const source of [rule, [rule], rule.toJSON(), [rule.toJSON()], { rules: [rule.toJSON(false)] }]) {
      expect(fromJsonRulesEngine(source)).toEqual(expected);
    }
    const handled = ruleOf(isPro, { onFailure() {} });
    const imported = fromJsonRulesEngine([handled, new Rule(handled)]);
    expect(places(imported)).toEqual(["needs-code /0/onFailure", "needs-code /1/onFailure"]);
  });

  test("ids are distinct, and a rule's own name is not given away", () => {
    const imported = fromJsonRulesEngine([undefined, "hit", "hit", "__proto__"].map((name) => ruleOf(isPro, { name })));
    expect(imported.document.rules.map(({ id }) => id)).toEqual(["hit-2", "hit", "hit-3", "__proto__"]);
    expect(places(imported)).toEqual(["differs /2/name"]);
  });

  test("facts in event params are filled in, unless that is turned off", () => {
    const params = { who: { fact: "user", path: "$.name" }, deep: [{ fact: "plan" }] };
    const dataWith = (options?) => {
      const { document } = fromJsonRulesEngine(ruleOf(isPro, { event: { type: "hit", params } }), options);
      return compile(document).evaluate({ plan: "pro", user: { name: "N" } }).events[0].data;
    };
    expect(dataWith()).toEqual({ ...params, who: "N" });
    expect(dataWith({ replaceFactsInEventParams: false })).toEqual(params);
  });

  test("shared conditions come from the source or an option", () => {
    const [rules, conditions] = [[ruleOf({ condition: "pro" })], { pro: { all: [isPro] } }];
    const imported = fromJsonRulesEngine({ rules, conditions });
    expect(emitted(imported.document, { plan: "pro" })).toEqual(["hit"]);
    expect(fromJsonRulesEngine(rules, { conditions })).toEqual(imported);
  });
});

describe("advice", () => {
  test("the providers that it names give the engine's events, and are called only when needed", async () => {
    const price = (sku) => ({ fact: "price", params: { sku }, operator: "greaterThan", value: 10 });
    const rules = [
      { conditions: { all: [price("a-1")] }, event: { type: "first" }, priority: 3 },
      { conditions: { all: [price("a_1"), price("a-1")] }, event: { type: "second" }, priority: 2 },
      { conditions: { all: [isPro, price("b")] }, event: { type: "third" } },
    ];
    const asked = [];
    const calculate = async ({ sku }) => (asked.push(sku) && sku === "a-1" ? 20 : 5);
    const { document, diagnostics } = fromJsonRulesEngine(rules);
    const providers = {};
    for (const { help } of diagnostics) {
      const [, key, params] = /providers: \{ "([\w-]+)": \(input\) => calculate\((.*), input\)/.exec(help);
      providers[key] = () => calculate(JSON.parse(params));
    }
    expect(Object.keys(providers)).toEqual(["price_sku_a_1", "price_sku_a_1-2", "price_sku_b"]);
    const events = await decideAsync(compile(document), "events", { plan: "free" }, { providers });
    expect(asked).toEqual(["a-1", "a_1"]);
    expect(events).toEqual([{ name: "first", data: null, rule: "first" }]);

    const engine = new Engine(rules).addFact("price", calculate);
    expect((await engine.run({ plan: "free" })).events).toEqual([{ type: "first" }]);
  });

  test.each([
    ["near", 5, "operators", "near", 4],
    ["eq", 5, "operators", "custom-eq", 4],
    ["someFact:near", 5, "functions", "near", [0, 4]],
    ["not:not:near", { to: 5 }, "functions", "near", 4],
  ])("the custom operator %s works once registered", (operator, value, table, name, a) => {
    const { document, diagnostics } = fromJsonRulesEngine(ruleOf({ fact: "a", operator, value }));
    expect(diagnostics).toMatchObject([{ code: "needs-code", pointer: "/conditions/all/0/operator" }]);
    expect(diagnostics[0].help).toContain(`{ operators: { "${name}":`);
    const options = { [table]: { [name]: (left, right) => Math.abs(left - (right.to ?? right)) < 2 } };
    expect([a, 9].map((fact) => emitted(document, { a: fact }, options))).toEqual([["hit"], []]);
  });

  test.each([
    ["$.items[?(@.price > 10 && @.kind === 'book')].sku", "contains", "a"],
    ["$.items[*].sku", "doesNotContain", "a"],
    ["$.items[?(@.price < 10 || @.kind == 'book')].price", "someFact:greaterThan", 15],
    ["$.items[*].price", "everyFact:lessThan", 15],
  ])("the path %s answers as in the engine", async (path, operator, value) => {
    const rule = ruleOf({ fact: "cart", path, operator, value });
    const { document, diagnostics } = fromJsonRulesEngine(rule);
    expect(diagnostics).toEqual([]);
    const answers = [];
    for (const item of [
      { sku: "a", price: 20, kind: "book" },
      { sku: "b", price: 5, kind: "pen" },
    ]) {
      const input = { cart: { items: [item] } };
      answers.push(emitted(document, input).length > 0);
      expect(answers.at(-1)).toBe((await new Engine([rule]).run(input)).events.length > 0);
    }
    expect(answers.toSorted()).toEqual([false, true]);
  });

  test.each(["$..x", "$.a[0,2]", "$.a[?(@.x == 007)]", "$.a[?(@.x.match(/a/))]"])(
    "%s is refused where it stops",
    (path) => {
      expect(fromJsonRulesEngine(ruleOf({ ...isPro, path })).diagnostics[0].message).toMatch(
        /cannot be converted from "[.[]/,
      );
    },
  );

  test.each([
    [{ ...isPro, fact: "$plan" }, "/fact"],
    [{ ...isPro, value: ["pro"] }, "/value"],
    [{ ...isPro, fact: "a.b", value: null }, ""],
    [{ ...isPro, comment: "x" }, "/comment"],
  ])("%j is warned of", (condition, at) => {
    expect(places(fromJsonRulesEngine(ruleOf(condition)))).toEqual([`differs /conditions/all/0${at}`]);
  });
});

describe("faults", () => {
  const nested = (depth) => Array.from({ length: depth }).reduce((inner) => ({ not: inner }), isPro);
  const cyclic = { all: [] };
  cyclic.all.push(cyclic);
  const negated = (name) => [ruleOf({ not: { condition: name } })];

  test.each([
    ["null", null, "schema "],
    ["text", ["{"], "syntax /0"],
    ["no event", { conditions: { all: [] } }, "schema "],
    ["no conditions", { event: { type: "x" } }, "schema "],
    ["a bad priority", ruleOf(isPro, { priority: -1 }), "schema /priority"],
    ["no value", ruleOf({ not: { fact: "a", operator: "equal" } }), "schema /conditions/all/0/not"],
    ["in a number", ruleOf({ fact: "a", operator: "notIn", value: 1 }), "schema /conditions/all/0/value"],
    [
      "endless decorators",
      ruleOf({ ...isPro, operator: `${"not:".repeat(1e5)}equal` }),
      "limit /conditions/all/0/operator",
    ],
    ["an unknown shared condition", negated("toString"), "schema /0/conditions/all/0/not/condition"],
    ["a shared cycle", { rules: negated("a"), conditions: { a: { condition: "a" } } }, "cycle /conditions/a"],
    [
      "a broken shared condition",
      { rules: negated("a"), conditions: { a: { condition: "b" }, b: 1 } },
      "schema /conditions/b",
    ],
    ["a cycle", ruleOf(cyclic), "limit /conditions"],
    ["great depth", ruleOf(nested(1e5)), "limit /conditions"],
    ["depth that conversion adds to", ruleOf(nested(507)), "limit "],
    ["a toJSON that throws", { toJSON: () => JSON.parse("{") }, "schema /toJSON"],
  ])("%s is an error, and nothing is emitted", (_, source, place) => {
    const imported = fromJsonRulesEngine(source);
    expect(places(imported).map((found) => found.slice(0, place.length))).toEqual([place]);
    expect(validate(imported.document)).toEqual([]);
    expect(emitted(imported.document, {})).toEqual([]);
  });
});

test.each([
  [{}, undefined],
  [{ user: {} }, undefined],
  [{ user: { name: null } }, null],
  [{ user: { name: "N" } }, "N"],
  [{ user: 7 }, 7],
])("for %j a custom operator is given %s", (input, given) => {
  const { document } = fromJsonRulesEngine(ruleOf({ fact: "user", path: "$.name", operator: "is", value: true }));
  const options = { operators: { is: (fact) => fact === given } };
  expect(emitted(document, input, options)).toEqual(["hit"]);
  expect(jit(compile(document, options)).evaluate(input).events).toHaveLength(1);
});

test("rules are read as the engine's editor saves them", () => {
  const saved = { name: "Plans", attributes: [{ name: "plan", type: "string" }], decisions: [ruleOf(isPro)] };
  expect(formatsOf(saved)).toEqual(["json-rules-engine"]);
  expect(fromJsonRulesEngine(saved)).toEqual(fromJsonRulesEngine([ruleOf(isPro)]));
});
