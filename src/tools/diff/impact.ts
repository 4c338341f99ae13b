import type { Ruleset } from "../../engine/api.js";
import type { Fields } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { DecimalSum } from "../../language/values/sum.js";
import { type Answer, answersOf, type Both, differ } from "../analysis/answers.js";
import type { Subject } from "./subjects.js";

export interface NumberedInput {
  line: number;
  input: Fields;
}

/** The records that go from one answer to another. */
export interface Transition extends Both<Answer> {
  count: number;
  examples: NumberedInput[];
}

/** Among the records that get a number from both versions: how many get more, how many less, and the sum of the changes. */
export interface Amounts {
  winners: number;
  losers: number;
  totalChange: number | null;
}

const MAX_EXAMPLES = 3;
/** A price can differ for each record, and memory must not grow with the file. */
const MAX_TRANSITIONS = 1000;

/** Counts, one record at a time, how the answers for one subject change. */
export class Impact {
  changed = 0;
  #winners = 0;
  #losers = 0;
  readonly #change = new DecimalSum();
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
    const [was, is] = [answers.before, answers.after].map((answer) => "value" in answer && answer.value);
    if (typeof was === "number" && typeof is === "number") {
      this.#winners += +(is > was);
      this.#losers += +(is < was);
      for (const part of [is, -was]) this.#change.add(part);
    }
    const key = canonical(answers);
    const transition = this.#transitions.get(key) ?? { ...answers, count: 0, examples: [] };
    if (this.#transitions.size < MAX_TRANSITIONS) this.#transitions.set(key, transition);
    if (transition.count++ < MAX_EXAMPLES) transition.examples.push(record);
    return answers;
  }

  amounts(): Amounts | undefined {
    return this.#winners + this.#losers
      ? { winners: this.#winners, losers: this.#losers, totalChange: this.#change.total() }
      : undefined;
  }

  /** The most common first. */
  transitions(): Transition[] {
    return [...this.#transitions.values()].sort((a, b) => b.count - a.count);
  }
}
