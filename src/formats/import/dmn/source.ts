import { quote } from "../../../language/values/suggest.js";
import { Unsupported } from "./formulas.js";

const WORD = /[\p{L}_?][\p{L}\p{M}\p{N}_?'’]*/uy;
const KEYWORD = /^(and|or|then|else|in|return|satisfies|between|instance)$/;
const BLANK = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y;

/** The text of a FEEL expression, and how far it has been read. Names have spaces, so it cannot be cut up beforehand. */
export class FeelSource {
  position = 0;

  constructor(readonly text: string) {}

  #match(pattern: RegExp, from: number): string {
    pattern.lastIndex = from;
    return pattern.exec(this.text)?.[0] ?? "";
  }

  get #next(): number {
    return this.position + this.#match(BLANK, this.position).length;
  }

  /** Reads what a sticky pattern matches next, or else gives "". */
  take(pattern: RegExp): string {
    const found = this.#match(pattern, this.#next);
    if (found) this.position = this.#next + found.length;
    return found;
  }

  sees(pattern: RegExp): boolean {
    return !!this.#match(pattern, this.#next);
  }

  /** Reads a sign, or a whole word. */
  skip(token: string): boolean {
    const at = this.#next;
    const isThere = /^\w/.test(token) ? this.#match(WORD, at) === token : this.text.startsWith(token, at);
    if (isThere) this.position = at + token.length;
    return isThere;
  }

  expect(token: string): void {
    if (!this.skip(token)) this.fail(quote(token));
  }

  fail(expected: string): never {
    const rest = this.text.slice(this.#next);
    throw new Unsupported(`Expected ${expected}, but ${rest ? `found ${quote(rest)}` : "the expression ends"}`);
  }

  expectEnd(): void {
    if (this.#next < this.text.length) this.fail("nothing more");
  }

  /** Reads the longest of the known names that comes next, or a longer run of words. */
  name(known: Iterable<string>): string {
    const quoted = this.take(/`[^`]*`/y);
    if (quoted) return quoted.slice(1, -1);
    const start = this.#next;
    const words: string[] = [];
    for (
      let word = this.#match(WORD, start);
      word && !KEYWORD.test(word);
      word = this.#match(/[\p{L}\p{N}_]+/uy, this.#next)
    ) {
      words.push(word);
      this.position = this.#next + word.length;
    }
    let best = words.join(" ");
    for (const name of known) {
      const end = this.#endOf(name, start);
      if (end > start && end >= this.position) [best, this.position] = [name, end];
    }
    return best || this.fail("a value");
  }

  /** Where a name ends if it is written at `start`, with any spacing. */
  #endOf(name: string, start: number): number {
    if (name[0] !== this.text[start]) return start;
    let at = start;
    for (const [index, part] of name.trim().split(/\s+/).entries()) {
      const gap = this.#match(/\s+/y, at).length;
      if ((index && !gap) || !this.text.startsWith(part, at + gap)) return start;
      at += gap + part.length;
    }
    return this.#match(/[\p{L}\p{N}_]/uy, at) ? start : at;
  }
}
