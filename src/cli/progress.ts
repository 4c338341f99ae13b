import { fstatSync } from "node:fs";

const INTERVAL_MS = 200;

/** A count of records on the terminal. Only while the results go to a file: a pipe may end at the same terminal. */
export class Progress {
  readonly #enabled = Boolean(process.stderr.isTTY) && fstatSync(process.stdout.fd).isFile();
  #shownAt = performance.now();
  #visible = false;

  show(records: number): void {
    if (!this.#enabled || performance.now() - this.#shownAt < INTERVAL_MS) return;
    process.stderr.write(`\r${records.toLocaleString("en")} records`);
    this.#shownAt = performance.now();
    this.#visible = true;
  }

  clear(): void {
    if (this.#visible) process.stderr.write("\r\x1b[K");
    this.#visible = false;
  }
}
