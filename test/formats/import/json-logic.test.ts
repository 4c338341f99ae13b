import fc from "fast-check";
import jsonLogic from "json-logic-js";
import { expect, test } from "vitest";
import { fromJsonLogic } from "../../../src/formats/import/json-logic.js";
import { compile } from "../../../src/index.js";
import { runs } from "../../support/runs.js";
import { checked, datum, nested, places, scalar } from "./logic-support.js";

const keys = ["a", "b", "$now", "$x", "x y", "q}}", "c[0]", "0"];
const path = fc.constantFrom(...keys, "a", "a", "a.b", "a.0", "a.length", "a.", ".a", "$x.b", "$const.b", 0);
const variable = path.map((name) => ({ var: name }));
const call = (names, args) =>
  fc.tuple(fc.constantFrom(...names.split(" ")), args).map(([name, all]) => ({ [name]: all }));
const operand = fc.oneof(variable, variable, scalar, fc.array(scalar, { maxLength: 3 }));
const { rule } = fc.letrec((tie) => ({
  rule: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    operand,
    { weight: 4, arbitrary: call("== != === !== in < >=", fc.tuple(operand, operand)) },
    { weight: 5, arbitrary: call("if if ?: and or ! !!", fc.array(tie("rule"), { maxLength: 5 })) },
    call("! !! if and", tie("rule")),
    call("+ - / cat merge max map filter some all", fc.tuple(tie("rule"), tie("rule"))),
    call("var", fc.tuple(fc.oneof(path, call("cat", fc.tuple(path, scalar)), call("cat", fc.tuple(variable))), scalar)),
    call("missing", fc.oneof(fc.array(path), call("merge", fc.array(path)))),
    call("missing_some", fc.tuple(fc.nat(2), fc.array(path))),
    fc.array(tie("rule"), { maxLength: 2 }),
    fc.constantFrom({ $logic: 1, text: "{{ a }}" }, { one: { $logic: 1 }, two: 2 }, {}),
  ),
}));
const input = fc.record(Object.fromEntries(keys.map((key) => [key, datum])), {
  requiredKeys: [],
  noNullPrototype: true,
});
const asJson = (value) => JSON.parse(JSON.stringify(value ?? null));

/** The language leaves open whether a list or an object equals itself. */
const comparesTwoReads = (logic) => /"(in|[!=]==?)":\[\{"var":[^\]]*\{"var"/.test(JSON.stringify(logic));

test("random rules give json-logic-js's values", () => {
  const agrees = (logic, inputs) => {
    fc.pre(!comparesTwoReads(logic));
    const { document, diagnostics } = fromJsonLogic(logic);
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    const rules = checked(document);
    for (const each of inputs)
      expect(asJson(rules.decide("result", each))).toEqual(asJson(jsonLogic.apply(logic, each)));
  };
  fc.assert(fc.property(rule, fc.array(input, { minLength: 8 }), agrees), runs(600));
}, 120_000);

test("an if-chain becomes rules, native only where that is exact", () => {
  const adult = { ">=": [{ var: "age" }, 18] };
  const loose = { "==": [{ var: "plan" }, "pro"] };
  const logic = {
    if: [
      { and: [{ in: [{ var: "user.country" }, ["DE", "FR"]] }, { "!": adult }] },
      "{{ minor }}",
      { if: [{ or: [{ "!==": [{ var: "plan" }, "free"] }, loose] }, { var: "plan" }, "basic"] },
    ],
  };
  const rules = [
    {
      when: { all: [{ fact: "user.country", op: "in", value: ["DE", "FR"] }, { not: { logic: adult } }] },
      value: { $literal: "{{ minor }}" },
    },
    { when: { any: [{ not: { fact: "plan", op: "eq", value: "free" } }, { logic: loose }] }, value: "{{ plan }}" },
  ];
  expect(fromJsonLogic(logic, { name: "tier" })).toEqual({
    document: { decisions: { tier: { rules, default: "basic" } } },
    diagnostics: [],
  });
});

test("a test becomes a yes-or-no decision, under any name", () => {
  const { document } = fromJsonLogic({ "==": [{ var: "a" }, null] }, { name: "__proto__" });
  expect(Object.entries(document.decisions)).toEqual([["__proto__", { when: { fact: "a", op: "missing" } }]]);
});

test("an unknown operation names the function to register", () => {
  const imported = fromJsonLogic({ if: [true, { double: { var: "n" } }] });
  expect(places(imported)).toEqual(["needs-code /if/1/double"]);
  expect(imported.diagnostics[0].help).toContain('functions: { "double"');
  expect(checked(imported.document, { functions: { double: (n) => n * 2 } }).decide("result", { n: 4 })).toBe(8);
});

test.each([
  [{ "!": { var: "" } }, ["differs /!/var"]],
  [{ var: 1 }, ["differs /var"]],
  [{ some: [{ var: "list" }, { var: "" }] }, []],
  [{ var: "a.constructor" }, ["differs /var"]],
  [{ missing: { merge: ["a", { if: [{ var: "b" }, ["c"], []] }] } }, []],
  [{ log: 1 }, ["differs /log"]],
  [{ starts_with: [{ var: "a" }, "b"] }, ["differs /starts_with"]],
  [{ if: [{ var: "a" }, { "/": [1, { var: "a" }] }] }, ["differs /if/1"]],
  [{ ">": [{ "/": [1, { var: "a" }] }, 1] }, []],
])("%j is reported as %j", (logic, expected) => {
  expect(places(fromJsonLogic(logic))).toEqual(expected);
});

const endless: Record<string, unknown> = {};
endless["!"] = endless;

test.each([
  ["undefined", undefined, "schema"],
  ["a function", { "!": () => 1 }, "schema"],
  ["a cycle", endless, "limit"],
  ["a deep rule", nested(100_000, (inner) => ({ "!": inner }), true), "limit"],
  ["a rule too deep for a document", nested(511, (inner) => ({ "!": inner }), true), "limit"],
])("%s gets an error", (_, logic, code) => {
  expect(fromJsonLogic(logic)).toMatchObject({ document: {}, diagnostics: [{ severity: "error", code }] });
});

test("a Date is compared with a number as its epoch time", () => {
  const { document } = fromJsonLogic({ ">": [{ var: "joined" }, 1704067200000] });
  expect(["2025", "2023"].map((year) => compile(document).decide("result", { joined: new Date(year) }))).toEqual([
    true,
    false,
  ]);
});

test.each(["logic", "rule"])("a rule is taken from under %s, beside its sample data", (key) => {
  const logic = { ">": [{ var: "a" }, 1] };
  expect(fromJsonLogic({ [key]: logic, data: { a: 2 } })).toEqual(fromJsonLogic(logic));
});

test("two operations in one object are an error, and data with their names is not", () => {
  const crowded = { ">": [{ var: "a" }, 1], "==": [{ var: "b" }, 2] };
  const { document, diagnostics } = fromJsonLogic({ logic: { and: [true, crowded] } });
  expect(diagnostics).toMatchObject([{ severity: "error", pointer: "/logic/and/1" }]);
  expect(compile(document).decide("result", {})).toBe(null);
  expect(fromJsonLogic({ if: [{ var: "a" }, { min: 1, max: 5 }] }).diagnostics).toEqual([]);
});
