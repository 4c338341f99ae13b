// Reads one sheet of an .xlsx file. A sheet may have millions of elements, so its XML is never made into a tree.

import { posix } from "node:path";
import { Parser } from "htmlparser2";
import { listed } from "../../../language/compile/references.js";
import { folded } from "../../../language/table/columns.js";
import { InputError } from "../../../language/values/errors.js";
import { quote, suggest } from "../../../language/values/suggest.js";
import { countOf, expectRoom } from "../heap.js";
import { sourceOf } from "../source.js";
import { addressOf, bytesOfGrid, type Cell, type Grid, positionOf } from "./grid.js";
import { builtInFormat, formatReader } from "./number-formats.js";
import { unzip } from "./zip.js";

type Attributes = Record<string, string | undefined>;
type Archive = ReturnType<typeof unzip>;

interface Listener {
  open?(name: string, attributes: Attributes): void;
  /** Is given the text since the last tag opened. */
  close?(name: string, text: string): void;
}

const MAX_OPEN_TAGS = 64;
const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

/** A character that XML cannot hold is written as `_x000D_`. */
const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

class Workbook {
  readonly sheets: { name: string; path: string; isHidden: boolean }[] = [];
  readonly #strings: string[] = [];
  readonly #formats: ReturnType<typeof formatReader>[] = [];

  constructor(
    readonly archive: Archive,
    readonly file: string,
  ) {
    const main = this.#relations("").find(({ type }) => type === "officeDocument")?.path;
    const relations = main ? this.#relations(main) : [];
    let from1904 = false;
    this.#scan(main, {
      open: (tag, attributes) => {
        if (tag === "workbookPr") from1904 = /^(1|true)$/.test(attributes.date1904 ?? "");
        const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
        const path = tag === "sheet" && relations.find((each) => each.id === id && each.type === "worksheet")?.path;
        if (path)
          this.sheets.push({ name: attributes.name ?? "", path, isHidden: /hidden/i.test(attributes.state ?? "") });
      },
    });
    if (!this.sheets.length)
      throw new InputError(`Cannot read ${file}: it is not an .xlsx workbook. Save it as .xlsx or .csv.`);
    const pathOf = (wanted: string): string | undefined => relations.find(({ type }) => type === wanted)?.path;
    this.#readStrings(pathOf("sharedStrings"));
    this.#readStyles(pathOf("styles"), from1904);
  }

  #scan(path: string | undefined, { open, close }: Listener): boolean {
    const bytes = path === undefined ? undefined : this.archive(path);
    if (!bytes) return false;
    let [text, depth] = ["", 0];
    const refuse = (): never => {
      throw new InputError(`Cannot read ${this.file}: its part ${path} is cut off or damaged.`);
    };
    const parser = new Parser(
      {
        onopentag(name, attributes) {
          if (++depth > MAX_OPEN_TAGS) refuse();
          text = "";
          open?.(withoutPrefix(name), attributes);
        },
        ontext(part) {
          text += part;
        },
        onclosetag(name) {
          depth--;
          close?.(withoutPrefix(name), text);
        },
      },
      { xmlMode: true },
    );
    const { text: xml } = sourceOf(this.file, bytes);
    expectRoom(this.file, bytesOfGrid(countOf(/<\/(\w+:)?row>/g, xml), countOf(/<\/(\w+:)?c>/g, xml)));
    parser.write(xml);
    return !depth || refuse();
  }

  /** The parts that one part refers to, or with "" the package itself. */
  #relations(owner: string): { id?: string; type: string; path: string }[] {
    const [folder, found] = [posix.dirname(owner), [] as { id?: string; type: string; path: string }[]];
    this.#scan(posix.join(folder, "_rels", `${posix.basename(owner)}.rels`), {
      open(_, { Id, Type = "", Target = "" }) {
        found.push({ id: Id, type: posix.basename(Type), path: posix.resolve("/", folder, Target).slice(1) });
      },
    });
    return found;
  }

  #readStrings(path: string | undefined): void {
    let [runs, isPhonetic] = ["", false];
    this.#scan(path, {
      open(tag) {
        if (tag === "si") [runs, isPhonetic] = ["", false];
        isPhonetic ||= tag === "rPh";
      },
      close: (tag, text) => {
        if (tag === "t" && !isPhonetic) runs += text;
        else if (tag === "si") this.#strings.push(unescaped(runs));
      },
    });
  }

  #readStyles(path: string | undefined, from1904: boolean): void {
    const custom = new Map<string, string>();
    let section = "";
    this.#scan(path, {
      open: (tag, { numFmtId = "0", formatCode = "" }) => {
        if (/^(numFmts|cellStyleXfs|cellXfs|dxfs)$/.test(tag)) section = tag;
        else if (tag === "numFmt" && section === "numFmts") custom.set(numFmtId, formatCode);
        else if (tag === "xf" && section === "cellXfs")
          this.#formats.push(formatReader(custom.get(numFmtId) ?? builtInFormat(+numFmtId), from1904));
      },
    });
  }

  /** The value of a cell, or undefined if it has none that can be read. */
  #valueOf({ t: type = "n", s: style = "0" }: Attributes, stored: string): Cell | undefined {
    if (type === "s") return this.#strings[+stored];
    if (type === "b") return /^(1|true)$/.test(stored);
    if (type === "d") return stored.replace(/T00:00:00[.0]*Z?$/, "");
    if (type !== "n") return unescaped(stored);
    const number = stored.trim() ? Number(stored) : Number.NaN;
    return Number.isFinite(number) ? (this.#formats[+style] ?? formatReader("", false))(number) : undefined;
  }

  read({ name, path }: { name: string; path: string }): Grid {
    const grid: Grid = { sheet: name, rows: [], merges: [], faults: new Map() };
    let [row, column] = [-1, -1];
    let cell: { attributes: Attributes; stored?: string; isFormula?: boolean } = { attributes: {} };
    const finishCell = (): void => {
      const { attributes, stored, isFormula } = cell;
      if (!stored && (!isFormula || (stored === "" && attributes.t === "str"))) return;
      const value = stored && attributes.t !== "e" ? this.#valueOf(attributes, stored) : undefined;
      grid.rows[row] ??= [];
      (grid.rows[row] as Cell[])[column] = value ?? (stored || "?");
      if (value !== undefined) return;
      const reason = !stored
        ? "This formula has no stored result. Open the workbook in a spreadsheet, and save it."
        : attributes.t === "e"
          ? `${quote(stored)} is a spreadsheet's error.`
          : `The stored value ${quote(stored)} does not fit the cell's format.`;
      grid.faults.set(addressOf(row, column), reason);
    };
    const isThere = this.#scan(path, {
      open(tag, attributes) {
        if (tag === "row") [row, column] = [positionOf(`A${attributes.r}`)?.[0] ?? row + 1, -1];
        else if (tag === "c") {
          [row, column] = positionOf(attributes.r) ?? [row, column + 1];
          cell = { attributes };
        } else if (tag === "f") cell.isFormula = true;
        else if (tag === "mergeCell") {
          const [from, to] = (attributes.ref ?? "").split(":").map(positionOf);
          if (from && to) grid.merges.push({ top: from[0], left: from[1], bottom: to[0], right: to[1] });
        }
      },
      close(tag, text) {
        if (tag === "v" || tag === "t") cell.stored = (cell.stored ?? "") + text;
        else if (tag === "c") finishCell();
      },
    });
    if (!isThere) throw new InputError(`Cannot read ${this.file}: the sheet ${quote(name)} is missing from it.`);
    return grid;
  }
}

/** Without a name, the workbook must show just one sheet that has anything on it. */
export function readWorkbook(bytes: Buffer, file: string, name: string | undefined): Grid {
  const workbook = new Workbook(unzip(bytes, file), file);
  const { sheets } = workbook;
  const names = sheets.map((sheet) => sheet.name);
  if (name !== undefined) {
    const sheet =
      sheets.find((each) => each.name === name) ?? sheets.find((each) => folded(each.name) === folded(name));
    if (sheet) return workbook.read(sheet);
    throw new InputError(`${file} has no sheet ${quote(name)}. ${suggest(name, names) ?? ""}`.trim());
  }
  let only: Grid | undefined;
  for (const sheet of sheets.filter(({ isHidden }) => !isHidden)) {
    const grid = workbook.read(sheet);
    if (only && grid.rows.length)
      throw new InputError(`${file} has the sheets ${listed(names)}. Say which with "sheet".`);
    if (grid.rows.length) only = grid;
  }
  return only ?? workbook.read(sheets[0]);
}
