import {
  compareExact,
  type Exact,
  fromTerms,
  lowestTerms,
  negate,
  termsOf,
} from "../../../language/values/fraction.js";
import { obtain } from "../../../language/values/maps.js";
import { ceilingOf, checked, floorOf, keyOfExact, minus, over, signOf, times } from "./exact.js";
import {
  constant,
  difference,
  keyOfLinear,
  type Linear,
  type Proposition,
  type Summand,
  scaled,
  type Variable,
} from "./linear.js";

export const TRUE: Proposition = 1;
export const FALSE: Proposition = -1;

/** That a variable is at most a bound, or below it. For an integer it is never strict. */
export interface Atom {
  variable: Variable;
  bound: Exact;
  isStrict: boolean;
}

/** An atom, or the parts of a conjunction. */
export type Node = Atom | Proposition[];

export function satisfies(value: Exact, { bound, isStrict }: Atom): boolean {
  return isStrict ? compareExact(value, bound) < 0 : compareExact(value, bound) <= 0;
}

/** Longer conjunctions are not copied into those that they are part of. */
const MAX_FLATTENED = 12;

/** The factor that gives sums which are multiples of each other one form, with whole factors if all are integers. */
function normalizer(terms: readonly Summand[]): Exact {
  const first = over(1, terms[0][1]);
  if (terms.length === 1 || !terms.every(([{ isInteger }]) => isInteger)) return first;
  let multiple = 1n;
  for (const [, factor] of terms) {
    const [numerator, denominator] = termsOf(times(factor, first));
    multiple *= lowestTerms([numerator * multiple, denominator])[1];
  }
  return times(first, checked(fromTerms([multiple, 1n])));
}

/** Makes variables, and propositions about linear sums of them. Equal propositions are made once. */
export class Propositions {
  /** Node 1 is the empty conjunction. */
  readonly nodes: Node[] = [[], []];
  readonly #places = new Map<string, Proposition>();
  readonly #sums = new Map<string, Variable>();
  #variables = 0;

  variable(isInteger: boolean, usual = 0): Variable {
    return { id: ++this.#variables, isInteger, usual };
  }

  #node(key: string, node: Node): Proposition {
    let place = this.#places.get(key);
    if (place === undefined) {
      place = this.nodes.push(node) - 1;
      this.#places.set(key, place);
    }
    return place;
  }

  all(parts: readonly Proposition[]): Proposition {
    if (parts.length === 1) return parts[0];
    const found = new Set<Proposition>();
    for (const part of parts) {
      const node = part > 0 && this.nodes[part];
      for (const each of Array.isArray(node) && node.length <= MAX_FLATTENED ? node : [part]) {
        if (each === FALSE || found.has(-each)) return FALSE;
        found.add(each);
      }
    }
    const sorted = [...found].sort((a, b) => a - b);
    return sorted.length > 1 ? this.#node(sorted.join(), sorted) : (sorted[0] ?? TRUE);
  }

  some(parts: readonly Proposition[]): Proposition {
    return -this.all(parts.map((part) => -part));
  }

  and(a: Proposition, b: Proposition): Proposition {
    return a === TRUE ? b : b === TRUE ? a : this.all([a, b]);
  }

  or(a: Proposition, b: Proposition): Proposition {
    return -this.and(-a, -b);
  }

  implies(a: Proposition, b: Proposition): Proposition {
    return this.or(-a, b);
  }

  either(test: Proposition, then: Proposition, otherwise: Proposition): Proposition {
    return then === otherwise ? then : this.or(this.and(test, then), this.and(-test, otherwise));
  }

  /** A sum with variables, as `(variable - offset) / factor`. */
  standardized(sum: Linear): { variable: Variable; factor: Exact; offset: Exact } {
    const factor = normalizer(sum.terms);
    const offset = negate(times(sum.constant, factor));
    if (sum.terms.length === 1) return { variable: sum.terms[0][0], factor, offset };
    const { terms } = scaled(sum, factor);
    const make = (): Variable => ({ ...this.variable(terms.every(([{ isInteger }]) => isInteger)), terms });
    return { variable: obtain(this.#sums, keyOfLinear({ terms, constant: 0 }), make), factor, offset };
  }

  bounded(variable: Variable, limit: Exact, isStrict = false): Proposition {
    const atom = variable.isInteger
      ? { variable, bound: isStrict ? minus(ceilingOf(limit), 1) : floorOf(limit), isStrict: false }
      : { variable, bound: limit, isStrict };
    return this.#node(`${variable.id}${atom.isStrict ? "<" : "≤"}${keyOfExact(atom.bound)}`, atom);
  }

  atMost(a: Linear, b: Linear, isStrict = false): Proposition {
    const sum = difference(a, b);
    if (!sum.terms.length) return signOf(sum.constant) < (isStrict ? 0 : 1) ? TRUE : FALSE;
    const { variable, factor, offset } = this.standardized(sum);
    return signOf(factor) > 0 ? this.bounded(variable, offset, isStrict) : -this.bounded(variable, offset, !isStrict);
  }

  below(a: Linear, b: Linear): Proposition {
    return this.atMost(a, b, true);
  }

  equal(a: Linear, b: Linear): Proposition {
    return this.and(this.atMost(a, b), this.atMost(b, a));
  }

  /** Both ends are included. */
  between(sum: Linear, low: Exact, high: Exact = low): Proposition {
    return this.and(this.atMost(constant(low), sum), this.atMost(sum, constant(high)));
  }
}
