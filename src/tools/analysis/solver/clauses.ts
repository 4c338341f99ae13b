// Satisfiability by learning clauses from conflicts. A literal is twice its variable, plus one if it is negated.
import { Heap, type Ranked } from "../../../language/values/heap.js";
import type { Budget } from "./budget.js";

type Clause = number[];

/** What the literals mean. A conflict is a list of true literals that cannot all hold. */
export interface Theory {
  assume(literal: number, time: number): number[] | undefined;
  check(): number[] | undefined;
  backtrack(time: number): void;
  /** Whether a variable is better tried as true, if that can be told. */
  suggests(variable: number): boolean | undefined;
  /** Asked when every variable has a value. It may add variables, give a clause or start the search again. */
  extend(): Clause | "restart" | undefined;
}

interface Choice extends Ranked {
  variable: number;
  activity: number;
  /** The value that it had last. */
  phase: boolean;
  level: number;
  reason: Clause | undefined;
}

const FIRST_RESTART = 100;

export class Clauses {
  readonly #choices: Choice[] = [];
  /** By literal. */
  readonly #holds: boolean[] = [];
  readonly #watchers: Clause[][] = [];
  readonly #open = new Heap<Choice>((a, b) => b.activity - a.activity || a.variable - b.variable);
  readonly #trail: number[] = [];
  /** Where each level starts on the trail. */
  readonly #levels: number[] = [];
  #propagated = 0;
  #bump = 1;
  #isRefuted = false;

  constructor(
    readonly theory: Theory,
    readonly budget: Budget,
  ) {}

  /** Gives the literal of a new variable. Those with more activity are decided first. */
  variable(activity: number): number {
    const variable = this.#choices.length;
    const choice = { variable, activity, phase: false, level: 0, reason: undefined, heapIndex: -1 };
    this.#choices.push(choice);
    this.#open.add(choice);
    this.#holds.push(false, false);
    this.#watchers.push([], []);
    return 2 * variable;
  }

  holds(literal: number): boolean {
    return this.#holds[literal];
  }

  /** Only while nothing has been decided. */
  add(clause: Clause): void {
    if (clause.some((literal) => this.#holds[literal])) return;
    const open = clause.filter((literal) => !this.#holds[literal ^ 1]);
    if (open.length > 1) this.#watch(open);
    else if (open.length) this.#assign(open[0]);
    else this.#isRefuted = true;
  }

  #watch(clause: Clause): void {
    this.#watchers[clause[0]].push(clause);
    this.#watchers[clause[1]].push(clause);
  }

  #assign(literal: number, reason?: Clause): void {
    const choice = this.#choices[literal >> 1];
    choice.level = this.#levels.length;
    choice.reason = reason;
    choice.phase = !(literal & 1);
    this.#holds[literal] = true;
    this.#trail.push(literal);
  }

  /** Visits the clauses that watch a literal which has become false. Gives one that is false throughout. */
  #falsify(literal: number): Clause | undefined {
    const holds = this.#holds;
    const watchers = this.#watchers[literal];
    this.budget.spend(1 + watchers.length);
    for (let index = watchers.length - 1; index >= 0; index--) {
      const clause = watchers[index];
      if (clause[0] === literal) [clause[0], clause[1]] = [clause[1], literal];
      if (holds[clause[0]]) continue;
      let other = 2;
      while (other < clause.length && holds[clause[other] ^ 1]) other++;
      if (other < clause.length) {
        [clause[1], clause[other]] = [clause[other], literal];
        this.#watchers[clause[1]].push(clause);
        watchers[index] = watchers[watchers.length - 1];
        watchers.pop();
      } else if (holds[clause[0] ^ 1]) return clause;
      else this.#assign(clause[0], clause);
    }
    return undefined;
  }

  #propagate(): Clause | undefined {
    const negated = (conflict?: number[]): Clause | undefined => conflict?.map((literal) => literal ^ 1);
    while (this.#propagated < this.#trail.length) {
      const literal = this.#trail[this.#propagated];
      const conflict = this.#falsify(literal ^ 1) ?? negated(this.theory.assume(literal, this.#propagated));
      if (conflict) return conflict;
      this.#propagated++;
    }
    return negated(this.theory.check());
  }

  #backtrack(level: number): void {
    if (level >= this.#levels.length) return;
    const [start] = this.#levels.splice(level);
    for (const literal of this.#trail.splice(start)) {
      this.#holds[literal] = false;
      this.#open.add(this.#choices[literal >> 1]);
    }
    this.#propagated = Math.min(this.#propagated, start);
    this.theory.backtrack(start);
  }

  /** Resolves a conflict back to its one literal of the latest level, and goes back to where that is forced. */
  #learn(conflict: Clause): void {
    const choiceOf = (literal: number): Choice => this.#choices[literal >> 1];
    const level = conflict.reduce((most, literal) => Math.max(most, choiceOf(literal).level), 0);
    this.#isRefuted = !level;
    if (!level) return;
    const seen = new Set<Choice>();
    const earlier: Clause = [];
    let [pending, place] = [0, this.#trail.length];
    for (let clause = conflict; ; clause = choiceOf(this.#trail[place]).reason as Clause) {
      this.budget.spend(2 * clause.length);
      for (const literal of clause) {
        const choice = choiceOf(literal);
        if (seen.has(choice) || !choice.level) continue;
        seen.add(choice);
        this.#open.delete(choice);
        choice.activity += this.#bump;
        if (choice.level < level) earlier.push(literal);
        else pending++;
      }
      do place--;
      while (!seen.has(choiceOf(this.#trail[place])));
      if (!--pending) break;
    }
    const learnt = [this.#trail[place] ^ 1, ...earlier.sort((a, b) => choiceOf(b).level - choiceOf(a).level)];
    this.#backtrack(earlier.length && choiceOf(learnt[1]).level);
    if (earlier.length) this.#watch(learnt);
    this.#assign(learnt[0], learnt);
    this.#bump *= 1.05;
    if (this.#bump < 1e100) return;
    for (const choice of this.#choices) choice.activity /= this.#bump;
    this.#bump = 1;
  }

  #decide(): boolean {
    for (let choice = this.#open.top; choice; choice = this.#open.top) {
      this.#open.delete(choice);
      const literal = 2 * choice.variable;
      if (this.#holds[literal] || this.#holds[literal + 1]) continue;
      this.#levels.push(this.#trail.length);
      this.#assign((this.theory.suggests(choice.variable) ?? choice.phase) ? literal : literal + 1);
      return true;
    }
    return false;
  }

  solve(): boolean {
    for (let conflicts = 0, restart = FIRST_RESTART; !this.#isRefuted; ) {
      const conflict = this.#propagate();
      if (conflict) {
        this.#learn(conflict);
        if (++conflicts < restart) continue;
        [conflicts, restart] = [0, restart * 1.3];
        this.#backtrack(0);
      } else if (!this.#decide()) {
        const clause = this.theory.extend();
        if (clause) {
          this.#backtrack(0);
          if (clause !== "restart") this.add(clause);
        } else if (!this.#open.top) return true;
      }
    }
    return false;
  }
}
