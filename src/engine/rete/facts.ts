import type { Sequence } from "../../language/model/model.js";
import { canonical, type Key } from "../../language/values/key.js";
import { compare } from "../../language/values/order.js";
import type { Link, List } from "./lists.js";
import { append } from "./lists.js";

/** What goes when a fact goes. The dependents of one fact are linked to each other. */
export interface Dependent {
  earlierDependent: Dependent | null;
  laterDependent: Dependent | null;
  remove(): void;
}

/** A fact's place in one list of the alpha network. */
export class AlphaEntry implements Link<AlphaEntry> {
  list: FactList | null = null;
  previous: AlphaEntry | null = null;
  next: AlphaEntry | null = null;
  /** The fact's next entry. */
  nextOfFact: AlphaEntry | null = null;
  fact: Fact;

  constructor(fact: Fact | null) {
    this.fact = fact ?? (this as AlphaEntry as Fact);
  }
}

/**
 * What a name is bound to. A stated fact has a `collection` and an `ordinal`, a member of an array has only an
 * `ordinal`, and a derived fact or a computed value has neither. A fact is its own entry in its collection.
 */
export class Fact extends AlphaEntry {
  /** The latest of its dependents. */
  lastDependent: Dependent | null = null;
  /** When it entered its collection. An update makes a new fact, with a new time tag. */
  timeTag = 0;

  constructor(
    readonly value: unknown,
    /** The id of a stated fact, the index of a member, or else -1. */
    readonly ordinal = -1,
    /** The collection of a stated fact. */
    readonly collection: string | null = null,
  ) {
    super(null);
  }

  removeDependents(): void {
    while (this.lastDependent) this.lastDependent.remove();
  }

  /** The same fact, for another working memory. */
  clone(): Fact {
    return new Fact(this.value, this.ordinal, this.collection);
  }

  /** Stands for this in a group's result, and can be withdrawn on its own. Its `fact` is the original. */
  alias(): Fact {
    const alias = this.clone();
    alias.fact = this.fact;
    return alias;
  }
}

/** Facts in the order of their time tags, so that a reader can catch up from wherever it stopped. */
export class FactList implements List<AlphaEntry> {
  first: AlphaEntry | null = null;
  last: AlphaEntry | null = null;

  constructor(
    readonly table: Map<Key, FactList> | null = null,
    readonly key: Key = null,
  ) {}

  /** The first entry whose fact came after that time tag. */
  after(timeTag: number): AlphaEntry | null {
    if (!timeTag) return this.first;
    let found: AlphaEntry | null = null;
    for (let entry = this.last; entry && entry.fact.timeTag > timeTag; entry = entry.previous) found = entry;
    return found;
  }
}

/** A collection, or its facts that have certain constants. It is the one alpha memory that is filled eagerly. */
export class FactSource extends FactList {
  /** The beta memories that are out of date when a fact comes. */
  readonly readers: { markDirty(): void }[] = [];
  /** Each hands a new fact on to the source for the constant that it has at some path. */
  readonly switches: ((fact: Fact) => void)[] = [];
}

/** Puts a fact in one more list of the alpha network. */
export function addEntry(list: FactList, fact: Fact): void {
  const entry = new AlphaEntry(fact);
  entry.nextOfFact = fact.nextOfFact;
  fact.nextOfFact = entry;
  append(list, entry);
}

/** Tells those who read a source that it has a new fact. */
export function notifyReaders(source: FactSource, fact: Fact): void {
  for (const reader of source.readers) reader.markDirty();
  for (const route of source.switches) route(fact);
}

function rankOf({ value, collection, ordinal }: Fact): number {
  return collection !== null ? 1 : ordinal >= 0 ? 2 : value === null ? 0 : 3;
}

/** The match order of two bindings of one name. */
export function compareFacts(a: Fact, b: Fact): number {
  if (a.collection !== null && a.collection === b.collection) return a.ordinal - b.ordinal;
  return (
    rankOf(a) - rankOf(b) || compare(a.collection, b.collection) || a.ordinal - b.ordinal || compare(a.value, b.value)
  );
}

/** Whether `otherThan` or `after` holds. Only a stated fact or a member of an array is before or after another. */
export function inSequence(op: Sequence["op"], own: Fact, other: Fact): boolean {
  return op === "after" ? other.ordinal >= 0 && own.ordinal > other.ordinal : !!compareFacts(own, other);
}

/** Equal for the same match, however the engine came by it. */
export function identityOf(bindings: readonly Fact[]): string {
  return bindings
    .map(({ collection, fact, ordinal, value }) =>
      collection === null ? `${ordinal}:${canonical(value)}` : fact.timeTag,
    )
    .join();
}
