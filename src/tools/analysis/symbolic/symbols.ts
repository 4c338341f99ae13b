import { compareExact } from "../../../language/values/fraction.js";
import { appendTo, obtain } from "../../../language/values/maps.js";
import type { Assignment } from "../solver/assignment.js";
import type { Budget } from "../solver/budget.js";
import { isDecimal } from "../solver/exact.js";
import {
  constant,
  isIntegral,
  keyOfLinear,
  type Linear,
  type Proposition,
  scaled,
  single,
  type Variable,
} from "../solver/linear.js";
import { FALSE, Propositions, TRUE } from "../solver/propositions.js";
import { amount, type Case, casesOf, type Shape, spellingOf, sumIn, typeOfShape, type Value } from "./values.js";

/** A fact that a solution has got wrong. It holds for every input of which `given` does. */
export interface Lemma {
  given: Proposition;
  follows: Proposition;
}

/** A solution of a question, which can also say what a value is in it. */
export interface Solution {
  assignment: Assignment;
  /** As formulas would see it. Undefined if it is one of endlessly many, and only a proof is wanted. */
  concrete(value: Value): unknown;
}

/** A number, where there is one. */
export interface Numeric {
  when: Proposition;
  sum: Linear;
}

export const hasFractions = ({ terms, constant }: Linear): boolean =>
  !isDecimal(constant) || terms.some(([{ isFraction }, factor]) => isFraction || !isDecimal(factor));

/** Makes symbolic values. Whatever is made twice is the same, so rulesets that share it share what they have in common. */
export class Symbols extends Propositions {
  /** For each variable that stands for more than its axioms say, what finds where a solution is wrong about it. */
  readonly checks = new Map<Variable, (solution: Solution) => Lemma[]>();
  /** The texts that have codes. Codes are even, so that there is always other text between two. */
  readonly texts: string[] = [];
  readonly #codes = new Map<string, number>();
  readonly #made = new Map<string, unknown>();
  readonly #ids = new Map<string, number>();
  readonly #keys = new WeakMap<object, string>();

  constructor(public budget: Budget) {
    super();
  }

  once<Made>(key: string, make: () => Made): Made {
    return obtain(this.#made, key, make) as Made;
  }

  /** A short name for a long key. */
  idOf(key: string): string {
    return `#${obtain(this.#ids, key, () => this.#ids.size)}`;
  }

  keyOfKnown(value: unknown): string {
    return typeof value === "object" && value !== null
      ? this.#remembered(value, () => spellingOf(value))
      : spellingOf(value);
  }

  #remembered(part: object, spell: () => string): string {
    const key = this.#keys.get(part) ?? this.idOf(spell());
    this.#keys.set(part, key);
    return key;
  }

  keyOfShape(shape: Shape): string {
    switch (shape.kind) {
      case "known":
        return this.keyOfKnown(shape.value);
      case "number":
        return `number ${keyOfLinear(shape.sum)}`;
      case "text":
        return `text ${shape.key}`;
      case "list":
        return `list ${shape.members.map(([when, member]) => when + this.keyOf(member))}`;
      case "record":
        return `record ${[...shape.fields].map(([key, field]) => JSON.stringify(key) + this.keyOf(field))}`;
      case "container":
        return `container ${shape.isArray} ${shape.of.key}`;
    }
  }

  /** Equal only for values that are always equal. */
  keyOf(value: Value): string {
    return this.#remembered(value, () => value.map(({ when, shape }) => `${when}?${this.keyOfShape(shape)}`).join(";"));
  }

  /** Undefined if nothing has named the text. */
  findCode(text: string): number | undefined {
    return this.#codes.get(text);
  }

  codeOf(text: string): Linear {
    return constant(obtain(this.#codes, text, () => 2 * this.texts.push(text)));
  }

  /** A proposition of which nothing is known. */
  flag(key: string): Proposition {
    return this.once(`flag ${key}`, () => -this.bounded(this.variable(true), 0));
  }

  /** Of a proposition that `flag` made. */
  variableOf(flag: Proposition): Variable {
    return (this.nodes[-flag] as { variable: Variable }).variable;
  }

  assume(variable: Variable, axiom: Proposition): void {
    variable.axiom = this.and(variable.axiom ?? TRUE, axiom);
  }

  /** Makes a variable one of a family. `relation` is given two members, each with what tells it from the rest. */
  join<Trait>(
    name: string,
    variable: Variable,
    trait: Trait,
    relation: (first: [Linear, Trait], second: [Linear, Trait]) => Proposition,
  ): void {
    const family = this.once(`family ${name}`, () => {
      const members = new Map<Variable, [Linear, Trait]>();
      const memberOf = (member: Variable): [Linear, Trait] => members.get(member) as [Linear, Trait];
      return { members, relation: (first: Variable, second: Variable) => relation(memberOf(first), memberOf(second)) };
    });
    family.members.set(variable, [single(variable), trait]);
    variable.family = family;
  }

  /** Notes that a variable is a function of a sum, and never falls as that rises. */
  rising(name: string, argument: Linear, result: Variable): void {
    this.join(name, result, argument, ([first, a], [second, b]) => {
      // Roundings in two versions of one formula have the same factors, though perhaps on other variables.
      const isAlike = a.terms.some(([variable, factor]) =>
        b.terms.some(([other, own]) => other === variable || !compareExact(factor, own)),
      );
      if (!isAlike) return TRUE;
      return this.and(
        this.implies(this.atMost(a, b), this.atMost(first, second)),
        this.implies(this.atMost(b, a), this.atMost(second, first)),
      );
    });
  }

  /** Propositions that mention all that a sum depends on. */
  sourcesOf({ terms }: Linear): Proposition[] {
    return terms.map(([variable]) => this.bounded(variable, variable.usual));
  }

  whenAny(cases: readonly { when: Proposition }[]): Proposition {
    return this.some(cases.map(({ when }) => when));
  }

  is(value: Value, truth: boolean): Proposition {
    return this.whenAny(value.filter(({ shape }) => shape.kind === "known" && shape.value === truth));
  }

  boolean(isTrue: Proposition, isFalse: Proposition = -isTrue): Value {
    const cases = [true, false].map(
      (value): Case => ({ when: value ? isTrue : isFalse, shape: { kind: "known", value } }),
    );
    return cases.filter(({ when }) => when !== FALSE);
  }

  /** The value where a proposition holds, and missing elsewhere. */
  only(where: Proposition, value: Value): Value {
    if (where === TRUE) return value;
    this.budget.spend(value.length);
    return value
      .map(({ when, shape }) => ({ when: this.and(where, when), shape }))
      .filter(({ when }) => when !== FALSE);
  }

  /** The sum of whichever case holds. They exclude each other. */
  choice(cases: readonly Numeric[]): Linear {
    const keys = cases.map(({ sum }) => keyOfLinear(sum));
    if (new Set(keys).size < 2) return cases[0]?.sum ?? constant(0);
    return this.once(`choice ${cases.map(({ when }, index) => `${when}?${keys[index]}`)}`, () => {
      // Knowing that it is whole in some unit lets bounds on it be rounded.
      const scale = [1, 100].find((each) => cases.every(({ sum }) => isIntegral(scaled(sum, each))));
      const variable = this.variable(!!scale);
      const chosen = scaled(single(variable), 1 / (scale ?? 1));
      variable.isImplied = true;
      variable.isFraction = cases.some(({ sum }) => hasFractions(sum));
      this.assume(variable, this.all(cases.map(({ when, sum }) => this.implies(when, this.equal(chosen, sum)))));
      return chosen;
    });
  }

  /** One sum where a proposition holds, and another elsewhere. */
  eitherSum(test: Proposition, then: Linear, otherwise: Linear): Linear {
    const cases = [
      { when: test, sum: then },
      { when: -test, sum: otherwise },
    ];
    return this.choice(cases.filter(({ when }) => when !== FALSE));
  }

  numeric(value: Value): Numeric {
    const cases = casesOf(value, "number").map(({ when, shape }) => ({ when, sum: sumIn(shape) }));
    return { when: this.whenAny(cases), sum: this.choice(cases) };
  }

  number({ when, sum }: Numeric): Value {
    return when === FALSE ? [] : [{ when, shape: amount(sum) }];
  }

  /** One value of cases that exclude each other. Equal cases become one, and so do all numbers unless all are known. */
  merged(cases: Value): Value {
    if (cases.length < 2) return cases;
    this.budget.spend(cases.length);
    const groups = new Map<string, Case[]>();
    for (const each of cases) if (each.when !== FALSE) appendTo(groups, this.keyOfShape(each.shape), each);
    const distinct = [...groups.values()].map((group) => ({ when: this.whenAny(group), shape: group[0].shape }));
    if (!distinct.some(({ shape }) => shape.kind === "number")) return distinct;
    return [...distinct.filter(({ shape }) => typeOfShape(shape) !== "number"), ...this.number(this.numeric(distinct))];
  }

  /** What a function gives for each case of a value. */
  map(value: Value, apply: (shape: Shape) => Value): Value {
    return this.merged(value.flatMap(({ when, shape }) => this.only(when, apply(shape))));
  }

  /** Where some case of a value passes a test. */
  where(value: Value, test: (shape: Shape) => Proposition): Proposition {
    this.budget.spend(value.length);
    return this.some(value.map(({ when, shape }) => this.and(when, test(shape))));
  }

  /** The value of the first rule whose condition holds. */
  first(rules: readonly Rule[], otherwise: Value): Value {
    const cases: Case[] = [];
    let none = TRUE;
    for (const [when, value] of rules) {
      for (const each of this.only(this.and(none, when), value)) cases.push(each);
      none = this.and(none, -when);
    }
    return this.merged([...cases, ...this.only(none, otherwise)]);
  }
}

export type Rule = readonly [when: Proposition, value: Value];
