import type { Branch, DecisionModel, Expression, Model, Test } from "../../language/model/model.js";
import { operandCache } from "../../language/model/operands.js";
import { type Reader, readerOf } from "../../language/model/reads.js";
import type { Settings } from "../../language/model/settings.js";
import { EvaluationError, InputError, LimitError } from "../../language/values/errors.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { quote, suggest } from "../../language/values/suggest.js";
import { type Evaluate, type Frame, fork, type Holds, memoOf } from "./frame.js";
import type { MemoKey } from "./memo.js";
import { keysByName, recall } from "./memo.js";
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
  test(test: Test, program: Program): Holds;
  decision(decision: DecisionModel, program: Program): Decide;
}

/** Answers the rules that have patterns. */
export interface Matcher {
  /** The test that can be made directly before a rule's patterns, and their matches. Undefined for a tree. */
  route(branch: Branch, decision: string): { guard: Test; matches: Matches } | undefined;
}

/** Named conditions that use each other can double at each step, so the answers of large ones are remembered. */
const SIZE_WORTH_REMEMBERING = 1000;
const IN_PROGRESS = Symbol();

/** The functions of one ruleset. Each is compiled when it is first needed, which keeps a cold start short. */
export class Program {
  readonly reads: Reader;
  readonly prepare = operandCache();
  readonly site = siteMaker();
  /** The memo's key for the facts that the input gives to a collection. */
  readonly factsKey = keysByName<unknown[] | null>();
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
    this.matcher = makeMatcher(this);
  }

  expression(expression: Expression): Evaluate {
    return this.backend.expression(expression, this);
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
      const run = (frame: Frame, params: unknown): boolean => {
        const { slots } = frame;
        frame.slots = [params];
        const result = holds(frame);
        frame.slots = slots;
        return result;
      };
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
