import { StoreError, sessionNamed } from "./errors.js";

interface Line {
  waiting: { start(): void; fail(error: Error): void }[];
  timer?: ReturnType<typeof setTimeout>;
}

/** Runs the calls on each id one after another, since side by side all but one would have to start again. */
export class Queue {
  readonly #lines = new Map<string, Line>();

  constructor(readonly timeout: number) {}

  async run<T>(id: string, work: () => Promise<T>): Promise<T> {
    const busy = this.#lines.get(id);
    const line = busy ?? { waiting: [] };
    if (busy) {
      await new Promise<void>((start, fail) => {
        line.waiting.push({ start, fail });
        this.#watch(id, line);
      });
    } else this.#lines.set(id, line);
    try {
      return await work();
    } finally {
      clearTimeout(line.timer);
      line.timer = undefined;
      const next = line.waiting.shift();
      if (line.waiting.length) this.#watch(id, line);
      if (next) next.start();
      else this.#lines.delete(id);
    }
  }

  /** A call that never ends, or that waits for one behind it, must not hang the rest. */
  #watch(id: string, line: Line): void {
    line.timer ??= setTimeout(() => {
      line.timer = undefined;
      const message =
        `An earlier call on ${sessionNamed(id)} has held this one up for ${this.timeout} ms, so this one did nothing. ` +
        "Does a transaction wait for another call on its own id?";
      for (const { fail } of line.waiting.splice(0)) fail(new StoreError("store-conflict", message));
    }, this.timeout);
  }
}
