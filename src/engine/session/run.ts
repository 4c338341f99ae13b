import { LimitError } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import type { FireOptions } from "./types.js";

/** One `fire`, which the engine leaves and takes up again at each firing that fails. */
export class Run {
  fired = 0;
  halted = false;
  factsMade = 0;
  #tried = 0;
  readonly #tally = new Map<string, number>();

  constructor(
    readonly now: number,
    readonly max = Infinity,
    /** Where firings that throw are put for the caller. Without it, they end the run. */
    readonly failures?: Parameters<NonNullable<FireOptions["onError"]>>[],
  ) {}

  /** Counts a firing that is about to be tried. */
  count(rule: string, limit: number): void {
    if (this.#tried >= limit) {
      const busiest = [...this.#tally].sort((a, b) => b[1] - a[1]).slice(0, 5);
      const list = busiest.map(([id, count]) => `${quote(id)} (${count})`).join(", ") || quote(rule);
      throw new LimitError(
        `The rules were still firing after ${this.#tried} firings (limits.firings). Most often: ${list}.`,
      );
    }
    this.#tried++;
    this.#tally.set(rule, (this.#tally.get(rule) ?? 0) + 1);
  }
}
