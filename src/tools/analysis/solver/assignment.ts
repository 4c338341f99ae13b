import { compareExact, type Exact } from "../../../language/values/fraction.js";
import { obtain } from "../../../language/values/maps.js";
import { ceilingOf, floorOf, minus, over, plus, times } from "./exact.js";
import type { Linear, Proposition, Variable } from "./linear.js";
import { type Atom, type Propositions, satisfies } from "./propositions.js";

/** Values that satisfy a question. A variable that it does not mention has its usual value. */
export class Assignment {
  readonly #answers = new Map<Proposition, boolean>();

  constructor(
    readonly propositions: Propositions,
    /** The variables that the question mentions, each with its atoms in rising order. */
    readonly atoms: ReadonlyMap<Variable, readonly Atom[]>,
    readonly settle: (variable: Variable) => Exact,
  ) {}

  of(variable: Variable): Exact {
    if (variable.terms) return this.sum({ terms: variable.terms, constant: 0 });
    return this.atoms.has(variable) ? this.settle(variable) : variable.usual;
  }

  sum({ terms, constant }: Linear): Exact {
    return terms.reduce((total, [variable, factor]) => plus(total, times(this.of(variable), factor)), constant);
  }

  holds(proposition: Proposition): boolean {
    if (proposition < 0) return !this.holds(-proposition);
    const node = this.propositions.nodes[proposition];
    return obtain(this.#answers, proposition, () =>
      Array.isArray(node) ? node.every((part) => this.holds(part)) : satisfies(this.of(node.variable), node),
    );
  }

  /** Makes the test of whether another value would answer all the atoms of a variable as its own does. */
  alike(variable: Variable): (value: Exact) => boolean {
    const [own, atoms] = [this.of(variable), this.atoms.get(variable) ?? []];
    return (value) => atoms.every((atom) => satisfies(value, atom) === satisfies(own, atom));
  }
}

/** The value nearest to the usual one, with few digits, that fails the first atom and satisfies the second. */
export function simplestValue(usual: number, fails: Atom | undefined, holds: Atom | undefined): Exact {
  const fits = (value: Exact): boolean => !(fails && satisfies(value, fails)) && (!holds || satisfies(value, holds));
  if (fits(usual)) return usual;
  const rises = !!fails && satisfies(usual, fails);
  const { bound } = (rises ? fails : holds) as Atom;
  if (fits(bound) && (typeof bound === "number" || (fails && holds && !compareExact(fails.bound, holds.bound))))
    return bound;
  for (let step: Exact = 1; ; step = over(step, 10)) {
    const steps = over(bound, step);
    const value = times(rises ? plus(floorOf(steps), 1) : minus(ceilingOf(steps), 1), step);
    if (fits(value)) return value;
  }
}
