import { contextOf } from "../../language/model/functions/context.js";
import { isSame } from "../../language/model/functions/values.js";
import { Fraction } from "../../language/values/fraction.js";
import { isArray } from "../../language/values/json.js";

// The values of the interpreter. They are JSON, with fractions inside formulas, and with these two at any depth.

/** A place in the input. */
export type Place = readonly (string | number)[];

/** A path that has no answer yet. `order` is how many such paths were read before it. */
export interface Question {
  path: string;
  place: Place;
  order: number;
}

/** The questions that something waits for. Lists are nested, and not merged, so that joining two costs nothing. */
export type Needs = Question | readonly (Needs | undefined)[];

/** A member of a list that is not settled. With a doubt, it may not be in the list. */
export interface Candidate {
  value: unknown;
  doubt?: Needs;
}

interface Traits {
  /** All the values that it can take. */
  possible?: readonly unknown[];
  /** It is a number in this range, unless it is missing. */
  bounds?: readonly [low: number, high: number];
  /** It is not missing. */
  present?: boolean;
  /** It is the value at this place of the input. */
  place?: Place;
  /** It is a list of some of these, and if it is `unbounded`, of any number of each. */
  candidates?: readonly Candidate[];
  unbounded?: boolean;
}

/** A value that depends on what has not been answered. */
export class Open {
  constructor(
    readonly needs: Needs,
    readonly traits: Traits = {},
  ) {}
}

/** A scalar with the places of the input that it came from, which are to blame if it has the wrong type. */
export class Given {
  constructor(
    readonly value: unknown,
    readonly places: readonly Place[],
  ) {}
}

/** Whether a condition holds, or what it waits for. */
export type Verdict = boolean | Open;

const MAX_POSSIBLE = 64;
const MAX_COMBINATIONS = 256;

export const bare = (value: unknown): unknown => (value instanceof Given ? value.value : value);

export const both = (a: Needs | undefined, b: Needs | undefined): Needs | undefined => (a && b ? [a, b] : (a ?? b));

export function mayBeMissing(value: unknown): boolean {
  if (!(value instanceof Open)) return value === null;
  const { possible, present } = value.traits;
  return possible ? possible.includes(null) : !present;
}

/** One of some values that have nothing open in them. It is known if they are all the same. */
export function among(needs: Needs, values: readonly unknown[]): unknown {
  const context = contextOf(Infinity);
  const possible: unknown[] = [];
  for (const value of values) {
    if (!possible.some((other) => isSame(context, value, other))) possible.push(value);
    if (possible.length > MAX_POSSIBLE) return new Open(needs);
  }
  return possible.length === 1 ? possible[0] : new Open(needs, { possible });
}

export const undecided = (needs: Needs): Open => new Open(needs, { possible: [false, true] });

/** What a value can be to `and`, `or` and `if`, to which all that is not a boolean is missing. */
export function truthsOf(value: unknown): (boolean | null)[] {
  const values = value instanceof Open ? (value.traits.possible ?? [true, false, null]) : [bare(value)];
  return [...new Set(values.map((each) => (typeof each === "boolean" ? each : null)))];
}

export function verdictOf(value: unknown): Verdict {
  const truths = truthsOf(value);
  return truths.includes(true) && (truths.length === 1 || undecided((value as Open).needs));
}

export const opposed = (verdict: Verdict): Verdict => (verdict instanceof Open ? verdict : !verdict);

/** A number in a range, as a list of values where those are few. */
export function countBetween(needs: Needs, low: number, high: number, present: boolean): unknown {
  if (high - low >= MAX_POSSIBLE - 1) return new Open(needs, { bounds: [low, high], present });
  const counts = Array.from({ length: high - low + 1 }, (_, index) => low + index);
  return among(needs, present ? counts : [null, ...counts]);
}

export function lengthOf({ needs, traits: { candidates, unbounded, present = false } }: Open): unknown {
  if (!candidates) return new Open(needs);
  return countBetween(
    needs,
    candidates.filter(({ doubt }) => !doubt).length,
    unbounded ? Infinity : candidates.length,
    present,
  );
}

/** Numbers that show every answer which a comparison with `other` can give in a range. */
function samplesOf({ traits: { bounds, present } }: Open, other: unknown): unknown[] | undefined {
  const edges = [other].flat();
  if (!bounds || edges.length > MAX_POSSIBLE || edges.some((edge) => edge instanceof Open || edge instanceof Fraction))
    return undefined;
  const [low, high] = [Math.max(bounds[0], -Number.MAX_VALUE), Math.min(bounds[1], Number.MAX_VALUE)];
  const inside = edges.filter((edge) => typeof edge === "number" && edge > low && edge < high) as number[];
  const points = [low, ...inside, high].sort((a, b) => a - b);
  const between = points.slice(1).map((point, index) => point / 2 + points[index] / 2);
  return [...points, ...between, ...(present ? [] : [null])];
}

/**
 * Applies a function to arguments that are each settled or open. Where the open ones have few values, it tries them
 * all. `answers` are all that the function can give, if they are few, and `compares` says that it is a comparison.
 */
export function applyTo(
  args: unknown[],
  run: (args: unknown[]) => unknown,
  answers?: readonly unknown[],
  compares = false,
): unknown {
  const open = args.filter((arg) => arg instanceof Open);
  if (!open.length) return run(args);
  const needs = open.map((arg) => arg.needs);
  let combinations: unknown[][] = [[]];
  for (const [index, arg] of args.entries()) {
    const choices =
      arg instanceof Open ? (arg.traits.possible ?? (compares ? samplesOf(arg, args[1 - index]) : undefined)) : [arg];
    if (!choices || combinations.length * choices.length > MAX_COMBINATIONS)
      return new Open(needs, { possible: answers });
    combinations = combinations.flatMap((earlier) => choices.map((choice) => [...earlier, choice]));
  }
  return among(needs, combinations.map(run));
}

/** Each question once, in the order in which they were read. */
function questionsOf(needs: Needs): Question[] {
  const seen = new Set<Needs | undefined>([needs]);
  // A Set's iterator visits what is added on the way.
  for (const each of seen) if (isArray(each)) for (const inner of each) seen.add(inner);
  return [...seen].filter((each): each is Question => !!each && !isArray(each)).sort((a, b) => a.order - b.order);
}

export const pathsOf = (open: Open | undefined): string[] =>
  open ? questionsOf(open.needs).map(({ path }) => path) : [];

/** Undefined for a value that is settled. */
export const waitsFor = (value: unknown): Needs | undefined => (value instanceof Open ? value.needs : undefined);
