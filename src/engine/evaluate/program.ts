import { type Context, contextOf } from "../../language/model/functions/context.js";
import { asWritten } from "../../language/model/functions/lookups.js";
import { type Parameter, prepared } from "../../language/model/functions/signature.js";
import type { Branch, DecisionModel, Expression, Model, Term, Test } from "../../language/model/model.js";
import { operandCache } from "../../language/model/operands.js";
import { type Reader, readerOf } from "../../language/model/reads.js";
import type { Settings } from "../../language/model/settings.js";
import { EvaluationError, InputError, LimitError } from "../../language/values/errors.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { quote, suggest } from "../../language/values/suggest.js";
import { type Zone, zoneOf } from "../../language/values/zone.js";
import { type Evaluate, type Frame, fork, type Holds, memoOf, NO_PARAMS, withParams } from "./frame.js";
import { keysByName, type MemoKey, recall } from "./memo.js";
import { type FormulaHost, NamedFormulas } from "./named-formulas.js";
import { siteMaker } from "./sites.js";

export type Reason = "match" | "split" | "default" | "disabled";

/** Where a decision notes how it came by its value, when somebody asks. */
export interface Trail {
  rules: string[];
  reason: Reason;
}

export type Decide = (frame: Frame, trail?: Trail) => unknown;

/** Calls `visit` for each match in order, or for the first alone, with its names bound in the frame. */
export type Matches = (frame: Frame, firstOnly: boolean, visit: () => void) => void;

/** How the parts of a model become functions: as closures, or as generated code. */
export interface Backend {
  expression(expression: Expression, program: Program): Evaluate;
  term(term: Term, program: Program): Evaluate;
  test(test: Test, program: Program): Holds;
  decision(decision: DecisionModel, program: Program): Decide;
}

/** Answers the rules that have patterns. */
export interface Matcher {
  /** The test that can be made directly before a rule's patterns, and their matches. Undefined for a tree. */
  route(branch: Branch, decision: string): { guard: Test; matches: Matches } | undefined;
  /** Whether a named condition that has patterns has a match. It may be asked in the middle of any other match. */
  hasMatch(condition: string): Holds;
  /** All the facts of a derived collection, outside a session. They are in order only if that is asked for. */
  derived(collection: string, frame: Frame, inOrder: boolean): readonly unknown[];
}

/** Named conditions that use each other can double at each step, so the answers of large ones are remembered. */
const SIZE_WORTH_REMEMBERING = 1000;
const IN_PROGRESS = Symbol();

/** The functions of one ruleset. Each is compiled when it is first needed, which keeps a cold start short. */
export class Program implements FormulaHost {
  readonly reads: Reader;
  readonly prepare = operandCache();
  readonly site = siteMaker();
  readonly formulas = new NamedFormulas(this);
  readonly zone: Zone | undefined;
  readonly #arguments = new Map<Parameter, Map<unknown, unknown>>();
  /** The memo's key for the facts that the input gives to a collection. */
  readonly factsKey = keysByName<readonly unknown[] | null>();
  readonly #decisionKey = keysByName<unknown>();
  readonly #queryKey = keysByName<unknown>();
  readonly #decisions = new Map<string, Decide>();
  readonly #conditions = new Map<string, (frame: Frame, params: unknown) => boolean>();
  readonly matcher: Matcher;

  constructor(
    readonly model: Model,
    readonly settings: Settings,
    readonly backend: Backend,
    makeMatcher: (program: Program) => Matcher,
  ) {
    this.reads = readerOf(model);
    this.zone = zoneOf(model.zone);
    this.matcher = makeMatcher(this);
  }

  expression(expression: Expression): Evaluate {
    return this.backend.expression(expression, this);
  }

  term(term: Term): Evaluate {
    return this.backend.term(term, this);
  }

  /** The context for a new call or session, if the ruleset has a use for one. */
  context(): Context | undefined {
    return this.model.calculates || this.zone ? contextOf(this.settings.limits.steps, this.zone) : undefined;
  }

  /** Prepares a written argument once, however many formulas give it. */
  prepareArgument(parameter: Parameter, value: unknown): unknown {
    const known = obtain(this.#arguments, parameter, () => new Map());
    return obtain(known, value, () => prepared(parameter, asWritten(value), this.zone));
  }

  hasMatch(name: string): Holds {
    if (this.reads(this.model.conditions[name]).patterns) return this.matcher.hasMatch(name);
    const holds = this.condition(name);
    return (frame) => holds(frame, NO_PARAMS);
  }

  test(test: Test): Holds {
    return this.backend.test(test, this);
  }

  decision(name: string): Decide {
    return obtain(this.#decisions, name, () => this.backend.decision(this.modelOf(name), this));
  }

  modelOf(name: string): DecisionModel {
    const { decisions } = this.model;
    if (typeof name !== "string") throw new InputError("The name of a decision must be a string.");
    if (name in decisions) return decisions[name];
    throw new InputError(`There is no decision ${quote(name)}. ${suggest(name, Object.keys(decisions)) ?? ""}`.trim());
  }

  /** Another decision's value, worked out once in a call. Parameters pass only from query to query. */
  valueOfDecision(name: string, frame: Frame): unknown {
    if (!(name in this.model.decisions)) return null;
    const params = (this.model.decisions[name].params && frame.params) ?? null;
    const memo = memoOf(frame);
    const key = params ? this.#queryKey(name) : this.#decisionKey(name);
    const known = memo.get(key);
    if (known === IN_PROGRESS)
      throw new EvaluationError(`A computed path makes ${quote(name)} depend on itself.`, name);
    if (known !== undefined) return known;
    memo.set(key, IN_PROGRESS);
    const value = this.decision(name)(fork(frame, params));
    memo.set(key, value);
    return value;
  }

  /** A named condition that is a tree. */
  condition(name: string): (frame: Frame, params: unknown) => boolean {
    return obtain(this.#conditions, name, () => {
      const body = this.model.conditions[name];
      const holds = this.test(body);
      const run = (frame: Frame, params: unknown): boolean => withParams(holds, frame, params);
      if (this.reads(body).size < SIZE_WORTH_REMEMBERING) return run;
      const key: MemoKey<Map<Key, boolean>> = {};
      return (frame, params) => {
        const answers = recall(memoOf(frame), key, () => new Map<Key, boolean>());
        if (answers.size > this.settings.limits.matches / 50) {
          throw new LimitError(`The condition ${quote(name)} is asked with too many different parameters.`);
        }
        return obtain(answers, keyOf(params), () => run(frame, params));
      };
    });
  }
}
