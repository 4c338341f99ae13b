import { expect, test } from "vitest";
import { jit } from "../../../src/entries/jit.js";
import { assess, compile, explain, formatExplanation, validate } from "../../../src/index.js";

const tableOf = (rows, more = {}) => ({ inputs: ["x"], output: "hit", rows: [["x", "hit"], ...rows], ...more });
const documentOf = (cell, input?) => ({
  ...(input && { input }),
  decisions: { d: { table: tableOf([[cell, true]]) } },
});
const passing = (document, values) => values.filter((x) => compile(document).decide("d", { x }));

test.each([
  ["1,000 - 2,000", [1000, 2000], [999, 1, 2001]],
  ["$5-$10.50", [5, 10.5], [4, 11]],
  ["-10--5", [-7], [0, 5]],
  ["10%–20%", [0.1, 0.2], [10]],
  ["($1,200.00)", [-1200], [1200]],
  ["1,200.5", [1200.5], [1]],
  ["1, 2, 30+", [1, 2, 31], [3, 12]],
  ["not 18..64, 99", [17, 65], [18, 99, null, "a"]],
  ["!= a, != b", ["c"], ["a", "b", null]],
  ["not missing", [0, ""], [null]],
  ["< 5, missing", [4, null], [5]],
  ["= gold", ["gold"], ["= gold"]],
  ["2026-03-01", ["2026-03-01", "2026-03-01T23:59:00Z"], ["2026-03-02"]],
  ["9:00", ["09:00", "09:00:00"], ["09:01"]],
  ['“a, b”, "say ""hi""", 5" disk', ["a, b", 'say "hi"', '5" disk'], ["a"]],
  ["{{ min(1, 2) }}..{{ max(3, 4) }}, 9", [1, 4, 9], [5]],
  ["A+, 2026-03, 12345678901234567890", ["A+", "2026-03", "12345678901234567890"], [2026]],
  [["a, b", "> 5", true], ["a, b", 6, true], ["a"]],
])("the cell %j", (cell, passes, fails) => {
  expect(passing(documentOf(cell), [...passes, ...fails])).toEqual(passes);
});

test("a column that the schema types as a string has no numbers", () => {
  const input = { properties: { x: { $ref: "#/$defs/code" } }, $defs: { code: { type: ["string", "null"] } } };
  const values = ["18-64", "10001", "10002", "true", "7", 7, 20, true];
  expect(passing(documentOf("18-64, 10001,10002, true", input), values)).toEqual(values.slice(0, 4));
  expect(passing(documentOf(7, input), values)).toEqual(["7"]);
});

test.each([
  ["100,200", "may be one number or several"],
  ["1,2,3", "is not a number"],
  ["03/04/2026", "is not an ISO 8601 date"],
  ["#N/A", "spreadsheet's error"],
  ["64-18", "higher end first"],
  ["[1..5", "bracket at one end"],
  ["09:00-17:00", "dash between two times"],
  ["=> 5", "cannot be read"],
  ["> 5 and < 9", "cannot be read"],
  ["a,", "cannot be read"],
  ["< gold", "needs a number or time"],
  ["2026-02-30", "needs a number or time"],
  ["{{ 1) or (2 }}", '")"'],
  ["{{ a", "not one whole"],
  [{ a: 1 }, "is not a test"],
])("the cell %j is refused", (cell, words) => {
  const [fault] = validate(documentOf(cell));
  expect(fault).toMatchObject({
    code: "bad-value",
    pointer: "/decisions/d/table/rows/1/0",
    message: expect.stringContaining(words),
  });
});

test.each([
  [tableOf([[1, ""]]), "rows/1/1", "no output"],
  [tableOf([[1, 2, 3]]), "rows/1/2", "no header"],
  [tableOf([], { output: "hti" }), "output", 'no column "hti"'],
  [tableOf([[1, 2]], { inputs: { x: "a +" } }), "inputs/x", "Expected"],
  [tableOf([["many", 2]], { inputs: { x: "a >= $cell" } }), "rows/1/0", "needs a number"],
  [
    tableOf(
      [
        [1, 2],
        [1, 3],
      ],
      { id: "x" },
    ),
    "rows/2/0",
    "Another row",
  ],
  [{ inputs: [], output: "a", file: "a.csv" }, "file", "Only the file loader"],
])("a faulty table %# is refused at its place", (table, place, words) => {
  expect(validate({ decisions: { d: { table } } })).toMatchObject([
    { pointer: `/decisions/d/table/${place}`, message: expect.stringContaining(words) },
  ]);
});

test("a long table with a computed column gives what its rows say, on both back ends", () => {
  const rows = Array.from({ length: 90 }, (_, n) => [`[${n}..${n + 1})`, n]);
  const rules = compile({ decisions: { d: { table: tableOf(rows, { inputs: { x: "a / 3" } }) } } });
  for (const each of [rules, jit(rules)])
    for (let a = -1; a < 272; a++) expect(each.decide("d", { a })).toBe(a >= 0 && a < 270 ? Math.floor(a / 3) : null);
});

test("explain names the row that matched, or the nearest and their cells", () => {
  const rows = [["Plan", "Age", "Fee"], ["basic", "< 18", 1], [], ["plus", "18+", 2], ["plus", "< 18", 3]];
  const rules = compile({ decisions: { d: { table: { inputs: { Plan: "plan", Age: "age" }, output: "Fee", rows } } } });
  expect(formatExplanation(explain(rules, "d", { plan: "plus", age: 30 }))).toMatch(
    /^d = 2 .*\n\nRule row 4: matched\n/,
  );
  expect(explain(rules, "d", { plan: "gold", age: 30 }).nearest).toEqual([
    { rule: "row 4", failed: [{ column: "Plan", cell: "plus", pointer: "/decisions/d/table/rows/3/0" }] },
  ]);
  expect(assess(rules, "d", { plan: "plus" })).toMatchObject({ known: false, needs: ["age"] });
});
