import { NO_PARAMS } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import type { Expression, Path, Root, Term } from "../../language/model/model.js";
import { held, plain } from "../../language/values/intake.js";
import { copyResult, isArray, isPrimitive } from "../../language/values/json.js";
import { textOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import type { Answers } from "./answers.js";
import { type Calculation, calculate, type Surroundings, unlessMissing } from "./calculator.js";
import { evaluateLogic } from "./logic.js";
import { applyTo, type Needs, Open, type Verdict, waitsFor } from "./open.js";

/** What values are read from, where that takes rules and patterns to work out. */
export interface Sources {
  /** What a plain path finds under a key of the input. */
  key(name: string): unknown;
  decision(name: string): unknown;
  hasMatch(condition: string): Verdict;
}

/** Works out the expressions of a ruleset, and remembers what they read. */
export class Values implements Surroundings {
  /** The texts of the paths that had no value. */
  readonly missing = new Set<string>();
  /** What has been read since a test began. */
  read: [text: string, value: unknown][] = [];
  /** The formulas that have been worked out since then. */
  calculations: Calculation[] = [];
  params: unknown;
  /** While this is not settled, the engine may never come to what is being worked out. */
  #doubt: Needs | undefined;
  #quiet = 0;
  readonly #named = [new Map<string, Calculation | Verdict>(), new Map<string, Calculation | Verdict>()];

  constructor(
    readonly program: Program,
    readonly answers: Answers,
    readonly sources: Sources,
    params: unknown,
  ) {
    this.params = params;
  }

  under<T>(doubt: Needs | undefined, work: () => T): T {
    const outer = this.#doubt;
    this.#doubt ??= doubt;
    try {
      return work();
    } finally {
      this.#doubt = outer;
    }
  }

  /** Does work whose reads are not those of the test in hand, with other parameters if they are given. */
  apart<T>(work: () => T, params = this.params): T {
    const outer = { params: this.params, read: this.read, calculations: this.calculations };
    Object.assign(this, { params, read: [], calculations: [] });
    try {
      return work();
    } finally {
      Object.assign(this, outer);
    }
  }

  /** Does work that adds nothing to `missing`. */
  quietly<T>(work: () => T): T {
    this.#quiet++;
    try {
      return work();
    } finally {
      this.#quiet--;
    }
  }

  custom(args: unknown[], call: (args: unknown[]) => unknown): unknown {
    // Custom code is given an instance as it is.
    const isInstance = (arg: unknown): boolean => !isPrimitive(arg) && plain(arg) !== arg;
    const settled = args.map((arg) => (arg === undefined || isInstance(arg) ? arg : this.answers.settle(arg)));
    const needs = [this.#doubt, ...settled.map(waitsFor)];
    return needs.some(Boolean) ? new Open(needs) : call(settled);
  }

  noteRead(text: string, value: unknown, root?: Root): void {
    if (!text || this.answers.partial) return;
    this.read.push([text, value]);
    if (held(value) === null && root !== "$decision" && !this.#quiet) this.missing.add(text);
  }

  #once<T extends Calculation | Verdict>(key: string, work: () => T): T {
    return obtain(this.#named[+!this.params], key, () => this.apart(work)) as T;
  }

  formula(name: string): Calculation {
    return this.#once(`formula ${name}`, () => calculate(this.program.model.formulas[name].term, [], this));
  }

  condition(name: string): Calculation | Verdict {
    const test = this.program.model.conditions[name];
    return this.#once(`condition ${name}`, () =>
      test.kind === "formula" ? calculate(test.term, [NO_PARAMS], this) : this.sources.hasMatch(name),
    );
  }

  start(root: Root, steps: string[], slots: readonly unknown[]): [start: unknown, steps: string[]] {
    const { now } = this.answers.context;
    if (typeof root === "number") return [slots[root], steps];
    if (root === "$const") return [this.program.model.constants, steps];
    if (root === "$params") return [this.params ?? null, steps];
    if (root === "$now" || root === "$nowMs") return [root === "$now" ? new Date(now).toJSON() : now, steps];
    if (root === "$decision") return [this.sources.decision(steps[0]), steps.slice(1)];
    if (root === "$formula") return [this.answers.inexact(this.formula(steps[0]).value), steps.slice(1)];
    if (root === "$input") return [this.answers.input, steps];
    const found = this.sources.key(root);
    return found === FROM_INPUT ? [this.answers.input, [root, ...steps]] : [found, steps];
  }

  path({ root, steps, text, reading }: Path, slots: readonly unknown[]): unknown {
    const [start, rest] = this.start(root, steps, slots);
    const value = this.answers.follow(start, rest, reading);
    this.noteRead(text, value, root);
    return value;
  }

  /** The exact value of a formula. */
  calculate(term: Term, slots: readonly unknown[]): unknown {
    const calculation = calculate(term, slots, this);
    this.calculations.push(calculation);
    return calculation.value;
  }

  value(expression: Expression, slots: readonly unknown[]): unknown {
    const { answers } = this;
    switch (expression.kind) {
      case "literal":
        return expression.literal;
      case "path":
        return expression.root === "$formula"
          ? answers.inexact(this.calculate(expression, slots))
          : this.path(expression, slots);
      case "calculated":
        return answers.inexact(this.calculate(expression.term, slots));
      case "computed": {
        const result = evaluateLogic(expression.logic, slots, this);
        // Settling reads an infinity as an input's, which is the largest number. One that was worked out is missing.
        const finite = (part: unknown): unknown => {
          if (typeof part === "number") return copyResult(part);
          return isArray(part) && !answers.placesOf(part).length ? part.map(finite) : part;
        };
        return result instanceof Open
          ? result
          : applyTo([answers.settle(finite(result), "copied")], ([each]) => copyResult(each));
      }
      case "list":
        return expression.items.map((item) => this.value(item, slots));
      case "record":
        return Object.fromEntries(
          expression.keys.map((key, index) => [key, this.value(expression.items[index], slots)]),
        );
      case "template": {
        const parts = expression.items.map((item) => answers.settle(this.value(item, slots)));
        const text = applyTo(parts, (settled) => settled.map(textOf).join(""));
        return text instanceof Open ? unlessMissing(text) : text;
      }
      default:
        return evaluateLogic(expression, slots, this);
    }
  }
}

/** Stands for the value under a key that is just what the input has there. */
export const FROM_INPUT = Symbol();
