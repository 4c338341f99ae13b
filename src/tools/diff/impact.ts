import type { Ruleset } from "../../engine/api.js";
import type { Fields } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { type Answer, answersOf, type Both, differ, type Subject } from "./outcomes.js";

export interface NumberedInput {
  line: number;
  input: Fields;
}

/** The records that go from one answer to another. */
export interface Transition extends Both<Answer> {
  count: number;
  examples: NumberedInput[];
}

const MAX_EXAMPLES = 3;
/** A price can differ for each record, and memory must not grow with the file. */
const MAX_TRANSITIONS = 1000;

/** Counts, one record at a time, how the answers for one subject change. */
export class Impact {
  changed = 0;
  readonly #transitions = new Map<string, Transition>();

  constructor(
    readonly versions: Both<Ruleset>,
    readonly subject: Subject,
    readonly now: number,
  ) {}

  /** Gives the answers that the record gets. */
  add(record: NumberedInput): Both<Answer> {
    const answers = answersOf(this.versions, this.subject, { input: record.input, now: this.now });
    if (!differ(answers)) return answers;
    this.changed++;
    const key = canonical(answers);
    const transition = this.#transitions.get(key) ?? { ...answers, count: 0, examples: [] };
    if (this.#transitions.size < MAX_TRANSITIONS) this.#transitions.set(key, transition);
    if (transition.count++ < MAX_EXAMPLES) transition.examples.push(record);
    return answers;
  }

  /** The most common first. */
  transitions(): Transition[] {
    return [...this.#transitions.values()].sort((a, b) => b.count - a.count);
  }
}
