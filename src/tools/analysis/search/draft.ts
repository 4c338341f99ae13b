import { copy, type Fields, put } from "../../../language/values/json.js";
import type { Case } from "../answers.js";
import { nextSeed } from "../solver/seeds.js";
import { blends, numberOfKey, rolloutKeys } from "./values.js";

/** A path in a case: it starts with `input`, `params` or `now`. */
export type Place = string[];

export interface Demand {
  accepts(value: unknown): boolean;
  /** Values worth trying. */
  offers: unknown[];
  /** It is about a bucket, so the value is found by trying keys. */
  hashed?: boolean;
}

interface Cell {
  place: Place;
  value: unknown;
  demands: Demand[];
}

/** Limits the work of a search in steps, so that its result does not depend on the speed of the machine. */
export interface Budget {
  steps: number;
}

const MAX_LENGTH = 1000;
/** Each attempt within another takes several frames of the stack. */
const MAX_NESTING = 400;

/** An input that is being built. Each place has a value that meets all the demands made of it so far. */
export class Draft {
  readonly #cells = new Map<string, Cell>();
  readonly #sizes = new Map<string, number>();
  readonly #undo: (() => void)[] = [];
  #state: number;
  #serial = 0;
  #nesting = 0;

  /** Round 0 takes the first of every choice. Later rounds choose by a generator that the round seeds. */
  constructor(
    readonly round: number,
    readonly budget: Budget,
  ) {
    this.#state = Math.imul(round, 0x9e3779b1);
  }

  choose(count: number): number {
    if (!this.round) return 0;
    this.#state = nextSeed(this.#state);
    return Math.floor((this.#state / 2 ** 32) * count);
  }

  /** A number that this draft has not used. */
  serial(): number {
    return ++this.#serial;
  }

  /** Keeps what `work` did only if it succeeds. */
  attempt(work: () => boolean): boolean {
    const mark = this.#undo.length;
    this.#nesting++;
    const worked = this.budget.steps-- > 0 && this.#nesting <= MAX_NESTING && work();
    this.#nesting--;
    if (worked) return true;
    while (this.#undo.length > mark) this.#undo.pop()?.();
    return false;
  }

  /** Attempts the options in turn, from a chosen one, until one works. */
  some<T>(options: readonly T[], work: (option: T) => boolean): boolean {
    const start = this.choose(options.length);
    return options.some((_, index) => this.attempt(() => work(options[(start + index) % options.length])));
  }

  valueAt(place: Place): unknown {
    return this.#cells.get(JSON.stringify(place))?.value ?? null;
  }

  demand(place: Place, demand: Demand): boolean {
    const key = JSON.stringify(place);
    const cell = this.#cells.get(key) ?? { place, value: null, demands: [] };
    const { value: previous, demands } = cell;
    const value = demand.accepts(previous) ? previous : this.#solve([demand, ...demands]);
    if (value === undefined) return false;
    this.#cells.set(key, cell);
    cell.value = value;
    demands.push(demand);
    this.#undo.push(() => {
      cell.value = previous;
      demands.pop();
    });
    return true;
  }

  *#candidates(demands: Demand[]): Generator<unknown> {
    const offers = demands.flatMap((demand) => demand.offers);
    this.budget.steps -= offers.length;
    yield* offers;
    yield* blends(
      offers,
      demands.flatMap(({ offers, accepts }) => (accepts(null) ? [] : [offers.find(accepts)])),
    );
    if (demands.some(({ hashed }) => hashed)) {
      // Keys are hopeless if another demand refuses them all, as an equality does.
      const others = demands.filter(({ hashed }) => !hashed);
      const fitting = offers.filter((offer) => typeof offer === "string");
      const shapes = [(key: string) => key, numberOfKey].concat(
        fitting.flatMap((text) => [(key: string) => key + text, (key: string) => text + key]),
      );
      const shape = shapes.find((make) => others.every(({ accepts }) => accepts(make("user-1000"))));
      if (shape) for (const key of rolloutKeys(1 + this.round * 100)) yield shape(key);
    }
    yield null;
  }

  #solve(demands: Demand[]): unknown {
    for (const value of this.#candidates(demands)) {
      if (this.budget.steps-- < 0) break;
      if (value !== undefined && demands.every(({ accepts }) => accepts(value))) return value;
    }
    return undefined;
  }

  members(list: Place): Place[] {
    return Array.from({ length: this.#sizes.get(JSON.stringify(list)) ?? 0 }, (_, index) => [...list, `${index}`]);
  }

  addMember(list: Place): Place {
    const key = JSON.stringify(list);
    const size = this.#sizes.get(key) ?? 0;
    this.#sizes.set(key, size + 1);
    this.#undo.push(() => this.#sizes.set(key, size));
    return [...list, `${size}`];
  }

  finish(): Omit<Case, "now"> & { now?: unknown } {
    const whole = { input: {} };
    const members = [...this.#sizes.keys()].flatMap((key) => this.members(JSON.parse(key)));
    const values = [...members.map((place) => ({ place, value: {} })), ...this.#cells.values()];
    for (const { place, value } of values) if (value !== null) setAt(whole, place, value);
    return whole;
  }
}

/** Sets a value, making the objects and arrays on the way. A `length` is met by an array that long. */
export function setAt(whole: object, place: Place, value: unknown): void {
  if (place.length > 2 && place.at(-1) === "length" && typeof value === "number") {
    setAt(
      whole,
      place.slice(0, -1),
      Array.from({ length: Math.min(value, MAX_LENGTH) }, (_, index) => index + 1),
    );
    return;
  }
  let owner = whole as Fields;
  for (const [index, key] of place.entries()) {
    const next = place[index + 1];
    const present = Object.hasOwn(owner, key) && typeof owner[key] === "object" && owner[key] !== null;
    if (Array.isArray(owner) && !/^\d{1,3}$/.test(key)) return;
    if (next === undefined) {
      if (!present || value !== "some") put(owner, key, copy(value));
    } else if (!present) put(owner, key, /^\d{1,3}$/.test(next) ? [] : {});
    owner = owner[key] as Fields;
  }
}

/** A copy of a case, with a value at one place. */
export function having(base: Case, place: Place, value: unknown): Case {
  const given = { ...base, input: copy(base.input) as Fields };
  setAt(given, place, value);
  return given;
}
