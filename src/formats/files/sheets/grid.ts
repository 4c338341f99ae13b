import { InputError } from "../../../language/values/errors.js";

export type Cell = string | number | boolean;

/** Rows and columns count from 0, and both ends are included. */
export interface Merge {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** The cells of a sheet as they stand. Empty rows and cells may be holes. */
export interface Grid {
  sheet?: string;
  rows: (Cell[] | undefined)[];
  merges: Merge[];
  /** Cells that have no value to give, by their addresses, and why. They matter only if the table reads them. */
  faults: Map<string, string>;
  /** Of a text file. */
  separator?: string;
}

/** A fault of a sheet, at one of its cells. */
export class SheetError extends InputError {
  constructor(
    message: string,
    readonly row: number,
    readonly column: number,
    readonly help?: string,
  ) {
    super(message);
  }
}

/** A cell's name, such as C14. */
export function addressOf(row: number, column: number): string {
  let letters = "";
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  return `${letters}${row + 1}`;
}

/** Undefined for anything that is not the name of a cell. */
export function positionOf(address = ""): [row: number, column: number] | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?([1-9]\d{0,6})$/.exec(address) ?? [];
  if (!letters) return undefined;
  return [+digits - 1, [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1];
}

/** About what it takes to read a sheet, before its rows become rules. */
export const bytesOfGrid = (rows: number, cells: number): number => 400 * rows + 60 * cells;
