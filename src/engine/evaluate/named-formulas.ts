import { type Context, spend } from "../../language/model/functions/context.js";
import { truthOf } from "../../language/model/functions/values.js";
import type { Model, Term, Test } from "../../language/model/model.js";
import { DECISION, type Reader } from "../../language/model/reads.js";
import { appendTo, lazy, obtain } from "../../language/values/maps.js";
import { type Evaluate, type Holds, NO_PARAMS, withParams } from "./frame.js";

/** What the named formulas of a ruleset need of it. */
export interface FormulaHost {
  readonly model: Model;
  readonly reads: Reader;
  term(term: Term): Evaluate;
  /** Whether a named condition has a match, given no parameters. */
  hasMatch(name: string): Holds;
}

/** What formulas read by name: the term of a named formula, or a named condition. */
export type NamedPart = Term | Test;

/** Where a call keeps the result of a named part. */
export interface Kept {
  place: number;
  /** What it reads depends on the parameters of the query that asks, so it is kept only while there are none. */
  readsQuery: boolean;
}

/** Works out what formulas read by name, each at most once in a call, and only when it is read. */
export class NamedFormulas {
  readonly #bodies = new Map<Term, Evaluate>();
  readonly #results = new Map<NamedPart, Evaluate>();
  readonly #places = lazy(() => {
    const { formulas, conditions } = this.host.model;
    const parts = [...Object.values(formulas).map(({ term }) => term), ...Object.values(conditions)];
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
