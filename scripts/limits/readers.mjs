// Files and replies at and past the limits of their readers, each with the error that it must give.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { fromDmn, fromGrowthBook, fromUnleash } from "../../dist/import.js";
import { loadRuleset } from "../../dist/node.js";
import { remoteRuleset } from "../../dist/remote.js";

const times = (length, make) => Array.from({ length }, (_, n) => make(n));
const loading =
  (name, text, others = {}) =>
  () => {
    const directory = mkdtempSync(join(tmpdir(), "ruleloom-limits-"));
    try {
      for (const [file, content] of Object.entries({ ...others, [name]: text() }))
        writeFileSync(join(directory, file), content);
      return loadRuleset(join(directory, name));
    } finally {
      rmSync(directory, { recursive: true });
    }
  };
const jsonList = (member, count) => () => `{"constants":{"a":[${`${member},`.repeat(count)}0]}}`;
const jsonRules = (count) => () =>
  `{"decisions":{"d":{"rules":[${'{"when":{"fact":"a","op":"eq","value":1},"value":1},'.repeat(count)}{"value":0}]}}}`;
const yamlRules = (count) => () =>
  `decisions:\n  d:\n    rules:\n${"      - when:\n          fact: a\n          op: eq\n          value: 1\n        value: 1\n".repeat(count)}`;

const HEAP = /^RulesetError.*MiB of memory/s;
const FITS = null;

function loadLongSheet() {
  const row = (n) => `p${n % 7},r${n % 500},${n}..${n + 0.5},[${2 * n}..${2 * n + 1}),$${n}.25`;
  const table = { file: "a.csv", inputs: ["plan", "region", "a", "b"], output: "rate" };
  const sheet = `plan,region,a,b,rate\n${times(100_000, row).join("\n")}`;
  const rules = loading("a.json", () => JSON.stringify({ decisions: { d: { table } } }), { "a.csv": sheet })();
  assert.equal(rules.decide("d", { plan: "p0", region: "r0", a: 70_000, b: 140_000 }), 70_000.25);
}

const sheet =
  (file, content, table = { inputs: ["a"], output: "b" }) =>
  () =>
    loading("a.json", () => JSON.stringify({ decisions: { d: { table: { ...table, file } } } }), {
      [file]: content(),
    })();

/** The workbook of the fixtures, with more at the end of its rates. */
const workbook = (more) =>
  sheet(
    "a.xlsx",
    () => {
      const parts = unzipSync(readFileSync(new URL("../../fixtures/pricing/rates.xlsx", import.meta.url)));
      const name = "xl/worksheets/sheet1.xml";
      parts[name] = strToU8(strFromU8(parts[name]).replace("</sheetData>", `${more()}</sheetData>`));
      return zipSync(parts, { level: 1 });
    },
    { sheet: "2027", inputs: ["Plan"], output: "Monthly premium" },
  );

const remote = (text) => () =>
  remoteRuleset("https://rules.example/", { fetch: async () => new Response(text()) }).get();

/** Throws the first error of an import. */
const importing = (convert, source) => () => {
  const error = convert(source()).diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(error.message.slice(0, 1000));
};
const model = (logic) =>
  `<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/"><decision id="d" name="d">${logic}</decision></definitions>`;
const feel = (text) => importing(fromDmn, () => model(`<literalExpression><text>${text()}</text></literalExpression>`));
const dmnRow = (n) =>
  `<rule><inputEntry><text>${n}</text></inputEntry><outputEntry><text>${n}</text></outputEntry></rule>`;
const dmnTable = (rows) =>
  model(
    `<decisionTable><input><inputExpression><text>x</text></inputExpression></input><output/>${times(rows, dmnRow).join("")}</decisionTable>`,
  );
const groups = (count) =>
  Object.fromEntries(
    times(count, (n) => [
      `g${n}`,
      { type: "condition", condition: n ? { $savedGroup: { id: `g${n - 1}` } } : { a: 1 } },
    ]),
  );
const unleashFlag = (n) => ({
  name: `f${n}`,
  enabled: true,
  strategies: [{ name: "flexibleRollout", parameters: { rollout: "25", stickiness: "userId", groupId: `f${n}` } }],
});

export const readerCases = {
  "a large file": [/^RulesetError.*64 MiB/s, loading("a.json", () => `{ "description": "${"a".repeat(2 ** 26)}" }`)],
  "a file of many lists": [/^RulesetError.*a\.json:1:/s, loading("a.json", jsonList("[]", 3_100_000))],
  "a file of nothing but lists": [HEAP, loading("a.json", jsonList("[]", 20_000_000))],
  "a file of nothing but numbers": [HEAP, loading("a.json", jsonList("1", 30_000_000))],
  "many rules in JSON": [HEAP, loading("a.json", jsonRules(1_000_000))],
  "many rules in YAML": [HEAP, loading("a.yaml", yamlRules(100_000))],
  "a long sheet": [FITS, loadLongSheet],
  "a sheet that is only just read": [HEAP, sheet("a.csv", () => `a,b\n${"1,2\n".repeat(1_200_000)}`)],
  "a sheet of 60 MiB in short rows": [HEAP, sheet("a.csv", () => `a,b\n${"1,2\n".repeat(15_000_000)}`)],
  "a sheet of 60 MiB in one row": [HEAP, sheet("a.csv", () => `a,b\n${"1,".repeat(30_000_000)}`)],
  "a cell of a million values": [FITS, sheet("a.csv", () => `a,b\n"${times(1_000_000, String).join(", ")}",2`)],
  "a cell of 3 million values": [HEAP, sheet("a.csv", () => `a,b\n"${times(3_000_000, String).join(", ")}",2`)],
  "a cell of 45 MiB": [HEAP, sheet("a.csv", () => `a,b\n"${"1, ".repeat(15_000_000)}1",2`)],
  "a workbook that unpacks too far": [/^RulesetError.*64 MiB/s, workbook(() => " ".repeat(2 ** 26))],
  "a workbook of 60 MiB in short rows": [HEAP, workbook(() => "<row><c><v>1</v></c></row>".repeat(2_400_000))],
  "a workbook with distant cells": [
    FITS,
    workbook(() => times(100_000, (n) => `<row r="${n + 99}"><c r="XFD${n + 99}"><v>1</v></c></row>`).join("")),
  ],
  "a long reply": [/16 MiB/, remote(() => " ".repeat(2 ** 24 + 1))],
  "a reply of 16 MiB of rules": [FITS, remote(jsonRules(320_000))],
  "a reply of 16 MiB of lists": [/^RulesetError/, remote(jsonList("[]", 5_500_000))],
  "deep FEEL": [/cannot be converted/, feel(() => `${"(".repeat(100_000)}1${")".repeat(100_000)}`)],
  "long FEEL": [/cannot be converted/, feel(() => "x + ".repeat(1_000_000).concat("1"))],
  "FEEL that doubles": [/cannot be converted/, feel(() => `${"(".repeat(40)}x${" = y)".repeat(40)}`)],
  "a long DMN table": [FITS, importing(fromDmn, () => dmnTable(50_000))],
  "deep saved groups": [
    /group/,
    importing(fromGrowthBook, () => ({
      savedGroups: groups(10_000),
      features: { f: { rules: [{ condition: { $savedGroup: { id: "g9999" } }, force: 1 }] } },
    })),
  ],
  "many Unleash flags": [FITS, importing(fromUnleash, () => ({ features: times(50_000, unleashFlag) }))],
};
