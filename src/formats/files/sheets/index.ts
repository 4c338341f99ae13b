import { dirname, isAbsolute, join } from "node:path";
import { checkSchema } from "../../../language/compile/schema.js";
import type { DecisionTable } from "../../../language/model/document.js";
import { columnsOf } from "../../../language/table/columns.js";
import { type Diagnostic, InputError } from "../../../language/values/errors.js";
import { type Fields, isObject, put } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import type { Files } from "../files.js";
import { countOf, expectRoom } from "../heap.js";
import type { Merged } from "../merge.js";
import { ParseError } from "../parse-error.js";
import { faultAt, type LocatedDiagnostic, TooLargeError } from "../source.js";
import { readDelimited } from "./delimited.js";
import { addressOf, type Cell, type Grid } from "./grid.js";
import { rowsOf } from "./rows.js";
import { readWorkbook } from "./workbook.js";

/** What a sheet was measured to take once it is rules. Equal cells in a column share most of theirs. */
function bytesFor(rows: Cell[][]): number {
  const filled = rows.filter(({ length }) => length);
  const isTest = (cell: Cell): boolean => /[<>≤≥,+]|\.\.|\d\s*[-–]/.test(`${cell}`);
  const tests = (rows[0] ?? []).flatMap((_, column) => [...new Set(filled.map((row) => row[column]).filter(isTest))]);
  const members = tests.reduce<number>((count, cell) => count + countOf(/,/g, `${cell}`), 0);
  return filled.length * (1000 + 250 * (rows[0]?.length ?? 0)) + 1100 * tests.length + 300 * members;
}

/** A sheet that has been read into a table's `rows`. */
export interface Sheet {
  path: string;
  /** Gives a diagnostic the place of a cell, by its steps from `rows`, and names that cell in its message. */
  locate(diagnostic: Diagnostic, steps: string[]): LocatedDiagnostic;
}

function gridOf(bytes: Buffer, path: string, { sheet, ...table }: DecisionTable): Grid {
  const start = bytes.toString("hex", 0, 4);
  if (start === "504b0304") return readWorkbook(bytes, path, sheet === undefined ? sheet : `${sheet}`);
  if (start === "d0cf11e0")
    throw new InputError(`Cannot read ${path}: it is an .xls file, or has a password. Save it as plain .xlsx.`);
  return readDelimited(
    bytes,
    path,
    columnsOf(table).map(({ header }) => header),
  );
}

/** The sheets of a document's tables, by the pointers of their `rows`. */
export class Sheets {
  readonly byPointer = new Map<string, Sheet>();
  readonly faults: LocatedDiagnostic[] = [];

  /** Puts `rows` in the place of each table's `file`. */
  constructor(
    private readonly merged: Merged,
    private readonly files: Files,
  ) {
    const { decisions = {} } = merged.document;
    for (const [name, decision] of Object.entries(decisions as Fields)) {
      if (!isObject(decision) || !isObject(decision.table) || !("file" in decision.table)) continue;
      const at = `${under("/decisions", name)}/table`;
      // A table of the wrong shape has no headers to look for.
      const misshapen = checkSchema({ decisions: { [name]: { table: decision.table } } });
      for (const fault of misshapen) this.faults.push({ ...fault, ...merged.placeOf(fault.pointer) });
      // YAML may share the decision with another, through an alias.
      if (!misshapen.length)
        put(decisions as Fields, name, {
          ...decision,
          table: this.#load(decision.table as unknown as DecisionTable, at),
        });
    }
  }

  locate(diagnostic: Diagnostic): LocatedDiagnostic | undefined {
    const parts = diagnostic.pointer.split("/");
    return parts.length > 5
      ? this.byPointer.get(parts.slice(0, 5).join("/"))?.locate(diagnostic, parts.slice(5))
      : undefined;
  }

  #load(table: DecisionTable, at: string): DecisionTable {
    const place = this.merged.placeOf(`${at}/file`);
    const { file = "", sheet: _, ...inline } = table;
    const path = isAbsolute(file) ? file : join(dirname(place.file), file);
    try {
      if (inline.rows) throw new InputError('A table cannot have both "rows" and "file".');
      this.files.note(path);
      return { ...inline, rows: this.#read(path, table, `${at}/rows`) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const isLimit = error instanceof TooLargeError || error instanceof ParseError;
      const message = error instanceof ParseError ? `${path}: ${error.reason}` : error.message;
      this.faults.push(faultAt(place, isLimit ? "limit" : "bad-value", message, undefined, `${at}/file`));
      return table;
    }
  }

  #read(path: string, table: DecisionTable, at: string): Cell[][] {
    const grid = gridOf(this.files.bytesOf(path), path, table);
    const { rows, start, faults } = rowsOf(grid, table, this.merged.document.input);
    expectRoom(path, bytesFor(rows));
    const prefix = grid.sheet === undefined ? "" : `${grid.sheet}!`;
    const inCell = (diagnostic: Diagnostic, row: number, column: number): LocatedDiagnostic => ({
      ...diagnostic,
      message: `${path}, ${prefix}${addressOf(row, column)}: ${diagnostic.message}`,
      file: path,
      line: row + 1,
      column: column + 1,
    });
    for (const { message, row, column, help } of faults) {
      const pointer = `${at}/${row === start ? 0 : row}/${column}`;
      this.faults.push(
        inCell({ severity: "error", code: "bad-value", message, pointer, ...(help && { help }) }, row, column),
      );
    }
    this.byPointer.set(at, {
      path,
      locate: (diagnostic, [row, column = 0]) => inCell(diagnostic, +row || start, +column),
    });
    return rows;
  }
}
