// CSV libraries either stop at a quote that is left open, or take the rows after it for one cell. This goes on.
import { MAX_RECORD_LENGTH } from "../lines.js";
import { MEBIBYTE } from "../source.js";

/** Trimmed cells, the line that they start on, and their number as a spreadsheet counts rows. */
export interface Row {
  line: number;
  number: number;
  cells: string[];
  error?: string;
}

/** A part of the text, and the offset just after it. */
interface Cut {
  end: number;
  error?: string;
}

const OPEN_QUOTE = "A quote in this row is never closed.";

/** Splits text whose lines end in "\n" into rows, piece by piece, and leaves out the empty ones. */
class Splitter {
  #text = "";
  #line = 1;
  #number = 1;
  /** A long row is tried again only when the text has doubled, which keeps this linear. */
  #tried = 0;
  readonly #cellEnd: RegExp;
  readonly #padding: RegExp;

  constructor(separator: string) {
    const escaped = `\\u${separator.charCodeAt(0).toString(16).padStart(4, "0")}`;
    this.#cellEnd = new RegExp(`[${escaped}\\n]|$`, "g");
    this.#padding = new RegExp(`[^\\S${escaped}\\n]*`, "y");
  }

  get isOverfull(): boolean {
    return this.#text.length > MAX_RECORD_LENGTH;
  }

  get position(): Pick<Row, "line" | "number"> {
    return { line: this.#line, number: this.#number };
  }

  *rows(more: string, isLast: boolean): Generator<Row> {
    this.#text += more;
    if (!isLast && !this.isOverfull && this.#tried > MEBIBYTE && this.#text.length < 2 * this.#tried) return;
    let start = 0;
    while (start < this.#text.length) {
      const cells: string[] = [];
      const { end, error } = this.#cutRow(start, cells, isLast);
      if (end === this.#text.length && !isLast) break;
      if (error || cells.some(Boolean)) yield { ...this.position, cells, ...(error && { error }) };
      this.#line += this.#text.slice(start, end).split("\n").length;
      this.#number++;
      start = end + 1;
    }
    this.#text = this.#text.slice(start);
    this.#tried = this.#text.length;
  }

  #cutRow(start: number, cells: string[], isLast: boolean): Cut {
    for (let at = start; ; ) {
      const cut = this.#cutCell(this.#afterPadding(at), cells, isLast);
      if (cut.end === this.#text.length || this.#text[cut.end] === "\n") return cut;
      at = cut.end + 1;
    }
  }

  #cutCell(start: number, cells: string[], isLast: boolean): Cut {
    const text = this.#text;
    let plainFrom = start;
    if (text[start] === '"') {
      let close = text.indexOf('"', start + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (close < 0 && !isLast) return { end: text.length };
      const [quoted, end] = [text.slice(start + 1, close), this.#afterPadding(close + 1)];
      if (close >= 0 && end === this.#endOfCell(end)) {
        cells.push(quoted.replaceAll('""', '"').trim());
        return { end };
      }
      if (close < 0 || quoted.includes("\n")) {
        const lineEnd = text.indexOf("\n", start);
        return { end: lineEnd < 0 ? text.length : lineEnd, error: OPEN_QUOTE };
      }
      // As in `"Big" deal`, the quotes are part of the text.
      plainFrom = close;
    }
    const end = this.#endOfCell(plainFrom);
    cells.push(text.slice(start, end).trim());
    return { end };
  }

  #afterPadding(at: number): number {
    this.#padding.lastIndex = at;
    return this.#padding.test(this.#text) ? this.#padding.lastIndex : at;
  }

  #endOfCell(at: number): number {
    this.#cellEnd.lastIndex = at;
    return this.#cellEnd.exec(this.#text)?.index ?? this.#text.length;
  }
}

export function rowsIn(text: string, separator: string): Iterable<Row> {
  return new Splitter(separator).rows(text, true);
}

export async function* streamRows(chunks: AsyncIterable<string>, separator: string): AsyncGenerator<Row> {
  const splitter = new Splitter(separator);
  for await (const chunk of chunks) {
    yield* splitter.rows(chunk, false);
    if (!splitter.isOverfull) continue;
    const error = "This row is over 64 MiB, or has a quote that is never closed, so the rest cannot be read.";
    return yield { ...splitter.position, cells: [], error };
  }
  yield* splitter.rows("", true);
}
