import { numberIn } from "../../../language/model/functions/text.js";
import type { Model } from "../../../language/model/model.js";
import { isArray, isPrimitive, isScalar } from "../../../language/values/json.js";
import { parseTime } from "../../../language/values/time.js";
import { dependenciesIn, type PartId } from "../../describe/parts.js";
import { isRead, walk } from "../../describe/walk.js";
import type { Both, Case, Output } from "../answers.js";
import { nearTurns } from "./calendar.js";
import { Draft, having, setAt } from "./draft.js";
import { type Goal, goalFinder } from "./goals.js";
import { Solver } from "./solver.js";

interface Search {
  models: Both<Model>;
  edited: Set<PartId>;
  tests: Case[];
  now: number;
  /** Whether the clock or the time zone may matter. */
  hasCalendar: boolean;
}

/** Runs cases on both versions. */
export interface Trial {
  readonly tried: ReadonlyMap<string, Case>;
  readonly differences: ReadonlyMap<string, unknown>;
  /** Stops when there are `most` differences, or else at its own limit. */
  run(cases: Iterable<Case>, most?: number): void;
}

const ROUNDS = 24;
const STEPS_FOR_A_GOAL = 250_000;
const STEPS_FOR_A_SUBJECT = 2_000_000;
const MAX_VARIATIONS = 20_000;

/** Inputs that are built for each goal. Later rounds make other choices, and meet a second goal where they can. */
function* built(goals: Goal[], now: number, isEnough: () => boolean): Generator<Case> {
  let steps = STEPS_FOR_A_SUBJECT;
  for (let round = 0; round < ROUNDS && !isEnough(); round++) {
    for (const goal of goals) {
      if (steps < 0) return;
      const draft = new Draft(round, { steps: STEPS_FOR_A_GOAL });
      const solver = new Solver(draft, now);
      const met = goal(solver);
      if (met && round % 2) goals[draft.choose(goals.length)](solver);
      steps -= STEPS_FOR_A_GOAL - draft.budget.steps;
      if (!met) continue;
      const given = draft.finish();
      yield { ...given, now: parseTime(given.now, "ms") };
    }
  }
}

/** The paths of the input that some parts read, and the numbers and texts that are worth trying there. */
function inSight(parts: unknown): { places: string[][]; values: Set<unknown> } {
  const places = new Map<string, string[]>();
  const values = new Set<unknown>();
  // The keys of a table are where its answer changes.
  const note = (value: unknown): void => {
    if (typeof value === "number") for (const near of [value, value + 1, value - 1]) values.add(near);
    else if (!isPrimitive(value) && values.size < MAX_VARIATIONS) {
      for (const [key, member] of Object.entries(value as object))
        [isArray(value) ? null : (numberIn(key) ?? key), member].forEach(note);
    } else if (isScalar(value)) values.add(value).add(typeof value === "string" ? value.toUpperCase() : value);
  };
  walk(parts, (node) => {
    if (node.kind === "literal") note(node.literal);
    else if (isRead(node) && typeof node.root === "string" && node.root[0] !== "$") {
      places.set(node.text, ["input", node.root, ...node.steps]);
    }
  });
  return { places: [...places.values()], values };
}

/** For what the solver cannot follow, such as arithmetic: each path that is read, set to each number and text in sight. */
function* varied(places: string[][], written: Set<unknown>, bases: Case[]): Generator<Case> {
  const values = new Set(written);
  for (let power = 0; power < 40; power++) values.add(Math.floor(1.5 ** power));
  // With the other paths at 1, a product or a ratio follows the one that varies.
  const ones = { input: {} };
  for (const place of places) setAt(ones, place, 1);
  let left = MAX_VARIATIONS;
  for (const value of values) {
    for (const base of [ones, ...bases]) {
      for (const place of places) {
        if (left-- <= 0) return;
        yield having(base, place, value);
      }
    }
  }
}

/** Makes the function that looks for inputs which tell two versions apart. It proves nothing, but sees into patterns. */
export function searcher({ models, edited, tests, now, hasCalendar }: Search): (output: Output, trial: Trial) => void {
  const both = [models.before, models.after];
  const finders = both.map(dependenciesIn);
  const goalsOf = goalFinder(models, finders, edited);
  const partsBehind = ({ kind, name }: Output): unknown[] =>
    both.map(({ decisions, rules }, side) => {
      const own = kind === "decision" ? decisions[name] : rules;
      return [own, ...finders[side](own).values()];
    });

  return (output, trial) => {
    const { differences, tried } = trial;
    trial.run(built(goalsOf(output), now, () => differences.size > 0));
    if (!differences.size) trial.run([...tests, { input: {} }]);
    if (differences.size) return;
    const { places, values } = inSight(partsBehind(output));
    const bases = [...tests.slice(0, 4), ...tried.values()].slice(0, 8);
    trial.run(varied(places, values, bases), 1);
    if (!differences.size && hasCalendar)
      trial.run(nearTurns(places, [...values], [{ input: {} }, ...bases.slice(0, 1)], now), 1);
  };
}
