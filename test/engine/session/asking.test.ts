import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import * as published from "../../../dist/index.js";
import { withInputSchema } from "../../../src/entries/input.js";
import { compile, InputError, LimitError } from "../../../src/index.js";

const x = { match: "xs", as: "x" };
const announce = { id: "announce", when: x, then: [{ emit: "seen", data: "{{ x }}" }] };
const big = { id: "big", when: [x, "x > 5"], derive: { bigs: "{{ x }}" } };
const dataOf = ({ events }) => events.map(({ data }) => data);

function heard(session, ...kinds) {
  const news = [];
  for (const kind of kinds) session.on(kind, ({ fact }) => news.push(`${kind} ${fact}`));
  return () => news.splice(0);
}

describe("query", () => {
  test("uses the ruleset's names, and formulas where the ruleset has none", () => {
    const document = { constants: { low: 2 }, decisions: { limit: { rules: [{ value: 8 }] } }, rules: [big] };
    const session = compile(document).session({ xs: [1, 6, 9], unread: [3] });
    const when = [{ match: "bigs", as: "b" }, "b < $decision.limit", { let: "third", formula: "b / 3 + $const.low" }];
    expect(session.query(when)).toEqual([{ b: 6, third: 4 }]);
    expect(session.query({ match: "unread", as: "u" })).toEqual([{ u: 3 }]);
    expect([session.query("count(xs) == 3"), session.query({ match: "none", as: "n" })]).toEqual([[{}], []]);
    session.set("none", 1);
  });

  test.each([
    [{ match: "xs", ass: "x" }, "/ass"],
    [[x, "x >"], "/1"],
    [{ ref: "nothing" }, "/ref"],
    ["$previous.xs is missing", ""],
    [undefined, ""],
  ])("refuses %j at its place", (condition, pointer) => {
    const refusal = expect.objectContaining({
      name: "RulesetError",
      diagnostics: [expect.objectContaining({ pointer })],
    });
    expect(() => compile({}).session().query(condition)).toThrow(refusal);
  });

  test("a watch tells equal matches apart, and only after a fire", () => {
    const session = compile({}).session();
    const changes = [];
    const stop = session.watch(x, (change) => changes.push(change));
    const [first] = session.insertAll("xs", [1, 1]);
    expect(changes).toEqual([]);
    session.fire();
    session.retract(first);
    session.fire();
    session.fire();
    stop();
    session.insert("xs", 2);
    session.fire();
    expect(changes).toEqual([
      { added: [{ x: 1 }, { x: 1 }], removed: [] },
      { added: [], removed: [{ x: 1 }] },
    ]);
  });
});

test("inspect shows a machine's events, and no hidden collection", () => {
  const machines = { m: { events: "es", initial: "a", states: { a: { after: { wait: "PT1S", to: "a" } } } } };
  const session = compile({ machines, rules: [announce] }).session({ es: ["go"], xs: [1] });
  session.fire({ max: 1 });
  expect(session.inspect()).toEqual({
    collections: { es: ["go"], m: [], xs: [1] },
    agenda: [{ rule: "m", match: { event: "go" } }],
    rules: { announce: [{ x: 1 }] },
  });
});

test("derived facts are news once, though an error rebuilds them", () => {
  const fail = () => expect.unreachable();
  const session = compile(
    { rules: [big], decisions: { bad: { formula: "fail()" } } },
    { functions: { fail } },
  ).session();
  const news = heard(session, "derive", "underive");
  const [id] = session.insertAll("xs", [6, 1]);
  session.fire();
  expect(() => session.decide("bad")).toThrow();
  session.fire();
  expect(news()).toEqual(["derive 6"]);
  session.retract(id);
  expect([session.facts("bigs"), news()]).toEqual([[], ["underive 6"]]);
});

describe("use and reset", () => {
  const limit = (value) => ({ decisions: { limit: { rules: [{ value }] } } });

  test("use keeps facts, listeners and watches", () => {
    const session = compile({ ...limit(1), rules: [announce, big] }).session({ xs: [3, 6] });
    const seen = [];
    session.watch("limit", (change) => seen.push(change));
    session.fire();
    const news = heard(session, "insert", "derive", "underive");
    session.use(compile({ ...limit(2), rules: [announce, { ...big, when: [x, "x < 5"] }] }));
    expect([dataOf(session.fire()), news().sort(), seen]).toEqual([
      [],
      ["derive 3", "underive 6"],
      [{ value: 2, previous: 1 }],
    ]);
  });

  test("rules that cannot be used change nothing", () => {
    const session = compile({ ...limit(1), rules: [announce] }).session({ xs: [1] });
    session.watch("limit", () => {});
    const deriving = { ...limit(1), rules: [{ id: "d", when: true, derive: { xs: 1 } }] };
    for (const rules of [compile({}), compile(deriving), {}, undefined])
      expect(() => session.use(rules)).toThrow(InputError);
    expect(dataOf(session.fire())).toEqual([1]);
  });

  test("use takes a ruleset from the other module format", () => {
    const session = published.compile({}).session({ xs: [6] });
    session.use(createRequire(import.meta.url)("ruleloom").compile({ rules: [announce, big] }));
    expect([dataOf(session.fire()), session.query({ match: "bigs", as: "b" })]).toEqual([[6], [{ b: 6 }]]);
  });

  test("reset leaves nothing but the clock, the listeners and the next id", () => {
    const once = { id: "once", when: true, then: [{ emit: "start" }, { insert: "xs", fact: 1, after: "PT1S" }] };
    const rules = compile({ rules: [once, big] });
    const session = rules.session({ xs: [6], mode: "a" }, { now: 5 });
    session.fire({ now: 5 });
    const news = heard(session, "retract", "underive");
    session.reset();
    expect(session.snapshot()).toEqual({ ...rules.session({}, { now: 5 }).snapshot(), nextId: 2 });
    expect([session.fire({ now: 5 }).fired, news()]).toEqual([1, ["retract 6", "underive 6"]]);
  });
});

describe("onError", () => {
  const check = (n) => (n < 0 ? expect.unreachable() : n);
  const checked = { emit: "ok", data: { $formula: "check(x)" } };
  const sessionOf = (document, xs, limits) => compile(document, { functions: { check }, limits }).session({ xs });

  test("a failed firing changes nothing, and is not tried again", () => {
    const rules = [{ id: "r", when: x, then: [{ insert: "log", fact: "{{ x }}" }, checked] }];
    const session = sessionOf({ collections: { xs: { consume: true } }, rules }, [1, -1, 2]);
    const failures = [];
    const result = session.fire({ onError: (error, firing) => failures.push([error.name, firing]) });
    expect([dataOf(result), result.fired, failures]).toEqual([
      [1, 2],
      2,
      [["EvaluationError", { rule: "r", match: { x: -1 } }]],
    ]);
    expect([session.facts("log"), session.facts("xs"), session.fire().fired]).toEqual([[1, 2], [-1], 0]);
  });

  test("a machine drops an event whose guard throws", () => {
    const on = [{ when: "check(event) > 0", then: [{ emit: "ok", data: "{{ event }}" }] }];
    const session = sessionOf({ machines: { m: { events: "xs", initial: "a", states: { a: { on } } } } }, [1, -1, 2]);
    const failures = [];
    expect(dataOf(session.fire({ onError: (_, { match }) => failures.push(match) }))).toEqual([1, 2]);
    expect(failures).toEqual([{ event: -1 }]);
  });

  test("a handler that throws loses no event, and one that feeds itself meets the limit", () => {
    const document = { rules: [{ id: "r", when: x, then: [checked] }] };
    const session = sessionOf(document, [1, -1, 2], { firings: 20 });
    expect(() => session.fire({ onError: (error) => expect.unreachable(error.message) })).toThrow('Rule "r"');
    expect(dataOf(session.fire())).toEqual([1, 2]);
    session.insert("xs", -1);
    expect(() => session.fire({ onError: () => session.insert("xs", -1) })).toThrow(LimitError);
    expect(() => session.fire({ onError: 1 })).toThrow(InputError);
  });
});

describe("withInputSchema with facts", () => {
  const item = { type: "object", required: ["n"], properties: { n: { type: "number" }, unit: { default: "kg" } } };
  const input = {
    type: "object",
    required: ["xs", "mode"],
    additionalProperties: false,
    properties: { xs: { type: "array", minItems: 2, items: item }, mode: { enum: ["a", "b"], default: "a" } },
  };
  const rules = compile({ input, rules: [announce], decisions: { mode: { formula: "mode" } } });

  test("fills defaults, and refuses without a change", () => {
    const session = withInputSchema(rules, { facts: true }).session();
    const id = session.insert("xs", { n: 1 });
    const refusal = 'A fact for "xs" does not fit the input schema: /n must be number.';
    expect(() => session.insertAll("xs", [{ n: 2 }, { n: "3" }])).toThrow(refusal);
    expect(() => session.update(id, { n: "3" })).toThrow(refusal);
    expect(() => session.insert("xs", {})).toThrow("it must have required property 'n'");
    expect(() => session.insert("ys", {})).toThrow('"ys"');
    expect(() => session.set("mode", "c")).toThrow('The value of "mode"');
    session.set("mode", "b");
    session.set("mode", undefined);
    expect([session.facts("xs"), session.decide("mode")]).toEqual([[{ n: 1, unit: "kg" }], "a"]);
  });

  test("is off unless asked for", () => {
    expect(withInputSchema(rules).session().insert("xs", {})).toBe(1);
    expect(() => withInputSchema(rules, { fact: true })).toThrow('Did you mean "facts"?');
  });
});

describe("with facts, what the schema asks across keys or of a whole list is left out", () => {
  const sessionOn = (schema, input) => withInputSchema(compile({ input: schema }), { facts: true }).session(input);
  const zip = { properties: { zip: { pattern: "^\\d{5}$" } } };
  const inUs = { properties: { country: { const: "US" } } };

  test.each([
    { if: inUs, then: zip },
    { $ref: "#/$defs/a", $defs: { a: { allOf: [{ if: inUs, then: zip }] } } },
    { oneOf: [{ required: ["country"] }, { required: ["other"], ...zip }] },
  ])("%j", (schema) => {
    const session = sessionOn(schema, { country: "NL" });
    session.set("zip", "1234AB");
    expect(session.snapshot().context.zip).toBe("1234AB");
  });

  test.each([
    { anyOf: [{ type: "array", minItems: 2, items: { type: "number" } }, { type: "null" }] },
    { items: { type: "number" }, contains: { $ref: "#/$defs/one" } },
  ])("%j", (xs) => {
    const session = sessionOn({ properties: { xs }, $defs: { one: { const: 1 } } });
    expect(session.insert("xs", 3)).toBe(1);
    expect(() => session.insert("xs", "3")).toThrow("must be number");
  });

  test("a field may be named as a keyword is", () => {
    const xs = { items: { properties: { contains: { type: "string" } } } };
    expect(() => sessionOn({ properties: { xs } }).insert("xs", { contains: 5 })).toThrow("/contains must be string");
  });
});

describe("a firing that fails", () => {
  const functions = { fail: () => JSON.parse("{") };
  const failing = { emit: "never", data: { $formula: "fail()" } };
  const bad = { id: "bad", when: x, then: [failing] };

  test("reaches onError though a listener throws", () => {
    const first = { id: "first", when: true, then: [{ emit: "e" }] };
    const session = compile({ rules: [first, bad] }, { functions }).session({ xs: [1] });
    const failed = [];
    session.on("emit", () => expect.fail("listener"));
    expect(() => session.fire({ onError: (_, { rule }) => failed.push(rule) })).toThrow("listener");
    expect(failed).toEqual(["bad"]);
  });

  test("does not start the count of new facts again", () => {
    const grow = { id: "grow", when: [x, "x < 100"], then: [{ insert: "xs", fact: { $formula: "x + 1" } }] };
    const session = compile({ rules: [bad, grow] }, { functions, limits: { facts: 5 } }).session({ xs: [0] });
    expect(() => session.fire({ onError() {} })).toThrow(LimitError);
  });

  test("in a machine does not count the derived facts twice", () => {
    const machines = { m: { events: "pushes", initial: "a", states: { a: { on: [{ then: [failing] }] } } } };
    const rules = compile({ rules: [big], machines }, { functions, limits: { facts: 5 } });
    const session = rules.session({ xs: [6, 7, 8], pushes: [{}] });
    session.fire({ onError() {} });
    expect(session.facts("pushes")).toEqual([]);
  });
});

test.each([
  { match: "bigs", as: "a", optional: true },
  {
    union: [
      { match: "bigs", as: "a" },
      { match: "ys", as: "a" },
    ],
  },
])("a derived fact that has gone and come back is not other than itself, after %j", (first) => {
  const when = [first, { match: "bigs", otherThan: "a" }];
  const session = compile({ rules: [big], decisions: { d: { when } } }).session({ xs: [6] });
  session.decide("d");
  session.retract(1);
  session.facts("bigs");
  session.insert("xs", 6);
  expect(session.decide("d")).toBe(false);
});

test("equal derived facts of two collections are two facts", () => {
  const rules = [big, { ...big, id: "twin", derive: { twins: "{{ x }}" } }];
  const when = [
    { match: "bigs", as: "a" },
    { match: "twins", otherThan: "a" },
  ];
  expect(compile({ rules, decisions: { d: { when } } }).decide("d", { xs: [6] })).toBe(true);
});

test("after follows the order of the keys of a Map", () => {
  const rules = compile({ decisions: { d: { when: [x, { match: "ys", after: "x" }] } } });
  const [xs, ys] = [
    ["xs", [1]],
    ["ys", [1]],
  ];
  expect(
    [
      [xs, ys],
      [ys, xs],
    ].map((entries) => rules.decide("d", new Map(entries))),
  ).toEqual([true, false]);
});

describe("after in a query, across two lists of the input", () => {
  const later = [x, { match: "ys", as: "y", after: "x" }];
  const input = { xs: [1, 2], ys: [3] };

  test("follows the input where both are collections", () => {
    const rules = compile({ collections: { xs: {}, ys: {} } });
    expect(rules.session(input).query(later)).toEqual([
      { x: 1, y: 3 },
      { x: 2, y: 3 },
    ]);
    expect(rules.session({ ys: [3], xs: [1, 2] }).query(later)).toEqual([]);
  });

  test.each([
    ["xs", { ys: {} }],
    ["ys", { xs: {} }],
  ])("is refused if %s is only a list, whose members have no place in time", (name, collections) => {
    const session = compile({ collections }).session(input);
    const error = new InputError(`"after" needs "${name}" in "collections".`);
    expect(() => session.query(later)).toThrow(error);
    expect(() => session.watch(later, () => {})).toThrow(error);
  });

  test("needs no declaration for inserted facts, or within one list", () => {
    const session = compile({}).session({ zs: [1, 2] });
    session.insert("ys", 3);
    session.insert("xs", 1);
    session.insert("ys", 4);
    expect(session.query(later)).toEqual([{ x: 1, y: 4 }]);
    const within = [
      { match: "zs", as: "a" },
      { match: "zs", as: "b", after: "a" },
    ];
    expect(session.query(within)).toEqual([{ a: 1, b: 2 }]);
  });
});

test("a query refuses computed paths, and does not change what decisions give", () => {
  const session = compile({ decisions: { n: { formula: "count(xs)" } } }).session({ xs: [1, null] });
  expect(() => session.query([x, { logic: { var: { cat: ["x"] } } }])).toThrow("non-empty literal");
  expect(session.query([x, { let: "n", formula: "$decision.n" }])).toEqual([{ x: 1, n: 2 }]);
  expect(session.watch(true, () => {})).toBeTypeOf("function");
});

test("inspect reports an error of custom code as one", () => {
  const rules = compile(
    { rules: [{ ...announce, when: [x, "f(x)"] }] },
    { functions: { f: () => expect.fail("boom") } },
  );
  expect(() => rules.session({ xs: [1] }).inspect()).toThrow(
    expect.objectContaining({ code: "evaluation", message: expect.stringContaining("boom") }),
  );
});

test.each([false, true])("a rule that was disabled fires again, with a read between: %s", (reads) => {
  const [on, off] = [true, false].map((enabled) => compile({ rules: [{ ...announce, enabled }] }));
  const session = on.session({ xs: [1] });
  session.fire();
  session.use(off);
  if (reads) session.facts("xs");
  session.use(on);
  expect(session.fire().fired).toBe(1);
});
