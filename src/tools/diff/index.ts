import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import { type Both, type Case, differ } from "../analysis/answers.js";
import { comparer, type Verdict } from "../analysis/compare.js";
import type { Clock } from "../analysis/symbolic/world.js";
import { readsClock } from "../describe/walk.js";
import { type Change, changesBetween, changesDefault, partOf } from "./changes.js";
import { type Amounts, Impact, type NumberedInput, type Transition } from "./impact.js";
import { isComparable, type Subject, subjectsOf } from "./subjects.js";

export interface Effect extends Subject, Verdict, Partial<Amounts> {
  /** From records: how many change answer, and how. */
  changed?: number;
  transitions?: Transition[];
}

export interface Diff {
  changes: Change[];
  effects: Effect[];
  /** The clock, if either version reads it. */
  now?: string;
  /** Whether proofs are only for that clock. */
  isClockFixed?: boolean;
  records?: { total: number; changed: number; failed: number };
}

/** Lists the edits, and for each output that they reach, proves that it is the same or looks for where it differs. */
export function diffOf(versions: Both<Ruleset>, tests: Case[], clock: Clock): Diff {
  const [before, after] = [versions.before, versions.after].map((rules) => internalsOf(rules).program);
  const changes = changesBetween(before.model, after.model);
  const compare = comparer({ versions, tests, clock, edited: new Set(changes.map(partOf)) });
  const subjects = subjectsOf({ before: before.model, after: after.model }, changes);
  const effects = subjects.map((subject) => ({ ...subject, ...compare(subject) }));
  const isTimely = [before, after].some(readsClock);
  return {
    changes,
    effects,
    ...(isTimely && { now: new Date(clock.time).toISOString(), isClockFixed: clock.isFixed }),
  };
}

export function isProvedSame({ changes, effects }: Diff): boolean {
  return !changes.some(changesDefault) && effects.every(({ verdict }) => verdict === "same");
}

/** Adds how the answers change for a stream of records. `onFailure` hears of those that neither version can answer. */
export async function withRecords(
  diff: Diff,
  versions: Both<Ruleset>,
  records: AsyncIterable<NumberedInput>,
  now: number,
  onFailure: (record: NumberedInput, message: string) => void,
): Promise<Diff> {
  const impacts = new Map(
    diff.effects.filter(isComparable).map((subject) => [subject, new Impact(versions, subject, now)]),
  );
  const counts = { total: 0, changed: 0, failed: 0 };
  for await (const record of records) {
    const answers = [...impacts.values()].map((impact) => impact.add(record));
    const failure = answers.find(({ before, after }) => "error" in before && "error" in after)?.after;
    counts.total++;
    if (answers.some(differ)) counts.changed++;
    if (failure && "error" in failure) {
      counts.failed++;
      onFailure(record, failure.error);
    }
  }
  const effects = diff.effects.map((effect): Effect => {
    const impact = impacts.get(effect);
    if (!impact) return effect;
    const transitions = impact.transitions();
    const counted = { ...effect, changed: impact.changed, transitions, ...impact.amounts() };
    if (!impact.changed || effect.verdict === "differs") return counted;
    // A record may be beyond the analysis, or outside the schema.
    const [{ before, after, examples }] = transitions;
    return { ...counted, verdict: "differs", examples: [{ input: examples[0].input, before, after }] };
  });
  return { ...diff, effects, records: counts };
}
