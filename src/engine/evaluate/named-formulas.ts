import { type Context, spend } from "../../language/model/functions/context.js";
import { truthOf } from "../../language/model/functions/values.js";
import type { Branch, Model, Term, Test } from "../../language/model/model.js";
import { DECISION, type Reader } from "../../language/model/reads.js";
import { appendTo, lazy, obtain } from "../../language/values/maps.js";
import { type Evaluate, type Holds, NO_PARAMS, withParams } from "./frame.js";

/** What the named formulas of a ruleset need of it. */
export interface FormulaHost {
  readonly model: Model;
  readonly reads: Reader;
  term(term: Term): Evaluate;
  decision(name: string): Evaluate;
  /** Whether a named condition has a match, given no parameters. */
  hasMatch(name: string): Holds;
}

/** What formulas read by name: the term of a named formula, a named condition, or the rules of a decision. */
export type NamedPart = Term | Test | Branch[];

/** A larger ruleset reads few of its formulas in any one call. */
const MAX_PLACES_RESERVED = 64;

/** Where a call keeps the result of a named part. */
export interface Kept {
  place: number;
  /** What it reads depends on the parameters of the query that asks, so it is kept only while there are none. */
  readsQuery: boolean;
}

function isNameless(test: Test): boolean {
  return (
    test.kind !== "let" &&
    ("parts" in test ? test.parts : "body" in test ? [test.body] : []).every(isNameless) &&
    test.kind !== "union"
  );
}

/** Works out what formulas read by name, each at most once in a call, and only when it is read. */
export class NamedFormulas {
  readonly #bodies = new Map<Term, Evaluate>();
  readonly #results = new Map<NamedPart, Evaluate>();
  readonly #places = lazy(() => {
    const { formulas, conditions, decisions } = this.host.model;
    const parts = [
      ...Object.values(formulas).map(({ term }) => term),
      ...Object.values(conditions),
      ...Object.values(decisions).map(({ branches }) => branches),
    ];
    return new Map<NamedPart, number>(parts.map((part, place) => [part, place]));
  });

  /** By each key that they read. Under undefined are those that read a decision, or that may read anything. */
  readonly #readers = lazy(() => {
    const readers = new Map<string | undefined, number[]>();
    for (const [part, place] of this.#places()) {
      const { keys, matched, dynamic } = this.host.reads(part);
      const roots = [...keys, ...matched];
      const isBroad = dynamic || roots.some((root) => root.startsWith(DECISION));
      for (const root of isBroad ? [undefined] : roots) appendTo(readers, root, place);
    }
    return readers;
  });

  constructor(readonly host: FormulaHost) {}

  keptAs(part: NamedPart): Kept {
    const { model, reads } = this.host;
    const { keys, dynamic } = reads(part);
    const isQuery = (key: string): boolean =>
      key.startsWith(DECISION) && !!model.decisions[key.slice(DECISION.length)]?.params;
    return { place: this.#places().get(part) as number, readsQuery: !!dynamic || [...keys].some(isQuery) };
  }

  get reserved(): number {
    return Math.min(this.#places().size, MAX_PLACES_RESERVED);
  }

  /** Whether a decision can be worked out in its reader's frame, like a formula, which is much the quicker way. */
  isPlainDecision(name: string): boolean {
    const { branches, params, fallback, mode } = this.host.model.decisions[name];
    const { patterns, custom, keys, dynamic } = this.host.reads(branches);
    const readsDecision = dynamic || [...keys].some((key) => key.startsWith(DECISION));
    const binds = branches.some(({ children, when }) => children || !isNameless(when));
    return !(params || patterns || custom || readsDecision || binds) && mode === "first" && fallback.kind === "literal";
  }

  decision(name: string): Evaluate {
    return this.#once(this.host.model.decisions[name].branches, () => this.host.decision(name));
  }

  /** Drops the results that a change to a key of a session has made stale. */
  forget({ results }: Context, key: string): void {
    if (!results.length) return;
    for (const root of [key, undefined])
      for (const place of this.#readers().get(root) ?? []) results[place] = undefined;
  }

  /** The term of a named formula, which finds its arguments in the first locals. */
  body(name: string): Evaluate {
    const { term } = this.host.model.formulas[name];
    return obtain(this.#bodies, term, () => this.host.term(term));
  }

  result(name: string): Evaluate {
    return this.#once(this.host.model.formulas[name].term, () => this.body(name));
  }

  condition(name: string): Evaluate {
    const test = this.host.model.conditions[name];
    return this.#once(test, () => {
      if (test.kind !== "formula") return this.host.hasMatch(name);
      const evaluate = this.host.term(test.term);
      return (frame) => truthOf(withParams(evaluate, frame, NO_PARAMS));
    });
  }

  #once(part: NamedPart, compile: () => Evaluate): Evaluate {
    return obtain(this.#results, part, () => {
      const { place, readsQuery } = this.keptAs(part);
      const evaluate = compile();
      return (frame) => {
        const context = frame.context as Context;
        if (readsQuery && frame.params) {
          spend(context, 1);
          return evaluate(frame);
        }
        let value = context.results[place];
        if (value === undefined) context.results[place] = value = evaluate(frame);
        return value;
      };
    });
  }
}
