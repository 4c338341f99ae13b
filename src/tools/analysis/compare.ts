import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import { canonical } from "../../language/values/key.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { parseTime } from "../../language/values/time.js";
import type { PartId } from "../describe/parts.js";
import { readsClock } from "../describe/walk.js";
import { conditionFor } from "./affected.js";
import { answersOf, type Both, type Case, type Difference, differ, type Output } from "./answers.js";
import { differencesIn } from "./differences.js";
import { EVENTS, withEventsAsDecision } from "./events.js";
import { Inputs } from "./inputs.js";
import { searcher, type Trial } from "./search/index.js";
import { settle } from "./settle.js";
import { Budget, withinReach } from "./solver/budget.js";
import type { Proposition } from "./solver/linear.js";
import { FALSE } from "./solver/propositions.js";
import { Translator } from "./symbolic/translator.js";
import { type Clock, World } from "./symbolic/world.js";

export interface Verdict {
  /** "same" is proved, and "differs" has examples. */
  verdict: "same" | "differs" | "unknown";
  examples: Difference[];
  /** How many inputs were run. */
  tried: number;
  /** A formula that is true exactly where the versions differ. */
  condition?: string;
}

export interface Comparing {
  versions: Both<Ruleset>;
  edited: Set<PartId>;
  tests: Case[];
  clock: Clock;
  /** One example will do, and no condition is wanted. */
  isBrief?: boolean;
}

const MAX_EXAMPLES = 5;
const STEPS_FOR_A_CLOCK = 20_000_000;
const STEPS_FOR_A_QUESTION = 6_000_000;
const STEPS_FOR_A_CONDITION = 1_500_000;
const MAX_QUESTIONS_DESCRIBED = 24;

/** Compares two versions on one output. */
class Comparison implements Trial {
  readonly tried = new Map<string, Case>();
  /** One for each pair of answers. */
  readonly differences = new Map<string, Difference>();
  condition: string | undefined;
  /** Whether the versions differ on each case that was tried, since searches come back to the same ones. */
  readonly #verdicts = new Map<string, boolean>();
  readonly #most: number;

  constructor(
    readonly comparing: Comparing,
    readonly inputs: Inputs,
    readonly output: Output,
  ) {
    this.#most = comparing.isBrief ? 1 : MAX_EXAMPLES;
  }

  /** Runs a case on the real engine. Gives it back, as it is kept, if the versions differ on it. */
  #confirm({ input: proposed, params, now: time }: Case): Case | undefined {
    const { clock } = this.comparing;
    const now = (clock.isFixed ? undefined : time) ?? clock.time;
    const whole = this.inputs.completed(proposed);
    if (!whole) return undefined;
    const given = { input: whole, params, now };
    const id = canonical(given);
    this.tried.set(id, given);
    return obtain(this.#verdicts, id, () => this.#differsOn(given)) ? given : undefined;
  }

  /** Keeps the case, trimmed, if it is the first with its pair of answers. */
  #differsOn(given: Case & { now: number }): boolean {
    const { versions, clock } = this.comparing;
    const { params, now } = given;
    const answers = answersOf(versions, this.output, given);
    if (!differ(answers)) return false;
    const key = canonical(answers);
    obtain(this.differences, key, () => {
      const input = this.inputs.trimmed(
        given.input,
        (less) => canonical(answersOf(versions, this.output, { ...given, input: less })) === key,
      );
      return { input, params, now: now === clock.time ? undefined : new Date(now).toISOString(), ...answers };
    });
    return true;
  }

  run(cases: Iterable<Case>, most = this.#most): void {
    for (const given of cases) if (this.#confirm(given) && this.differences.size >= most) return;
  }

  /** Says whether it has proved that the versions agree, and gives another clock that is worth trying. */
  prove(clock: Clock): { isSame: boolean; readsClock: boolean; now?: number } {
    const { versions, isBrief } = this.comparing;
    const budget = new Budget(STEPS_FOR_A_CLOCK);
    const world = new World(budget, clock, this.inputs.domain);
    const [before, after] = [versions.before, versions.after].map(
      (rules) => new Translator(internalsOf(rules).program, world),
    );
    const domain = lazy(() => this.inputs.domain.holds(world));
    const open: Proposition[] = [];
    let now: number | undefined;
    const isWhole = withinReach(() => {
      for (const question of differencesIn(this.output.name, { before, after })) {
        if (question === FALSE) continue;
        if (this.differences.size >= this.#most) return false;
        const asked = world.and(question, domain());
        world.budget = new Budget(STEPS_FOR_A_QUESTION, budget);
        const finding = settle(world, asked, (given) => this.#confirm(given));
        world.budget = budget;
        if (finding.kind !== "impossible") open.push(question);
        if (finding.kind === "unknown") now ??= finding.now;
      }
      return true;
    });
    const hasReadClock = world.readsClock;
    if (isWhole && this.differences.size && !isBrief && open.length <= MAX_QUESTIONS_DESCRIBED) {
      world.budget = new Budget(STEPS_FOR_A_CONDITION);
      this.condition = withinReach(() => conditionFor(world, domain(), world.some(open)));
    }
    return { isSame: !!isWhole && !open.length, readsClock: hasReadClock || !isWhole, now };
  }

  /** The report's own clock comes first, since an example at that one is the most use. */
  isSame(): boolean {
    const { clock } = this.comparing;
    const present = this.prove({ ...clock, isFixed: true });
    if (this.differences.size || clock.isFixed || !present.readsClock) return present.isSame;
    const { isSame, now = clock.time } = this.prove(clock);
    if (!isSame && !this.differences.size && now !== clock.time) {
      this.prove({ time: now, isFixed: true });
      this.condition = undefined;
    }
    return isSame;
  }
}

/** Proves that the events are the same, where the rules allow. Any input that tells them apart is run on the real rules. */
function emitAlike(comparison: Comparison): boolean {
  const { comparing, inputs } = comparison;
  const [before, after] = [comparing.versions.before, comparing.versions.after].map(withEventsAsDecision);
  if (!before || !after) return false;
  const lists = new Comparison({ ...comparing, versions: { before, after } }, inputs, {
    kind: "decision",
    name: EVENTS,
  });
  if (lists.isSame()) return true;
  comparison.run([...lists.differences.values()].map(({ input, now }) => ({ input, now: parseTime(now) })));
  return false;
}

/** Makes the function that says whether two versions of a ruleset agree. It gives the same verdict each time. */
export function comparer(comparing: Comparing): (output: Output) => Verdict {
  const { versions, tests, clock } = comparing;
  const [before, after] = [versions.before, versions.after].map((rules) => internalsOf(rules).program);
  const inputs = new Inputs([before, after], tests);
  const search = lazy(() =>
    searcher({
      ...comparing,
      models: { before: before.model, after: after.model },
      now: clock.time,
      hasCalendar: comparing.edited.has("setting:timeZone") || [before, after].some(readsClock),
    }),
  );
  return (output) => {
    const comparison = new Comparison(comparing, inputs, output);
    const { differences, tried } = comparison;
    const isInBoth = [before, after].every(({ model }) => output.name in model.decisions);
    const isSame =
      output.kind === "events" ? emitAlike(comparison) : output.kind === "decision" && isInBoth && comparison.isSame();
    if (output.kind === "decision" && !isInBoth) comparison.run([{ input: {} }, ...tests], 1);
    else if (!isSame && !differences.size) search()(output, comparison);
    const verdict = differences.size ? "differs" : isSame ? "same" : "unknown";
    return { verdict, examples: [...differences.values()], tried: tried.size, condition: comparison.condition };
  };
}
