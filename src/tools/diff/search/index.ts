import type { Ruleset } from "../../../engine/api.js";
import { numberIn } from "../../../language/model/functions/text.js";
import type { Model } from "../../../language/model/model.js";
import { copy, type Fields, isArray, isPrimitive, isScalar } from "../../../language/values/json.js";
import { canonical } from "../../../language/values/key.js";
import { obtain } from "../../../language/values/maps.js";
import { parseTime } from "../../../language/values/time.js";
import { isRead, walk } from "../../describe/walk.js";
import { type Change, partOf } from "../changes.js";
import { type Answer, answersOf, type Both, type Case, differ, type Subject } from "../outcomes.js";
import { dependenciesIn } from "../parts.js";
import { Draft, setAt } from "./draft.js";
import { type Goal, goalFinder } from "./goals.js";
import { Solver } from "./solver.js";

/** An input on which both versions were run, and gave different answers. */
export interface Example extends Both<Answer> {
  input: Fields;
  params?: Fields;
  /** Present if it needs another clock than the report's. */
  now?: string;
}

interface Search {
  versions: Both<Ruleset>;
  models: Both<Model>;
  changes: Change[];
  tests: Case[];
  now: number;
}

const MAX_EXAMPLES = 5;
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

/** For what the solver cannot follow, such as arithmetic: each path that is read, set to each number and text in sight. */
function* varied(parts: unknown, bases: Case[]): Generator<Case> {
  const places = new Map<string, string[]>();
  const values = new Set<unknown>();
  // The keys of a table are where its answer changes.
  const note = (value: unknown): void => {
    if (typeof value === "number") for (const near of [value, value + 1, value - 1]) values.add(near);
    else if (!isPrimitive(value) && values.size < MAX_VARIATIONS) {
      for (const [key, member] of Object.entries(value as object))
        [isArray(value) ? null : (numberIn(key) ?? key), member].forEach(note);
    } else if (isScalar(value)) values.add(value);
  };
  walk(parts, (node) => {
    if (node.kind === "literal") note(node.literal);
    else if (isRead(node) && typeof node.root === "string" && node.root[0] !== "$") {
      places.set(node.text, ["input", node.root, ...node.steps]);
    }
  });
  for (let power = 0; power < 40; power++) values.add(Math.floor(1.5 ** power));
  // With the other paths at 1, a product or a ratio follows the one that varies.
  const ones = { input: {} };
  for (const place of places.values()) setAt(ones, place, 1);
  let left = MAX_VARIATIONS;
  for (const value of values) {
    for (const base of [ones, ...bases]) {
      for (const place of places.values()) {
        if (left-- <= 0) return;
        const given = { ...base, input: copy(base.input) as Fields };
        setAt(given, place, value);
        yield given;
      }
    }
  }
}

/** Runs cases on both versions, and keeps one example for each pair of answers that differ. */
class Trial {
  readonly tried = new Map<string, Case>();
  readonly examples = new Map<string, Example>();

  constructor(
    readonly search: Search,
    readonly subject: Subject,
  ) {}

  /** Stops when there are `most` examples. */
  run(cases: Iterable<Case>, most: number): void {
    const { versions, now } = this.search;
    for (const { input, params, now: time = now } of cases) {
      const given = { input, params, now: time };
      const key = canonical(given);
      if (this.tried.has(key)) continue;
      this.tried.set(key, given);
      const answers = answersOf(versions, this.subject, given);
      if (!differ(answers)) continue;
      const clock = time === now ? undefined : new Date(time).toISOString();
      obtain(this.examples, canonical(answers), () => ({ input, params, now: clock, ...answers }));
      if (this.examples.size >= most) return;
    }
  }
}

/** Makes the function that looks for inputs which tell the versions apart. It finds the same ones each time. */
export function exampleFinder(search: Search): (subject: Subject) => { examples: Example[]; tried: number } {
  const { models, changes, tests, now } = search;
  const both = [models.before, models.after];
  const finders = both.map(dependenciesIn);
  const goalsOf = goalFinder(models, finders, new Set(changes.map(partOf)));
  const partsBehind = ({ kind, name }: Subject): unknown[] =>
    both.map(({ decisions, rules }, side) => {
      const own = kind === "decision" ? decisions[name] : rules;
      return [own, ...finders[side](own).values()];
    });

  return (subject) => {
    const trial = new Trial(search, subject);
    const { examples, tried } = trial;
    trial.run(
      built(goalsOf(subject), now, () => examples.size > 0),
      MAX_EXAMPLES,
    );
    if (!examples.size) trial.run([...tests, { input: {} }], MAX_EXAMPLES);
    if (!examples.size)
      trial.run(varied(partsBehind(subject), [...tests.slice(0, 4), ...tried.values()].slice(0, 8)), 1);
    return { examples: [...examples.values()], tried: tried.size };
  };
}
