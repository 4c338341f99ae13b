// Inline, the decimal mark is a point. The numbers in a file's text cells are rewritten to that, or refused.

import { ENCLOSED, SEPARATOR } from "../../../language/table/cells.js";
import { quote } from "../../../language/values/suggest.js";
import { type DecimalMark, numberWith } from "../csv/cells.js";
import { type Cell, SheetError } from "./grid.js";

const NUMERAL = /[.,]?\d+(?:[.,\s'’]\d+)*/g;
/** Dates, addresses and versions have digits and marks too. */
const NOT_NUMBERS = /\p{L}|[/:]|\d{4}-\d\d-\d\d|(\.\d+){3}/u;
const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const WORDY_DATE = new RegExp(
  `(^|[\\s<>=.])(\\d\\d?[-.\\s]+${MONTH}(-\\d\\d|[-\\s]\\d{4})|${MONTH} \\d\\d?, \\d{4})$`,
  "i",
);

/** A cell of text in a column that may hold numbers. */
export interface NumericCell {
  cells: Cell[];
  row: number;
  column: number;
  /** It may have signs, ranges and alternatives. */
  isTest: boolean;
}

/** The text of a cell, with what `change` gives for each numeral that is not a part of a word or a formula. */
function mapNumerals({ cells, column, isTest }: NumericCell, change: (numeral: string) => string): string {
  const text = `${cells[column]}`;
  if (!/\d[.,]|[.,]\d/.test(text)) return text;
  const mask = text.replace(ENCLOSED, (part) => "_".repeat(part.length));
  let end = -1;
  const parts = (isTest ? mask.split(SEPARATOR) : [mask]).map((part) => {
    end += part.length + 1;
    const start = end - part.length;
    const words = part.replace(/^\s*not\s|[A-Z]{1,2}(?=\p{Sc})|(?<=\d)e(?=[+-]?\d)/giu, "");
    if (NOT_NUMBERS.test(words) || (!isTest && /\d[-–,\s]\s|_/.test(part))) return text.slice(start, end);
    return text.slice(start, end).replace(NUMERAL, (numeral, at: number) => {
      // The second dot of `..` is no decimal mark.
      const lead = numeral[0] === "." && part[at - 1] === "." ? 1 : 0;
      return part[at] === "_" ? numeral : numeral.slice(0, lead) + change(numeral.slice(lead));
    });
  });
  return parts.join(",");
}

/** The marks that the file shows, each in a numeral that could not be read with the other. */
function marksShown(cells: NumericCell[]): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    mapNumerals(cell, (numeral) => {
      const [point, comma] = [numberWith(".", numeral), numberWith(",", numeral)];
      if ((point === undefined) !== (comma === undefined)) marks.add(point === undefined ? "," : ".");
      return numeral;
    });
  }
  return marks;
}

/** Rewrites the cells in place, and gives the faults. `likely` is the mark that goes with the file's separator. */
export function usePoints(cells: NumericCell[], likely: DecimalMark | undefined): SheetError[] {
  const marks = marksShown(cells);
  const faults: SheetError[] = [];
  for (const cell of cells) {
    const text = `${cell.cells[cell.column]}`;
    const refuse = (reason: string, help: string): string => {
      faults.push(new SheetError(`${quote(text)} ${reason}.`, cell.row, cell.column, help));
      return "";
    };
    if (cell.isTest && WORDY_DATE.test(text))
      refuse("is not an ISO 8601 date", "Write it as 2026-03-31, or put text in quotes.");
    // The table refuses this itself, whatever the mark, since it may be a list.
    if (cell.isTest && /^\d{1,3}(,\d{3})+$/.test(text)) continue;
    cell.cells[cell.column] = mapNumerals(cell, (numeral) => {
      const [point, comma] = [numberWith(".", numeral), numberWith(",", numeral)];
      const withComma = (): string => numeral.replace(/[.\s'’]/g, "").replace(",", ".");
      if (comma === undefined || point === comma) return numeral;
      if (point === undefined) {
        if (!marks.has(".")) return withComma();
        return refuse(
          "has a decimal comma, and other cells have a point",
          "Use one mark. In a list, put a space after each comma.",
        );
      }
      if (marks.size === 1) return marks.has(",") ? withComma() : numeral;
      if (!marks.size && likely && numeral.includes(likely)) return numeral;
      return refuse(`may be ${point} or ${comma}`, "Leave out the mark of thousands, or add a decimal place.");
    });
  }
  return faults;
}
