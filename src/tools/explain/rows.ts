import { compareFacts, Fact, inSequence } from "../../engine/rete/facts.js";
import type { Sequence, Test } from "../../language/model/model.js";
import type { Answers } from "./answers.js";
import { both, type Needs, Open, undecided, type Verdict } from "./open.js";

/** The facts that a match rests on, latest first. */
export interface Ground {
  collection: string;
  fact: Fact;
  earlier: Ground | null;
}

/** What is not settled about a fact or a match. Each is what that waits for. */
export interface Doubts {
  /** It may not be there at all. */
  absent?: Needs;
  /** It may turn out to be the same as another. */
  repeated?: Needs;
  /** Its place among the others may change. */
  unordered?: Needs;
  /** It stands for any number like it. */
  many?: boolean;
}

/** A fact whose value may be open. The value of the fact itself is the one that `decide` would see now. */
export class Binding extends Fact {
  doubts: Doubts | undefined = undefined;

  constructor(
    readonly held: unknown,
    answers: Answers,
    ordinal?: number,
    collection?: string,
  ) {
    super(answers.asItStands(held), ordinal, collection);
  }
}

/** A partial match. */
export interface Row {
  /** By slot. */
  bound: readonly Fact[];
  grounds: Ground | null;
  doubts?: Doubts;
  /** Until this is settled, the engine may never come to the row, so no user code is called for it. */
  guard?: Needs;
}

export const START: Row = { bound: [], grounds: null };

export const heldBy = (fact: Fact): unknown => (fact instanceof Binding ? fact.held : fact.value);
export const slotsOf = ({ bound }: Row): unknown[] => bound.map(heldBy);

export function extend(row: Row, facts: readonly Fact[], grounds = row.grounds): Row {
  return { ...row, bound: facts.length ? [...row.bound, ...facts] : row.bound, grounds };
}

export function doubting(row: Row, more: Doubts | undefined): Row {
  if (!more) return row;
  const { absent, repeated, unordered, many } = row.doubts ?? {};
  const doubts = {
    absent: both(absent, more.absent),
    repeated: both(repeated, more.repeated),
    unordered: both(unordered, more.unordered),
    many: many || more.many,
  };
  return { ...row, doubts, guard: row.guard ?? more.absent };
}

/** The start of a group, whose matches are in doubt only for reasons of their own. */
export const inside = (row: Row): Row => (row.doubts ? { ...row, doubts: undefined } : row);

/** Whether there is a match. */
export function anyOf(rows: readonly Row[]): Verdict {
  if (rows.some(({ doubts }) => !doubts?.absent)) return true;
  return rows.length > 0 && undecided(rows.map(({ doubts }) => doubts?.absent));
}

/** The row, as far as a verdict lets it through. */
export function passing(row: Row, verdict: Verdict): Row[] {
  return verdict instanceof Open ? [doubting(row, { absent: verdict.needs })] : verdict ? [row] : [];
}

/** A fact that stands for several, or that may be the same as another, leaves open which it is. */
export function sequenceVerdict(op: Sequence["op"], own: Fact, other: Fact): Verdict {
  const needs = [own, other].flatMap((fact) => {
    const { absent, repeated, unordered, many } = (fact instanceof Binding && fact.doubts) || {};
    return [many ? (absent ?? []) : undefined, repeated, unordered].filter((each) => each !== undefined);
  });
  return needs.length ? undecided(needs) : inSequence(op, own, other);
}

/** What a row rests on beyond an earlier row's grounds, in the order found. */
export function groundsOf({ grounds }: Row, since: Ground | null = null): Ground[] {
  const found: Ground[] = [];
  for (let ground = grounds; ground && ground !== since; ground = ground.earlier) found.push(ground);
  return found.reverse();
}

export function compareRows(a: Row, b: Row): number {
  return a.bound.reduce((order, fact, slot) => order || compareFacts(fact, b.bound[slot]), 0);
}

/** How many names a condition leaves bound. */
export function widthOf(test: Test): number {
  if (test.kind === "all") return test.parts.reduce((sum, part) => sum + widthOf(part), 0);
  return "names" in test ? test.names.length : +(test.kind === "let" || test.kind === "match");
}
