// How a loop finds its members. They are known by their positions in their list.

import { held, plain } from "../../language/values/intake.js";
import { type Interval, IntervalIndex } from "../../language/values/intervals.js";
import { isArray } from "../../language/values/json.js";
import type { Key } from "../../language/values/key.js";
import { step } from "../../language/values/path.js";
import { type Frame, factsOf } from "../evaluate/frame.js";
import type { Pass } from "./pass.js";

export type Members = readonly unknown[];
/** Gives undefined for a member that fails the loop's filters, or cannot join. */
export type KeyOfMember = (member: unknown, frame: Frame) => Key | undefined;

interface Hashed {
  list: Members;
  /** A list of derived facts grows. */
  length: number;
  /** Most keys have one member, and its position then stands alone. */
  buckets: Map<Key | undefined, number | number[]> | undefined;
}

const NONE: number[] = [];
/** A list that is no longer is read through, however often it is searched. */
export const SHORT_LIST = 8;

/** The facts that the input gives to a collection. */
export const givenFacts = ({ input }: Frame, collection: string): Members =>
  factsOf(plain(step(input, collection)), collection) ?? NONE;

export function statedFacts(frame: Frame, { kept }: Pass, place: number, collection: string): Members {
  kept[place] ??= givenFacts(frame, collection);
  return kept[place] as Members;
}

export const membersOf = (value: unknown): Members => (isArray(value) ? value : NONE);

/** The positions of the members that have a key. Undefined where the list is better read through, as it is the first time. */
export function select(
  frame: Frame,
  { kept }: Pass,
  place: number,
  list: Members,
  key: Key,
  keyOfMember: KeyOfMember,
): number[] | undefined {
  if (list.length <= SHORT_LIST) return undefined;
  const hashed = kept[place] as Hashed | undefined;
  if (hashed?.list !== list) {
    kept[place] = { list, length: 0, buckets: undefined } satisfies Hashed;
    return undefined;
  }
  hashed.buckets ??= new Map();
  const { buckets } = hashed;
  for (; hashed.length < list.length; hashed.length++) {
    const own = keyOfMember(held(list[hashed.length]), frame);
    const earlier = buckets.get(own);
    if (typeof earlier === "object") earlier.push(hashed.length);
    else buckets.set(own, earlier === undefined ? hashed.length : [earlier, hashed.length]);
  }
  const found = buckets.get(key) ?? NONE;
  return typeof found === "number" ? [found] : found;
}

/** Those of some positions whose members may be in range, or any one of them that is accepted. */
export function narrow(
  frame: Frame,
  { kept }: Pass,
  place: number,
  list: Members,
  positions: number[],
  intervalOf: (member: unknown, frame: Frame) => Interval,
  wanted: Interval,
  accepts?: (member: unknown, frame: Frame) => boolean,
): number[] {
  if (positions.length <= SHORT_LIST) return positions;
  kept[place] ??= new IntervalIndex();
  const search = (kept[place] as IntervalIndex<number>).of(
    positions,
    positions.length,
    () => positions,
    (at) => intervalOf(held(list[at]), frame),
  );
  return search?.(wanted, accepts && ((at) => accepts(held(list[at]), frame))) ?? positions;
}
