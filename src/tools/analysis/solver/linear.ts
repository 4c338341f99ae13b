import { type Exact, negate } from "../../../language/values/fraction.js";
import { checked, isWhole, keyOfExact, plus, times } from "./exact.js";

/** The number of a node in a table of propositions, with a minus sign for its negation. */
export type Proposition = number;

export interface Variable {
  readonly id: number;
  readonly isInteger: boolean;
  /** It is whole wherever others are, so the solver need not see to that. */
  isImplied?: boolean;
  /** Its values may have no end of decimal places. */
  isFraction?: boolean;
  /** It is part of an input, where a round value reads best. */
  isGiven?: boolean;
  /** The value to prefer where nothing else matters. */
  usual: number;
  /** It only stands for this sum of others. */
  terms?: readonly Summand[];
  /** What always holds of it. A question that mentions it assumes this. */
  axiom?: Proposition;
  /** The uses of one function, which it is one of. */
  family?: Family;
  /** What it is a function of. A question that mentions it gives these values too. */
  sources?: Proposition[];
}

export interface Family {
  /** What always holds of two members. A question that mentions both assumes this. */
  relation(first: Variable, second: Variable): Proposition;
}

export type Summand = readonly [variable: Variable, factor: Exact];

/** A sum of multiples of variables, in the order of their ids, and a constant. */
export interface Linear {
  readonly terms: readonly Summand[];
  readonly constant: Exact;
}

export const constant = (value: Exact): Linear => ({ terms: [], constant: checked(value) });
export const single = (variable: Variable): Linear => ({ terms: [[variable, 1]], constant: 0 });
export const shifted = (sum: Linear, by: Exact): Linear => ({
  terms: sum.terms,
  constant: plus(sum.constant, checked(by)),
});

export function scaled(sum: Linear, by: Exact): Linear {
  if (checked(by) === 0) return constant(0);
  return {
    terms: sum.terms.map(([variable, factor]) => [variable, times(factor, by)]),
    constant: times(sum.constant, by),
  };
}

export function sumOf(a: Linear, b: Linear): Linear {
  if (!b.terms.length) return shifted(a, b.constant);
  const factors = new Map(a.terms);
  for (const [variable, factor] of b.terms) factors.set(variable, plus(factors.get(variable) ?? 0, factor));
  const terms = [...factors].filter(([, factor]) => factor !== 0).sort(([a], [b]) => a.id - b.id);
  return { terms, constant: plus(a.constant, b.constant) };
}

export function difference(a: Linear, b: Linear): Linear {
  return b.terms.length ? sumOf(a, scaled(b, -1)) : shifted(a, negate(b.constant));
}

export function isIntegral({ terms, constant }: Linear): boolean {
  return isWhole(constant) && terms.every(([variable, factor]) => variable.isInteger && isWhole(factor));
}

export function keyOfLinear({ terms, constant }: Linear): string {
  return terms.map(([{ id }, factor]) => `${keyOfExact(factor)}*${id}+`).join("") + keyOfExact(constant);
}
