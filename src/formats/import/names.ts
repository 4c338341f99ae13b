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

  reserve(name: string): void {
    this.#taken.add(name);
  }

  claim(wish: string, separator = this.separator): string {
    let count = this.#counts.get(wish) ?? 1;
    let name = wish;
    while (this.#taken.has(name)) name = `${wish}${separator}${++count}`;
    this.#counts.set(wish, count);
    this.#taken.add(name);
    return name;
  }
}
