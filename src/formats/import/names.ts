/** Hands out names that are not yet in use. One that is taken gets a number, after the separator. */
export class Names {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  constructor(
    taken: Iterable<string>,
    readonly separator = "-",
  ) {
    this.#taken = new Set(taken);
  }

  claim(wish: string): string {
    let count = this.#counts.get(wish) ?? 1;
    let name = wish;
    while (this.#taken.has(name)) name = `${wish}${this.separator}${++count}`;
    this.#counts.set(wish, count);
    this.#taken.add(name);
    return name;
  }
}
