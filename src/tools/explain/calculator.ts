import type { Program } from "../../engine/evaluate/program.js";
import { spend } from "../../language/model/functions/context.js";
import { BOOLEAN, LIST } from "../../language/model/functions/parameters.js";
import { callCustom, made, truthOf } from "../../language/model/functions/values.js";
import type { Clause, Path, Root, Term } from "../../language/model/model.js";
import { isArray } from "../../language/values/json.js";
import type { Answers } from "./answers.js";
import { callOf, fitted, junctionOf } from "./calls.js";
import {
  among,
  applyTo,
  bare,
  both,
  type Candidate,
  mayBeMissing,
  type Needs,
  Open,
  truthsOf,
  type Verdict,
  waitsFor,
} from "./open.js";

/** A formula as it was worked out. */
export class Calculation {
  value: unknown = null;
  /** Of each part that was reached. Inside a `for`, these are the last. */
  readonly values = new Map<Term, unknown>();
  /** The named formulas that it read or called, and the conditions that are formulas. */
  readonly named = new Map<Term, Calculation>();

  constructor(
    readonly term: Term,
    readonly slots: readonly unknown[],
    readonly locals: unknown[] = [],
  ) {}
}

/** What a formula reads beyond its own parts. */
export interface Surroundings {
  readonly answers: Answers;
  readonly program: Program;
  path(path: Path, slots: readonly unknown[]): unknown;
  /** Notes a value that was read, for those who list the missing ones. */
  noteRead(text: string, value: unknown, root?: Root): void;
  formula(name: string): Calculation;
  /** The calculation of a condition that is a formula, or the verdict on any other. */
  condition(name: string): Calculation | Verdict;
  /** Does work that the engine may never come to, until `doubt` is settled. */
  under<T>(doubt: Needs | undefined, work: () => T): T;
  /** Calls user code on settled arguments, unless that is in doubt. */
  custom(args: unknown[], call: (args: unknown[]) => unknown): unknown;
}

/** The list that a `for` is making. */
interface Listing {
  candidates: Candidate[];
  gaps: Needs[];
  present: boolean;
  unbounded: boolean;
}

/** Works out one formula. */
class Calculator {
  readonly answers: Answers;

  constructor(
    readonly sheet: Calculation,
    readonly around: Surroundings,
  ) {
    this.answers = around.answers;
  }

  value(term: Term): unknown {
    const value = this.#evaluate(term);
    this.sheet.values.set(term, value);
    return value;
  }

  #follow(start: unknown, steps: string[]): unknown {
    return this.answers.follow(start, steps);
  }

  #named(term: Term, calculation: Calculation): unknown {
    this.sheet.named.set(term, calculation);
    return calculation.value;
  }

  #evaluate(term: Term): unknown {
    const { answers, around, sheet } = this;
    const each = (terms: Term[]): unknown[] => terms.map((arg) => this.value(arg));
    switch (term.kind) {
      case "literal":
        return term.literal;
      case "path":
        if (term.root !== "$formula") return around.path(term, sheet.slots);
        return this.#follow(this.#named(term, around.formula(term.steps[0])), term.steps.slice(1));
      case "local": {
        const value = this.#follow(sheet.locals[term.index], term.steps);
        if (term.steps.length) around.noteRead(term.text, value);
        return value;
      }
      case "call":
        return callOf(term.name, each(term.args), answers);
      case "custom": {
        const args = each(term.args).map((arg) => answers.inexact(arg));
        const code = around.program.settings[term.custom][term.name];
        if (args.includes(null)) return null;
        return around.custom(args, (settled) =>
          callCustom(answers.context, code, settled, term.custom === "operators"),
        );
      }
      case "invoke":
        spend(answers.context, 1);
        return this.#named(term, calculate(around.program.model.formulas[term.name].term, [], around, each(term.args)));
      case "condition": {
        const found = around.condition(term.name);
        if (!(found instanceof Calculation)) return found;
        const value = this.#named(term, found);
        return value instanceof Open && !value.traits.possible
          ? among(value.needs, truthsOf(value))
          : applyTo([bare(value)], ([each]) => truthOf(each));
      }
      case "and":
      case "or":
        return this.#junction(term.args.length, (index) => this.#test(term.args[index]), term.kind === "or");
      case "chain": {
        const operands = [this.value(term.args[0])];
        const compare = (index: number): unknown => {
          operands.push(this.value(term.args[index + 1]));
          return callOf(term.signs[index], operands.slice(-2), answers);
        };
        return this.#junction(term.signs.length, compare, false);
      }
      case "if":
        return this.#choice(term.args);
      case "??":
        return this.#fallbacks(term.args);
      case "array":
        return made(answers.context, each(term.args), term.args.length);
      case "object": {
        const values = each(term.args);
        return made(
          answers.context,
          Object.fromEntries(term.keys.map((key, index) => [key, values[index]])),
          values.length,
        );
      }
      case "for": {
        const listing: Listing = { candidates: [], gaps: [], present: true, unbounded: false };
        if (!this.#fill(term.clauses, term.body, listing)) return null;
        const { gaps, ...traits } = listing;
        return gaps.length ? new Open(gaps, traits) : traits.candidates.map(({ value }) => value);
      }
    }
  }

  #test(term: Term): unknown {
    return fitted(this.value(term), BOOLEAN, this.answers);
  }

  #junction(count: number, operand: (index: number) => unknown, decisive: boolean): unknown {
    const values: unknown[] = [];
    let doubt: Needs | undefined;
    for (let index = 0; index < count; index++) {
      const value = this.around.under(doubt, () => operand(index));
      if (bare(value) === decisive) return decisive;
      values.push(value);
      doubt = both(doubt, waitsFor(value));
    }
    return junctionOf(values, decisive);
  }

  /** The first of some outcomes that comes about, where each before the last may or may not. */
  #firstOf(doubt: Needs | undefined, outcomes: unknown[]): unknown {
    return doubt ? this.answers.either(doubt, outcomes) : outcomes[0];
  }

  #choice(args: Term[]): unknown {
    const outcomes: unknown[] = [];
    let doubt: Needs | undefined;
    for (let index = 0; index + 1 < args.length; index += 2) {
      const test = this.around.under(doubt, () => this.#test(args[index]));
      const truths = truthsOf(test);
      doubt = both(doubt, waitsFor(test));
      if (truths.includes(true)) outcomes.push(this.around.under(doubt, () => this.value(args[index + 1])));
      if (truths.includes(null)) outcomes.push(null);
      if (!truths.includes(false)) return this.#firstOf(doubt, outcomes);
    }
    outcomes.push(this.around.under(doubt, () => this.value(args[args.length - 1])));
    return this.#firstOf(doubt, outcomes);
  }

  #fallbacks(args: Term[]): unknown {
    const outcomes: unknown[] = [];
    let doubt: Needs | undefined;
    for (const [index, arg] of args.entries()) {
      const value = this.around.under(doubt, () => this.value(arg));
      if (index === args.length - 1 || !mayBeMissing(value)) return this.#firstOf(doubt, [...outcomes, value]);
      if (!(value instanceof Open)) continue;
      outcomes.push(unlessMissing(value));
      doubt = both(doubt, value.needs);
    }
  }

  /** Gives false if the list has turned out to be missing. */
  #fill([clause, ...rest]: Clause[], body: Term, listing: Listing, doubt?: Needs): boolean {
    const { answers, around } = this;
    if (!clause) {
      spend(answers.context, 1);
      listing.candidates.push({ value: around.under(doubt, () => this.value(body)), doubt });
      return true;
    }
    const { term, index } = clause;
    const value = around.under(doubt, () => fitted(this.value(term), index === undefined ? BOOLEAN : LIST, answers));
    const fits =
      index === undefined
        ? !truthsOf(value).includes(null)
        : value instanceof Open
          ? value.traits.candidates && value.traits.present
          : isArray(value);
    const waits = both(doubt, waitsFor(value));
    if (!fits && !waits) return false;
    if (!fits || value instanceof Open) listing.gaps.push(waits as Needs);
    listing.present &&= !!fits;
    if (index === undefined) return !truthsOf(value).includes(true) || this.#fill(rest, body, listing, waits);

    if (value instanceof Open) listing.unbounded ||= !value.traits.candidates || !!value.traits.unbounded;
    // Of a list that may be missing, no member is sure to be reached.
    const outer = fits ? doubt : waits;
    return candidatesOf(value, answers).every((member) => {
      this.sheet.locals[index] = member.value;
      return this.#fill(rest, body, listing, both(outer, member.doubt));
    });
  }
}

/** An open value, where it is not missing. */
export function unlessMissing({ needs, traits }: Open): unknown {
  if (!traits.possible) return new Open(needs, { ...traits, present: true });
  return among(
    needs,
    traits.possible.filter((each) => each !== null),
  );
}

/** The members of a list. For one that is not known at all, a single member stands for any. */
export function candidatesOf(list: unknown, answers: Answers): readonly Candidate[] {
  if (list instanceof Open) return list.traits.candidates ?? [{ value: new Open(list.needs), doubt: list.needs }];
  return isArray(list) ? answers.heldMembers(list).map((value) => ({ value })) : [];
}

export function calculate(term: Term, slots: readonly unknown[], around: Surroundings, args?: unknown[]): Calculation {
  const sheet = new Calculation(term, slots, args);
  sheet.value = new Calculator(sheet, around).value(term);
  return sheet;
}
