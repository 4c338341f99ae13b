import { canonical, type Key } from "../../language/values/key.js";
import { compare } from "../../language/values/order.js";
import type { Link, List } from "./lists.js";
import { append } from "./lists.js";

/** What goes when a fact goes. The dependents of one fact are linked to each other. */
export interface Dependent {
  earlierUse: Dependent | null;
  laterUse: Dependent | null;
  remove(): void;
}

/** A fact's place in one list of the alpha network. */
export class Cell implements Link<Cell> {
  list: FactList | null = null;
  previous: Cell | null = null;
  next: Cell | null = null;
  /** The fact's next cell. */
  sibling: Cell | null = null;
  fact: Fact;

  constructor(fact: Fact | null) {
    this.fact = fact ?? (this as Cell as Fact);
  }
}

/** What a name is bound to: a fact, a member of an array or a computed value. A fact is its own first cell. */
export class Fact extends Cell {
  /** The latest of its dependents. */
  uses: Dependent | null = null;
  /** When it entered its collection. An update makes a new fact, with a new stamp. */
  stamp = 0;

  constructor(
    readonly value: unknown,
    /** The id of a stated fact, the index of a member, or else -1. */
    readonly place = -1,
    /** The collection of a stated fact. */
    readonly collection: string | null = null,
  ) {
    super(null);
  }

  removeDependents(): void {
    while (this.uses) this.uses.remove();
  }

  /** Stands for this in a group's result, and can be withdrawn on its own. Its `fact` is the original. */
  alias(): Fact {
    const alias = new Fact(this.value, this.place, this.collection);
    alias.fact = this.fact;
    return alias;
  }
}

/** Facts in the order of their stamps, so that a reader can catch up from wherever it stopped. */
export class FactList implements List<Cell> {
  first: Cell | null = null;
  last: Cell | null = null;

  constructor(
    readonly table: Map<Key, FactList> | null = null,
    readonly key: Key = null,
  ) {}

  /** The first cell whose fact came after that stamp. */
  after(stamp: number): Cell | null {
    if (!stamp) return this.first;
    let found: Cell | null = null;
    for (let cell = this.last; cell && cell.fact.stamp > stamp; cell = cell.previous) found = cell;
    return found;
  }
}

/** A collection, or its facts that have certain constants. Unlike other lists, it is told of facts as they come. */
export class Source extends FactList {
  /** The beta memories that are out of date when a fact comes. */
  readonly readers: { wake(): void }[] = [];
  /** Each hands a new fact on to the source for the constant that it has at some path. */
  readonly switches: ((fact: Fact) => void)[] = [];
}

/** Puts a fact in one more list of the alpha network. */
export function enter(list: FactList, fact: Fact): void {
  const cell = new Cell(fact);
  cell.sibling = fact.sibling;
  fact.sibling = cell;
  append(list, cell);
}

/** Tells those who read a source that it has a new fact. */
export function announce(source: Source, fact: Fact): void {
  for (const reader of source.readers) reader.wake();
  for (const route of source.switches) route(fact);
}

function rankOf({ value, collection, place }: Fact): number {
  return collection !== null ? 1 : place >= 0 ? 2 : value === null ? 0 : 3;
}

/** The match order of two bindings of one name. */
export function compareFacts(a: Fact, b: Fact): number {
  if (a.collection !== null && a.collection === b.collection) return a.place - b.place;
  return rankOf(a) - rankOf(b) || compare(a.collection, b.collection) || a.place - b.place || compare(a.value, b.value);
}

/** Equal for the same match, however the engine came by it. */
export function identityOf(bindings: readonly Fact[]): string {
  return bindings
    .map(({ collection, fact, place, value }) => (collection === null ? `${place}:${canonical(value)}` : fact.stamp))
    .join();
}
