import { parseTime } from "./time.js";
import { DAY } from "./zone.js";

/** Both ends are included. */
export type Interval = [low: number, high: number];

/** An end of an interval that has all that a value could be compared with as equal. `side` is -1 for the low end. */
export function edgeOf(value: unknown, side: number): number {
  if (typeof value === "number") return value;
  // A date covers a day, in any time zone. A missing value is in no order at all.
  const time = parseTime(value);
  return time === undefined ? (value === null ? -side : side) * Infinity : time + side * DAY;
}

type Search<T> = (wanted: Interval, accepts?: (item: T) => boolean) => T[];

/** A search tree in an array: sorted by their low ends, each with the highest end of those under it. */
function searchOf<T>(items: T[], intervalOf: (item: T) => Interval): Search<T> {
  const nodes = items
    .map((item, position) => {
      const [low, high] = intervalOf(item);
      return { low, high, highest: high, position };
    })
    .sort((a, b) => a.low - b.low);

  function link(from: number, to: number): number {
    if (from >= to) return -Infinity;
    const middle = (from + to) >> 1;
    nodes[middle].highest = Math.max(nodes[middle].high, link(from, middle), link(middle + 1, to));
    return nodes[middle].highest;
  }

  link(0, nodes.length);
  function visit(
    from: number,
    end: number,
    wanted: Interval,
    found: number[],
    accepts?: (item: T) => boolean,
  ): boolean {
    for (let start = from; start < end; ) {
      const middle = (start + end) >> 1;
      const { low, high, highest, position } = nodes[middle];
      if (highest < wanted[0]) break;
      if (visit(start, middle, wanted, found, accepts)) return true;
      if (low > wanted[1]) break;
      if (high >= wanted[0] && (!accepts || accepts(items[position])) && found.push(position) && accepts) return true;
      start = middle + 1;
    }
    return false;
  }

  return (wanted, accepts) => {
    const found: number[] = [];
    visit(0, nodes.length, wanted, found, accepts);
    return (found.length > 1 ? found.sort((a, b) => a - b) : found).map((position) => items[position]);
  };
}

/** Sorting a list costs about as much as reading it through this often. */
const SEARCHES_WORTH_A_SORT = 8;

/** Finds the items of lists by their intervals. A list is sorted once it has been searched often without a change. */
export class IntervalIndex<T> {
  readonly #lists = new WeakMap<object, { version: unknown; searches: number; search?: Search<T> }>();

  /**
   * The search for the items that overlap an interval, in their order, or for any one of them that it `accepts`.
   * Undefined while the list is better read through. `version` must change when an item is added.
   */
  of(list: object, version: unknown, items: () => T[], intervalOf: (item: T) => Interval): Search<T> | undefined {
    const known = this.#lists.get(list);
    if (!known || known.version !== version) return void this.#lists.set(list, { version, searches: 1 });
    if (known.searches++ === SEARCHES_WORTH_A_SORT) known.search = searchOf(items(), intervalOf);
    return known.search;
  }
}
