import { LimitError } from "../../values/errors.js";
import { UTC, type Zone } from "../../values/zone.js";

export const DEFAULT_STEPS = 10_000_000;
export const MAX_TEXT_LENGTH = 16_000_000;
/** How many code units of text one call may make for each step that it is allowed, so that it cannot fill the heap. */
const ROOM_FOR_A_STEP = 10;
/** What any new string or fraction takes besides its content, in code units. */
export const OVERHEAD = 24;

/** What the formulas of one call share. */
export interface Context {
  readonly zone: Zone;
  readonly limit: number;
  /** What has been used so far. */
  steps: number;
  room: number;
  /** The clock, which is set before a function that reads it is called. */
  now: number;
  /** The results of named formulas and conditions, by their places in the ruleset. */
  readonly results: unknown[];
  /** The values of `for` names and parameters. */
  readonly locals: unknown[];
}

export function contextOf(limit: number, zone = UTC): Context {
  return { zone, limit, steps: 0, room: 0, now: 0, results: [], locals: [] };
}

/** Counts list members that are visited or made, and calls of named formulas. */
export function spend(context: Context, steps: number): void {
  context.steps += steps;
  if (context.steps > context.limit) {
    throw new LimitError(`The formulas took over ${context.limit} steps (limits.steps).`);
  }
}

export function occupy(context: Context, codeUnits: number): void {
  const most = Math.max(context.limit, DEFAULT_STEPS) * ROOM_FOR_A_STEP;
  context.room += codeUnits;
  if (context.room > most) throw new LimitError(`The formulas made over ${most} code units of text (limits.steps).`);
}

/** Counts a string that is about to be made. */
export function reserveText(context: Context, length: number): void {
  if (length > MAX_TEXT_LENGTH) throw new LimitError(`A formula made a string of over ${MAX_TEXT_LENGTH} code units.`);
  occupy(context, length + OVERHEAD);
}
