import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/ruleset.js";
import type { Model } from "../../language/model/model.js";
import { partsOf } from "../../language/model/reads.js";
import { type Change, changesBetween } from "./changes.js";
import { Impact, type NumberedInput, type Transition } from "./impact.js";
import { type Both, type Case, differ, isComparable, type Subject, subjectsOf } from "./outcomes.js";
import { type Example, exampleFinder } from "./search/index.js";

export interface Effect extends Subject {
  /** From a search: the inputs that tell the versions apart, out of how many that were run. */
  examples?: Example[];
  tried?: number;
  /** From records: how many change answer, and how. */
  changed?: number;
  transitions?: Transition[];
}

export interface Diff {
  changes: Change[];
  effects: Effect[];
  /** The clock, if either version reads it. */
  now?: string;
  records?: { total: number; changed: number; failed: number };
}

function outline(versions: Both<Ruleset>, now: number): Diff & { models: Both<Model> } {
  const programs = [versions.before, versions.after].map((rules) => internalsOf(rules).program);
  const models = { before: programs[0].model, after: programs[1].model };
  const changes = changesBetween(models.before, models.after);
  const timely = programs.some(
    ({ model, reads }) =>
      Object.values(model.collections).some(({ time }) => time) ||
      reads([Object.values(model.decisions).map(partsOf), model.rules]).keys.has("$now"),
  );
  return {
    models,
    changes,
    effects: subjectsOf(models, changes),
    now: timely ? new Date(now).toISOString() : undefined,
  };
}

/** Compares two versions on their tests, and on inputs that are built to fall between them. */
export function diffBySearch(versions: Both<Ruleset>, tests: Case[], now: number): Diff {
  const { models, ...diff } = outline(versions, now);
  const findExamples = exampleFinder({ versions, models, tests, now, changes: diff.changes });
  const effects = diff.effects.map((subject) =>
    isComparable(subject) ? { ...subject, ...findExamples(subject) } : subject,
  );
  return { ...diff, effects };
}

/** Compares two versions on a stream of records. `onFailure` hears of those that neither can answer. */
export async function diffByRecords(
  versions: Both<Ruleset>,
  records: AsyncIterable<NumberedInput>,
  now: number,
  onFailure: (record: NumberedInput, message: string) => void,
): Promise<Diff> {
  const { models: _, ...diff } = outline(versions, now);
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
  const effects = diff.effects.map((subject) => {
    const impact = impacts.get(subject);
    return impact ? { ...subject, changed: impact.changed, transitions: impact.transitions() } : subject;
  });
  return { ...diff, effects, records: counts };
}
