import { FormulaError } from "../formula/syntax.js";
import type { DecisionTable } from "../model/document.js";
import {
  type Branch,
  type DecisionModel,
  type Expression,
  type Form,
  literal,
  type Term,
  type Test,
} from "../model/model.js";
import { formulaIn, formulaOfCell, isAnything } from "../table/cells.js";
import { type Column, columnsOf, folded, holdsText, readsCell } from "../table/columns.js";
import { literalIn } from "../table/values.js";
import { isScalar, type Json } from "../values/json.js";
import { textOf } from "../values/key.js";
import { obtain } from "../values/maps.js";
import { quote } from "../values/suggest.js";
import { checkTerm, expressionOf } from "./formulas.js";
import { testOfTerm } from "./lower-formula.js";
import type { Scope } from "./scope.js";
import { checkValue, recordOf } from "./values.js";

/** Checks the cell of one column. Undefined for an input that is anything. */
type CellChecker<Result> = (cell: Json | undefined, at: string) => Result;

const isBlank = (cell: Json | undefined): boolean => cell === undefined || (typeof cell === "string" && !cell.trim());

/** Runs a check whose faults are all those of one cell. */
function inCell<Result>(at: string, { checker }: Scope, check: () => Result): Result | undefined {
  const { diagnostics } = checker;
  const before = diagnostics.length;
  try {
    return check();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return void checker.report(error.code, at, error.message, error.help);
  } finally {
    // An offset would be in the formula that the cell stands for.
    for (const { offset: _, ...fault } of diagnostics.splice(before))
      diagnostics.push({ ...fault, code: "bad-value", pointer: at });
  }
}

/** An output cell, or the value of `$cell`. */
function termOf(cell: Json, isText: boolean, at: string, scope: Scope): Term {
  if (typeof cell !== "string") return literal(isText && isScalar(cell) ? `${cell}` : cell);
  const text = cell.trim();
  const formula = formulaIn(text);
  return formula === undefined
    ? literal(/^(null)?$/i.test(text) ? null : literalIn(text, isText))
    : checkTerm(formula, at, scope);
}

function inputChecker({ meaning }: Column, columnAt: string, scope: Scope): CellChecker<Test | undefined> {
  const { checker } = scope;
  const faults = checker.diagnostics.length;
  const unknown = literal(null);
  const subject = checkTerm(meaning, columnAt, scope, { cell: unknown });
  if (checker.diagnostics.length > faults) return () => undefined;
  const isWholeTest = readsCell(meaning);
  const isText = holdsText(meaning, checker.document.input);
  // Most columns repeat a few cells, which share all but their place.
  const forms = new Map<Json, Form>();
  const formOf = (cell: Json, at: string): Form => {
    const term = isWholeTest
      ? checkTerm(meaning, columnAt, scope, { isTest: true, cell: termOf(cell, isText, at, scope) })
      : checkTerm(formulaOfCell(cell, isText), at, scope, { cell: subject });
    return testOfTerm(term, at, checker);
  };
  return (cell, at) => {
    const form = isAnything(cell)
      ? undefined
      : inCell(at, scope, () => obtain(forms, cell as Json, () => formOf(cell as Json, at)));
    return form && { ...form, at };
  };
}

function checkOutput(cell: Json | undefined = null, at: string, scope: Scope): Expression {
  if (typeof cell === "object") return checkValue(cell, at, scope);
  return expressionOf(inCell(at, scope, () => termOf(cell, false, at, scope)) ?? literal(null), scope.checker);
}

/** The index of each column, or undefined if one is not there just once. */
function findColumns(columns: Column[], header: readonly Json[], at: string, { checker }: Scope): number[] | undefined {
  const names = header.map(folded);
  const faults = checker.diagnostics.length;
  const indexes = columns.map((column) => {
    const [first, last] = [names.indexOf(folded(column.header)), names.lastIndexOf(folded(column.header))];
    if (first < 0) checker.unknown("unknown-name", at + column.at, "column", column.header, () => header.map(String));
    else if (last > first)
      checker.report("duplicate-name", `${at}/rows/0/${last}`, `Two columns are ${quote(column.header)}.`);
    return first;
  });
  return checker.diagnostics.length > faults ? undefined : indexes;
}

/** Lowers a table to a rule for each row. */
export function checkTable(table: DecisionTable, at: string, scope: Scope): Pick<DecisionModel, "branches" | "table"> {
  const { checker } = scope;
  const { rows = [], output } = table;
  const [header = []] = rows;
  const columns = columnsOf(table);
  if ("file" in table)
    checker.report("schema", `${at}/file`, "Only the file loader can read a sheet.", 'Use "ruleloom/node".');
  const indexes = "file" in table ? undefined : findColumns(columns, header, at, scope);
  if (!indexes) return { branches: [] };
  const [inputs, outputs, [id]] = ["input", "output", "id"].map((role) =>
    columns.map((column, place) => ({ ...column, index: indexes[place] })).filter((column) => column.role === role),
  );
  const checkers = inputs.map((column) => inputChecker(column, at + column.at, scope));
  const keys = outputs.map(({ meaning }) => meaning);
  if (new Set(keys).size < keys.length) checker.report("duplicate-name", `${at}/outputs`, "Two outputs have one key.");
  const ids = new Set<string>();

  function checkRow(row: readonly Json[], position: number): Branch | [] {
    const here = `${at}/rows/${position}`;
    if (!position || (indexes as number[]).every((index) => index === id?.index || isBlank(row[index] ?? "")))
      return [];
    const extra = row.findIndex((cell, index) => index >= header.length && !isBlank(cell));
    if (extra >= 0)
      checker.report("bad-value", `${here}/${extra}`, "This cell has no header.", "Quote a cell that has commas.");
    if (outputs.every(({ index }) => isBlank(row[index])))
      checker.report(
        "bad-value",
        `${here}/${outputs[0]?.index ?? 0}`,
        "This row has no output.",
        "Write null if that is meant.",
      );
    const cells = header.map((_, index) => textOf(row[index] ?? "").trim());
    const name = (id && cells[id.index]) || `row ${position + 1}`;
    if (id && ids.size === ids.add(name).size)
      checker.report("duplicate-name", `${here}/${id.index}`, `Another row has the id ${quote(name)}.`);
    const parts = inputs.flatMap(({ index }, place) => checkers[place](row[index], `${here}/${index}`) ?? []);
    const items = outputs.map(({ index }) => checkOutput(row[index], `${here}/${index}`, scope));
    const result = output === undefined ? recordOf(keys, items) : items[0];
    return { id: name, at: here, enabled: true, when: { kind: "all", parts, at: here }, result, cells };
  }

  const places = (some: { index: number }[]): number[] => some.map(({ index }) => index);
  return {
    branches: rows.flatMap(checkRow),
    table: {
      headers: header.map((cell) => `${cell}`.trim()),
      inputs: places(inputs),
      outputs: places(outputs),
      unique: table.unique,
    },
  };
}
