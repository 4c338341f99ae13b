import { createInterface } from "node:readline";
import { RuleloomError } from "../language/values/errors.js";
import { printable } from "../tools/describe/text.js";

/** The person has pressed Ctrl-C. */
export class Interrupted extends Error {}

/** Puts questions on standard output, and takes a line of standard input for each. */
export class Terminal {
  readonly #reader = createInterface({ input: process.stdin, output: process.stdout, terminal: !!process.stdin.isTTY });
  /** Keeps the lines that come ahead of their questions, as they do from a pipe. */
  readonly #lines = this.#reader[Symbol.asyncIterator]();
  #isInterrupted = false;
  #isClosed = false;

  readonly #interrupt = (): void => {
    this.#isInterrupted = true;
    this.close();
  };

  constructor() {
    this.#reader.on("SIGINT", this.#interrupt).on("close", () => {
      this.#isClosed = true;
    });
    process.once("SIGINT", this.#interrupt);
  }

  say(...lines: string[]): void {
    process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));
  }

  async ask(question: string): Promise<string> {
    const prompt = `${printable(question)} `;
    if (this.#isClosed) process.stdout.write(prompt);
    else {
      this.#reader.setPrompt(prompt);
      this.#reader.prompt();
    }
    const { done, value } = await this.#lines.next();
    // A terminal has shown the answer as it was typed.
    if (done || !process.stdin.isTTY) this.say(value ?? "");
    if (this.#isInterrupted) throw new Interrupted();
    if (done) throw new RuleloomError("The input ended before the last question was answered.");
    return value.trim();
  }

  close(): void {
    process.off("SIGINT", this.#interrupt);
    this.#reader.close();
  }
}
