// Most questions about a large table only narrow the ranges of a few variables. Setting up the solver would cost many
// times what they do, so they are first tried by cases.
import { type Range, rangeOf } from "./boxes.js";
import type { Proposition, Variable } from "./linear.js";
import type { Atom, Propositions } from "./propositions.js";

const MAX_STEPS = 3000;
const MAX_DEPTH = 200;
const EVERYTHING: Range = { low: -Infinity, high: Infinity };

/** Disjunctions that are still to be satisfied, each as the conjunction that it denies. */
type Open = { denied: Proposition[]; rest: Open } | undefined;

class Narrowing {
  readonly ranges = new Map<Variable, Range>();
  readonly #undo: [Variable, Range | undefined][] = [];
  #open: Open;
  steps = 0;

  constructor(readonly propositions: Propositions) {}

  #narrow(atom: Atom, proposition: Proposition): boolean {
    const { variable } = atom;
    const [known, own] = [this.ranges.get(variable), rangeOf(atom, proposition)];
    const { low, high } = known ?? EVERYTHING;
    if (own.low > high || own.high < low) return false;
    if (known && own.low <= low && own.high >= high) return true;
    this.#undo.push([variable, known]);
    this.ranges.set(variable, known ? { low: Math.max(low, own.low), high: Math.min(high, own.high) } : own);
    return !!known || !variable.axiom || this.assume(variable.axiom);
  }

  assume(proposition: Proposition): boolean {
    const node = this.propositions.nodes[Math.abs(proposition)];
    if (++this.steps > MAX_STEPS) return true;
    if (!Array.isArray(node)) return this.#narrow(node, proposition);
    if (proposition < 0) this.#open = { denied: node, rest: this.#open };
    else for (const part of node) if (!this.assume(part)) return false;
    return true;
  }

  #isRuledOut(proposition: Proposition): boolean {
    const node = this.propositions.nodes[Math.abs(proposition)];
    if (Array.isArray(node)) return false;
    const [{ low, high }, own] = [this.ranges.get(node.variable) ?? EVERYTHING, rangeOf(node, proposition)];
    return own.low > high || own.high < low;
  }

  /** False only if no case is left. It also gives true when it runs out of steps. */
  satisfy(depth = 0): boolean {
    while (this.#open?.denied.some((part) => this.#isRuledOut(part))) this.#open = this.#open.rest;
    if (depth > MAX_DEPTH) this.steps = Infinity;
    if (!this.#open || this.steps > MAX_STEPS) return true;
    const { denied, rest } = this.#open;
    this.#open = rest;
    for (const part of denied) {
      const [mark, open] = [this.#undo.length, this.#open];
      if (this.assume(-part) && this.satisfy(depth + 1)) return true;
      for (const [variable, range] of this.#undo.splice(mark).reverse()) {
        if (range) this.ranges.set(variable, range);
        else this.ranges.delete(variable);
      }
      this.#open = open;
      if (!this.assume(part)) return false;
    }
    return false;
  }
}

/**
 * Null if a question cannot hold, whatever ties its variables to each other. Otherwise ranges in which it holds if
 * nothing does, or undefined where there are too many cases.
 */
export function rangesFor(
  propositions: Propositions,
  question: Proposition,
): ReadonlyMap<Variable, Range> | null | undefined {
  const narrowing = new Narrowing(propositions);
  if (!narrowing.assume(question) || !narrowing.satisfy()) return null;
  return narrowing.steps > MAX_STEPS ? undefined : narrowing.ranges;
}
