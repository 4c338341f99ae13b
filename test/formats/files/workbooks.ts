import { strToU8, zipSync } from "fflate";

const relations = (targets) =>
  `<Relationships>${targets.map(([type, target], id) => `<Relationship Id="r${id}" Type="urn:a/${type}" Target="${target}"/>`).join("")}</Relationships>`;

/** A cell is text, a number, or an object of its attributes and its `xml`. */
function cellOf(cell) {
  if (typeof cell === "number") return `<x:c><x:v>${cell}</x:v></x:c>`;
  if (typeof cell === "string") return `<x:c t="inlineStr"><x:is><x:t>${cell.replace("<", "&lt;")}</x:t></x:is></x:c>`;
  return `<x:c t="${cell.t ?? "n"}" s="${cell.s ?? 0}">${cell.xml}</x:c>`;
}

/** A workbook with a sheet for each name. Style 1 is a date, 2 a time and 3 a padded code. */
export function workbook(sheets, { merges = [], from1904 = false, more = {} } = {}) {
  const names = Object.keys(sheets);
  const merged = merges.map((ref) => `<x:mergeCell ref="${ref}"/>`).join("");
  const sheetOf = (rows) =>
    `<x:worksheet>${rows.map((row) => `<x:row>${row.map(cellOf).join("")}</x:row>`).join("")}${merged}</x:worksheet>`;
  const parts = {
    "_rels/.rels": relations([["officeDocument", "/xl/book.xml"]]),
    "xl/_rels/book.xml.rels": relations([
      ...names.map((_, id) => ["worksheet", `s${id}.xml`]),
      ["styles", "styles.xml"],
    ]),
    "xl/book.xml": `<workbook><workbookPr date1904="${from1904}"/>${names.map((name, id) => `<sheet name="${name}" r:id="r${id}"/>`).join("")}</workbook>`,
    "xl/styles.xml": `<s><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs>${[0, 14, 20, 164].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></s>`,
    ...Object.fromEntries(names.map((name, id) => [`xl/s${id}.xml`, sheetOf(sheets[name])])),
    ...more,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))));
}
