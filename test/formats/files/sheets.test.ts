import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadDocument, loadRuleset, watchRuleset } from "../../../src/entries/node.js";
import { compile } from "../../../src/index.js";
import { ruleloom } from "../../support/command.js";
import { directoryWith, savings } from "./files.js";
import { workbook } from "./workbooks.js";

const rulesFor = (file, more = {}) => ({
  decisions: { d: { table: { file, inputs: { Size: "size" }, output: "Fee", ...more } } },
});
const pathWith = (file, content, more?) =>
  join(directoryWith({ [file]: content, "r.json": rulesFor(file, more) }), "r.json");
const rowsIn = (...args) => loadDocument(pathWith(...args)).decisions.d.table.rows.slice(1);

function faultIn(...args) {
  try {
    loadRuleset(pathWith(...args));
  } catch ({ diagnostics }) {
    return diagnostics[0].message.replace(/\/\S*\//, "");
  }
  return "no fault";
}

test.each(savings)("a sheet saved with %s keeps its row numbers", (_, save) => {
  const text = 'Tarif é\n\nNote;SIZE ;Fee\n"a\nb";< 1,5;€ 1.200,50\n\n;1,5..2.000;15,5 %\nsee above;;\n';
  const rules = compile(loadDocument(pathWith("a.csv", save(text))));
  expect([1, 1999, 2001].map((size) => rules.resolve("d", { size }))).toMatchObject([
    { value: 1200.5, rules: ["row 4"] },
    { value: 0.155, rules: ["row 6"] },
    { value: null },
  ]);
});

test.each([
  ['Size,Fee\n1,"1,200"', 'a.csv, B2: "1,200" may be 1200 or 1.2.'],
  ["Size;Fee\n1;1.200", 'a.csv, B2: "1.200" may be 1.2 or 1200.'],
  ['Size,Fee\n1,"1,200"\n2,4.5', "no fault"],
  ['Size,Fee\n"1,2",4.5', 'a.csv, A2: "1,2" has a decimal comma, and other cells have a point.'],
  ["Size;Fee\n100,200;4,5", 'a.csv, A2: "100,200" may be one number or several.'],
  ["Size,Fee\n3 Mar 2026,1", 'a.csv, A2: "3 Mar 2026" is not an ISO 8601 date.'],
  ["Size,Fee,Notes\n1,2,\nS, M,3,", "a.csv, D3: This row has more cells than the header."],
  ['Size,Fee\n1,"2\n3,4', "a.csv, B2: A quote in this row is never closed."],
  ["Size,Fee\n1,2\nPrices include tax,", "a.csv, B3: This row has no output."],
  ["Size,Fee\n-,-\n1,2", "a.csv, B2: A dash is no output."],
  ["Title\nSize,Price\n1,2", 'a.csv, A2: There is no column "Fee".'],
  ["Title\nSize,Fee,fee\n1,2,3", 'a.csv, C2: Two columns are "Fee".'],
])("%j gives: %s", (text, message) => expect(faultIn("a.csv", text)).toBe(message));

const header = ["Size", "Fee"];
const stored = (number, s) => ({ s, xml: `<x:v>${number}</x:v>` });

test("a workbook's cells are what they look like", () => {
  const computed = { xml: "<x:f>A1</x:f><x:v>0.30000000000000004</x:v>" };
  const rows = [
    header,
    [stored(46082, 1), computed],
    [stored(0.375, 2), { t: "b", xml: "<x:v>1</x:v>" }],
    [stored(2134, 3), "a_x000A_b"],
  ];
  expect(rowsIn("a.xlsx", workbook({ A: rows }))).toEqual([
    ["2026-03-01", 0.3],
    ["09:00", true],
    ["02134", "a\nb"],
  ]);
  expect(rowsIn("a.xlsx", workbook({ A: [header, [stored(0, 1), 1]] }, { from1904: true }))).toEqual([
    ["1904-01-01", 1],
  ]);
});

test("a merged cell counts for its rows, and one across the table is a caption", () => {
  const rows = [header, ["S", 1], ["", 2], ["Larger sizes", ""], ["L", 3]];
  const filled = [
    ["S", 1],
    ["S", 2],
    ["", ""],
    ["L", 3],
  ];
  expect(rowsIn("a.xlsx", workbook({ A: rows, Empty: [] }, { merges: ["A2:A3", "A4:B4"] }))).toEqual(filled);
});

const sound = [header, [1, 2]];

test.each([
  [
    workbook({ 2027: [header, [1, { t: "e", xml: "<x:v>#N/A</x:v>" }]] }),
    {},
    `a.xlsx, 2027!B2: "#N/A" is a spreadsheet's error.`,
  ],
  [workbook({ A: [header, [{ xml: "<x:f>1</x:f>" }, 1]] }), {}, "a.xlsx, A!A2: This formula has no stored result."],
  [workbook({ A: [header, ["< x", 1]] }), {}, 'a.xlsx, A!A2: "<" needs a number or time'],
  [workbook({ A: sound, B: sound }), {}, 'a.xlsx has the sheets "A", "B". Say which with "sheet".'],
  [workbook({ Rates: sound }), { sheet: "Rate" }, 'a.xlsx has no sheet "Rate". Did you mean "Rates"?'],
  [workbook({ A: sound }).subarray(0, 500), {}, "the workbook is cut off or damaged"],
  [workbook({ A: sound }, { more: { "xl/s0.xml": "<worksheet><row>" } }), {}, "is cut off or damaged"],
  [workbook({ A: sound }, { more: { padding: " ".repeat(2 ** 26) } }), {}, "a.xlsx unpacks to more than 64 MiB."],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), {}, "it is an .xls file"],
])("a faulty workbook %# names its cause", (bytes, more, words) => {
  expect(faultIn("a.xlsx", bytes, more)).toContain(words);
});

test("a part that is larger than it claims is not unpacked", () => {
  const bytes = workbook({ A: sound });
  bytes.writeUInt32LE(10, bytes.lastIndexOf("xl/s0.xml") - 46 + 24);
  expect(faultIn("a.xlsx", bytes)).toContain("damaged");
});

test("watchRuleset follows the sheet", async () => {
  const path = pathWith("a.tsv", "Size\tFee\n1\t2");
  const rules = watchRuleset(path);
  onTestFinished(rules.close);
  writeFileSync(join(path, "../a.tsv"), "Size\tFee\n1\t30");
  await vi.waitFor(() => expect(rules().decide("d", { size: 1 })).toBe(30), 30_000);
});

test("the tools speak of rows and cells", async () => {
  const tests = [{ name: "small", input: { size: 1 }, expect: { decisions: { d: 2 } } }];
  const cwd = directoryWith({
    "a.csv": "Size,Fee\n< 5,2\n5..9,3\n7,4",
    "b.csv": "Size,Fee\n0,1\n< 5,2\n5..9,3.5\n7,4",
    "a.json": { ...rulesFor("a.csv"), tests },
    "b.json": rulesFor("b.csv"),
  });
  const run = (...args) => ruleloom(args, { cwd });
  expect(run("check", "a.json").stderr).toMatch(
    /^a.csv:4:1: warning: a.csv, A4: Rule "row 4" never gives .*\[shadowed\]/m,
  );
  expect(run("test", "a.json", "--coverage").stdout).toContain("a.csv:3:1: rule row 3 of d");
  expect(run("graph", "a.json").stdout).toContain("row 3");
  const { changes, effects } = JSON.parse(run("diff", "a.json", "b.json", "--json").stdout);
  expect(changes).toMatchObject([
    { rule: "row 2", change: "added" },
    { rule: "row 4", cells: [{ column: "Fee", before: "3", after: "3.5" }] },
  ]);
  expect(effects[0].examples.map(({ after }) => after.value).sort()).toEqual([1, 3.5]);
  expect(run("diff", "a.json", "b.json").stdout).toContain("`Fee` from `3` to `3.5`");
  expect(run("build", "a.json", "--out", "a.mjs").status).toBe(0);
  expect((await import(`${cwd}/a.mjs`)).decide("d", { size: 6 })).toBe(3);
});

test("the pricing workbook passes its tests", () => {
  expect(ruleloom(["test", "fixtures/pricing", "--coverage"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("6 of 6"),
  });
  expect(ruleloom(["check", "fixtures/pricing", "--strict"]).status).toBe(0);
});
