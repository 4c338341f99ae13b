import { readFileSync } from "node:fs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { Files } from "../../../src/formats/files/files.js";
import { compileSource, loadSource } from "../../../src/formats/files/load.js";
import { workbook } from "../../formats/files/workbooks.js";
import { mutateText, perhapsMutated } from "../mutate.js";
import { attempt } from "../outcomes.js";
import { randomCell } from "./cells.js";

const CSV_WORDS = [...',;\t|"\r\n\ufeff', '""', "sep=;\n", "#N/A", "1.200,50", "03/04/2026"];
const XML_WORDS = [
  ...'<>/"=&',
  ...["&#0;", "_x000D_", "<![CDATA[", "<!DOCTYPE a [", "<f>1</f>", "<v>-1</v>", "<v>1e999</v>", "../"],
  ...[' t="s"', ' t="b"', ' t="e"', ' t="d"', ' s="1"', ' s="99"', ' r="XFD1048576"', ' r="1048576"', ' r="A0"'],
  '<mergeCell ref="A1:XFD1048576"/>',
];
const OUTPUTS = ["1", "$2.50", "1,5", "x", "", "null"];
const OWN = { inputs: { A: "a", B: "b" }, output: "Out" };
const PRICING = { sheet: "2027", inputs: { Plan: "b", Age: "a" }, output: "Monthly premium" };
const RATES = readFileSync("fixtures/pricing/rates.xlsx");

function gridOf(random) {
  const cell = () => (random.chance(70) ? random.pick(["1", "< 5", "gold", "", "1.5"]) : randomCell(random));
  const titles = random.list(0, 1, () => ["Rates"]);
  return [...titles, ["A", "B", "Out"], ...random.list(0, 4, () => [cell(), cell(), random.pick(OUTPUTS)])];
}

function delimited(random) {
  const separator = random.pick([...",;\t"]);
  const line = (row) =>
    row.map((cell) => (/[,;"\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(separator);
  const text = perhapsMutated(
    random,
    gridOf(random)
      .map(line)
      .join(random.pick(["\n", "\r\n"])),
    CSV_WORDS,
  );
  const encoding = random.pick(["utf8", "utf8", "latin1", "utf16le"]);
  return Buffer.from(random.maybe(encoding === "utf16le" ? 50 : 0, "\ufeff") + text, encoding);
}

function ownWorkbook(random) {
  const stored = () => ({
    s: random.below(5),
    t: random.pick(["n", "n", "b", "e", "s"]),
    xml: `<x:v>${random.pick([0, 0.5, 60, 46000, -1, 1e21])}</x:v>`,
  });
  const rows = gridOf(random).map((row) => row.map((cell) => (random.chance(10) ? stored() : cell)));
  const merges = random.list(0, 1, () => random.pick(["A2:A3", "A1:C1", "B3:A2", "A2:B9"]));
  return workbook({ Rates: rows }, { merges, from1904: random.chance(20) });
}

function withPartChanged(random, bytes) {
  const parts = unzipSync(bytes);
  const name = random.pick(Object.keys(parts));
  if (random.chance(5)) delete parts[name];
  else parts[name] = strToU8(mutateText(random, strFromU8(parts[name]), XML_WORDS));
  return Buffer.from(zipSync(parts, { level: random.pick([0, 1]), mtime: "2020-01-01" }));
}

function withBytesChanged(random, bytes) {
  // The directory of an archive is at its end.
  for (let edits = 1 + random.below(4); edits > 0; edits--)
    bytes[bytes.length - 1 - random.below(Math.min(bytes.length, random.pick([30, 600, 1e6])))] = random.pick([
      0, 1, 127, 255,
    ]);
  return random.chance(10) ? bytes.subarray(0, random.below(bytes.length)) : bytes;
}

class InMemory extends Files {
  constructor(files) {
    super();
    this.files = files;
  }
  kindOf = () => "file";
  bytesOf = (path) => this.files[path];
}

export const sheets = {
  quick: 400,
  generate(random) {
    if (random.chance(40)) return { table: OWN, bytes: delimited(random).toString("base64") };
    const [table, bytes] = random.chance(25) ? [PRICING, Buffer.from(RATES)] : [OWN, ownWorkbook(random)];
    const change = random.pick([withPartChanged, withPartChanged, withBytesChanged, () => bytes]);
    return { table, bytes: change(random, bytes).toString("base64") };
  },
  check({ table, bytes }) {
    const files = new InMemory({
      "rules.json": Buffer.from(JSON.stringify({ decisions: { d: { table: { ...table, file: "sheet" } } } })),
      sheet: Buffer.from(bytes, "base64"),
    });
    attempt(() => compileSource(loadSource("rules.json", files)).decide("d", { a: 1, b: "gold" }));
  },
};
