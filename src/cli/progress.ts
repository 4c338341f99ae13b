const INTERVAL_MS = 200;

/** A count of records on the terminal. It stays away from files, pipes, and a terminal that shows the results. */
export class Progress {
  readonly #enabled = Boolean(process.stderr.isTTY) && !process.stdout.isTTY;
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
