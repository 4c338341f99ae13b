import { type CsvError, Parser } from "csv-parse";
import { MAX_RECORD_LENGTH } from "../lines.js";

/** Trimmed cells, and the line that they start on. A row with an error is the last. */
export interface Row {
  line: number;
  cells: string[];
  error?: string;
}

function reasonFor({ code, message }: CsvError): string {
  if (code === "CSV_QUOTE_NOT_CLOSED") return "A quote in this row is never closed";
  return code === "CSV_MAX_RECORD_SIZE" ? "This row is over 64 MiB, or has a quote that is never closed" : message;
}

/** Splits text whose lines end in "\n" into rows, and leaves out the empty ones. */
export async function* rowsOf(chunks: AsyncIterable<string> | string[], delimiter: string): AsyncGenerator<Row> {
  const ready: Row[] = [];
  let line = 1;
  const parser = new Parser({
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== "\t",
    max_record_size: MAX_RECORD_LENGTH,
    // Taken here, because a stream that fails drops the rows that it still holds.
    on_record(raw: string[]): null {
      const cells = raw.map((cell) => cell.trim());
      if (cells.some(Boolean)) ready.push({ line, cells });
      line++;
      for (const cell of raw) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      return null;
    },
  });
  // The callbacks below are given the error too.
  parser.on("error", () => {});
  let fault: unknown;
  for await (const chunk of chunks) {
    fault = await new Promise((done) => parser.write(chunk, done));
    yield* ready.splice(0);
    if (fault) break;
  }
  fault ||= await new Promise((done) => parser.end(done));
  yield* ready;
  if (fault) yield { line, cells: [], error: `${reasonFor(fault as CsvError)}, so the rest cannot be read.` };
}
