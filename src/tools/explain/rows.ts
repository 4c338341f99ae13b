import { compareFacts, type Fact } from "../../engine/rete/facts.js";
import type { Test } from "../../language/model/model.js";

/** The facts that a match rests on, latest first. */
export interface Ground {
  collection: string;
  fact: Fact;
  earlier: Ground | null;
}

/** A partial match. */
export interface Row {
  /** By slot. */
  bound: readonly Fact[];
  grounds: Ground | null;
}

export function extend(row: Row, facts: readonly Fact[], grounds = row.grounds): Row {
  return { bound: facts.length ? [...row.bound, ...facts] : row.bound, grounds };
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
