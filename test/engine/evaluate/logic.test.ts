import fc from "fast-check";
import jsonLogic from "json-logic-js";
import { expect, test } from "vitest";
import { compileLogic, EvaluationError, RulesetError } from "../../../src/index.js";
import { runs } from "../../support/runs.js";

const scalar = fc.constantFrom(
  null,
  true,
  false,
  0,
  -0.5,
  1,
  2,
  3,
  "",
  "0",
  "1",
  "2x",
  "a",
  "ab",
  "a.b",
  "list",
  "text",
);
const datum = fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }), fc.record({ a: scalar, b: scalar }));
const data = fc.oneof(fc.record({ a: datum, b: datum, list: fc.array(datum, { maxLength: 3 }), text: scalar }), datum);
const path = fc.constantFrom(
  "",
  "a",
  "b",
  "a.b",
  "list",
  "list.0",
  "list.length",
  "text.0",
  "current",
  "accumulator",
  0,
);
const names = `if ?: and or == != === !== > >= < <= ! !! + - * / % in cat substr min max merge
  map filter reduce all none some`.split(/\s+/);

const { rule } = fc.letrec((tie) => ({
  rule: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    scalar,
    path.map((name) => ({ var: name })),
    fc
      .tuple(
        fc.oneof(
          path,
          fc.array(path, { maxLength: 2 }).map((cat) => ({ cat })),
        ),
        tie("rule"),
      )
      .map((args) => ({ var: args })),
    fc.array(path, { maxLength: 3 }).map((paths) => ({ missing: paths })),
    fc.array(path, { maxLength: 3 }).map((paths) => ({ missing: { merge: paths } })),
    fc.tuple(fc.nat(3), fc.array(path, { maxLength: 3 })).map((args) => ({ missing_some: args })),
    fc.array(tie("rule"), { maxLength: 3 }),
    {
      weight: 10,
      arbitrary: fc
        .tuple(fc.constantFrom(...names), fc.array(tie("rule"), { maxLength: 4 }))
        .map(([name, args]) => ({ [name]: args })),
    },
  ),
}));

test("compileLogic gives what json-logic-js gives", () => {
  const agrees = fc.property(rule, data, (logic, input) => {
    let expected: unknown;
    try {
      expected = jsonLogic.apply(logic, input);
    } catch {
      fc.pre(false);
    }
    expect(compileLogic(logic)(input)).toEqual(expected);
  });
  fc.assert(agrees, runs(5000));
});

test("var reads no inherited name and no function", () => {
  expect(compileLogic({ var: "constructor.name" })({})).toBe(null);
  expect(compileLogic({ var: "list.map" })({ list: [] })).toBe(null);
  expect(compileLogic({ var: "__proto__" })(JSON.parse('{"__proto__": 1}'))).toBe(1);
});

test("data is never run as logic", () => {
  const data = { rule: { "+": [1, 2] } };
  expect(compileLogic({ merge: [{ var: "rule" }] })(data)).toEqual([data.rule]);
});

test("changing a result changes no later one", () => {
  const run = compileLogic({ if: [true, [1, 2]] });
  run().push(3);
  expect(run()).toEqual([1, 2]);
});

test("faults are our own errors", () => {
  expect(() => compileLogic({ or: [true, { nope: [] }] })).toThrow(RulesetError);
  expect(() => compileLogic({ "*": [] })()).toThrow(EvaluationError);
});

test("a custom function hides a built-in one", () => {
  expect(compileLogic({ if: [1, 2] }, { functions: { if: (a, b) => a + b } })()).toBe(3);
});

test.each([
  [{ starts_with: ["abc", "ab"] }, true],
  [{ ends_with: ["abc", 1] }, null],
  [{ sem_ver: ["v1.2", "^", "1.9.0"] }, true],
  [{ fractional: ["key", ["a", 0], ["b", 5], ["c", -1]] }, "b"],
  [{ fractional: ["key", ["a", 0.5]] }, null],
  [{ fractional: [["a"]] }, null],
])("flagd's %j gives %j", (logic, expected) => {
  expect(compileLogic(logic)({})).toBe(expected);
});
