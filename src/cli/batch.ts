import { once } from "node:events";
import type { InputRecord } from "../formats/files/records.js";
import { InputError, RuleloomError } from "../language/values/errors.js";
import type { Fields } from "../language/values/json.js";
import { Progress } from "./progress.js";
import { jsonText, reportRecord } from "./report.js";

const BATCH_LENGTH = 65_536;

/** Gathers lines into few writes, but holds none back while the input keeps us waiting. */
class Output {
  #text = "";

  add(line: string): void {
    if (!this.#text) setImmediate(() => this.flush());
    this.#text += line;
    if (this.#text.length > BATCH_LENGTH) this.flush();
  }

  flush(): void {
    if (this.#text) process.stdout.write(this.#text);
    this.#text = "";
  }
}

/** Prints one line of JSON for each good record, and the line and the cause for each bad one. */
export async function answerEach(
  records: AsyncIterable<InputRecord>,
  file: string,
  answer: (record: Fields) => unknown,
): Promise<void> {
  const output = new Output();
  const progress = new Progress();
  let [count, failed] = [0, 0];

  function fail(line: number, reason: string): void {
    failed++;
    output.flush();
    progress.clear();
    reportRecord(file, line, reason);
  }

  try {
    for await (const { line, record, error } of records) {
      try {
        if (record) output.add(jsonText(answer(record), 0));
        else fail(line, `${error}`);
      } catch (fault) {
        if (!(fault instanceof RuleloomError)) throw fault;
        fail(line, fault.message);
      }
      progress.show(++count);
      if (process.stdout.writableNeedDrain) await once(process.stdout, "drain");
      if (process.stderr.writableNeedDrain) await once(process.stderr, "drain");
    }
  } finally {
    output.flush();
    progress.clear();
  }
  if (!count) throw new InputError(`${file} has no records.`);
  if (failed) process.stderr.write(`${failed} of ${count} records failed.\n`);
}
