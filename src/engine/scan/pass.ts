import type { Frame } from "../evaluate/frame.js";

/** The state of one rule's scan. */
export interface Pass {
  /** Lists of facts, their indexes and the rows of groups, by id. All the rules of a call share it. */
  cache: unknown[];
  /** How many more partial matches it may make. */
  allowance: number;
  rule: string;
  /** Takes a complete match, and returns true to stop the scan. */
  visit(): unknown;
}

/** Finds the matches that follow from the names in the frame, in match order. Returns true if it was stopped. */
export type Scan = (frame: Frame, pass: Pass) => boolean;

/** Gives equal descriptions one place in the cache. */
export type Places = (description: unknown, ownSlot?: number) => number;
