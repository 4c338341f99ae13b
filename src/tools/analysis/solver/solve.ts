// Decides propositions about linear sums of reals and integers: clauses for their structure, the simplex method for
// the sums, and branching where an integer has come out as a fraction.

import { compareExact, type Exact, toNumber } from "../../../language/values/fraction.js";
import { obtain } from "../../../language/values/maps.js";
import { Assignment, simplestValue } from "./assignment.js";
import type { Budget } from "./budget.js";
import { Clauses, type Theory } from "./clauses.js";
import { floorOf, isWhole, minus, over, plus, signOf, times } from "./exact.js";
import type { Family, Proposition, Variable } from "./linear.js";
import { type Atom, type Propositions, satisfies } from "./propositions.js";
import { nextSeed } from "./seeds.js";
import { type Column, comparePoints, type Point, Simplex } from "./simplex.js";

/** What setting up one node costs, in steps of the search. */
const NODE_COST = 12;
const SMALL_SUM = 4;
/** How many others of its family a variable is related to. */
const MAX_RELATED = 32;

/** The greatest whole number that is not above a point. */
function floorOfPoint([standard, tiny]: Point): Exact {
  return isWhole(standard) && signOf(tiny) < 0 ? minus(standard, 1) : floorOf(standard);
}

class Search implements Theory {
  readonly #clauses: Clauses;
  readonly #simplex: Simplex;
  readonly #literals = new Map<Proposition, number>();
  readonly #literalOfAtom = new Map<Atom, number>();
  /** By the variable of the clauses. */
  readonly #meanings: (Atom | undefined)[] = [];
  readonly #atoms = new Map<Variable, Atom[]>();
  /** Only variables that are in a sum have a column. For the rest, the order of their atoms says all. */
  readonly #columns = new Map<Variable, Column>();
  readonly #required: Proposition[] = [];
  readonly #undefinedGates: Proposition[] = [];
  /** For the atoms of the latest branch, the value to try first. */
  #wishes = new Map<number, boolean>();
  #branches = 0;
  #patience = 20;
  #isAtRandom = false;
  #seed = 1;

  constructor(
    readonly propositions: Propositions,
    readonly budget: Budget,
    readonly grid: number | undefined,
  ) {
    this.#clauses = new Clauses(this, budget);
    this.#simplex = new Simplex(budget);
  }

  #literalOf(proposition: Proposition): number {
    if (proposition < 0) return this.#literalOf(-proposition) ^ 1;
    let literal = this.#literals.get(proposition);
    if (literal !== undefined) return literal;
    const node = this.propositions.nodes[proposition];
    this.budget.spend(NODE_COST);
    // Atoms are decided first, each as its variable's present value has it, which keeps a solution plain.
    literal = this.#clauses.variable(Array.isArray(node) ? 0 : 1e-3);
    this.#literals.set(proposition, literal);
    if (Array.isArray(node)) this.#undefinedGates.push(proposition);
    else {
      this.#meanings[literal >> 1] = node;
      this.#literalOfAtom.set(node, literal);
      this.#mention(node.variable).push(node);
    }
    return literal;
  }

  #mention(variable: Variable): Atom[] {
    let atoms = this.#atoms.get(variable);
    if (atoms) return atoms;
    atoms = [];
    this.#atoms.set(variable, atoms);
    if (variable.axiom) this.#required.push(variable.axiom);
    for (const source of variable.sources ?? []) this.#literalOf(source);
    if (variable.terms) {
      const row = new Map<Column, Exact>();
      for (const [part, factor] of variable.terms) {
        this.#mention(part);
        row.set(
          obtain(this.#columns, part, () => this.#simplex.column(part.usual)),
          factor,
        );
      }
      this.#columns.set(variable, this.#simplex.sum(row));
    }
    return atoms;
  }

  /** Turns all that is required into clauses. It works from lists, since a chain of rules is deeper than the stack. */
  #translate(): void {
    const { nodes } = this.propositions;
    const done = new Set<Proposition>();
    while (this.#required.length || this.#undefinedGates.length) {
      const gate = this.#undefinedGates.pop();
      if (gate) {
        const whole = this.#literalOf(gate);
        const parts = (nodes[gate] as Proposition[]).map((part) => this.#literalOf(part));
        this.budget.spend(parts.length);
        for (const part of parts) this.#clauses.add([whole ^ 1, part]);
        this.#clauses.add([whole, ...parts.map((part) => part ^ 1)]);
        continue;
      }
      const required = this.#required.pop() as Proposition;
      if (done.size === done.add(required).size) continue;
      const node = nodes[Math.abs(required)];
      if (!Array.isArray(node)) this.#clauses.add([this.#literalOf(required)]);
      else if (required < 0) this.#clauses.add(node.map((part) => this.#literalOf(-part)));
      else for (const part of node) this.#required.push(part);
    }
  }

  run(question: Proposition): Assignment | null {
    this.#required.push(question);
    this.#translate();
    const families = new Map<Family, Variable[]>();
    for (const variable of this.#atoms.keys()) {
      const { family } = variable;
      if (!family) continue;
      const earlier = obtain(families, family, () => []);
      for (const other of earlier.slice(-MAX_RELATED)) this.#required.push(family.relation(variable, other));
      earlier.push(variable);
    }
    this.#translate();
    const literalOf = (atom: Atom): number => this.#literalOfAtom.get(atom) as number;
    for (const atoms of this.#atoms.values()) {
      atoms.sort((a, b) => compareExact(a.bound, b.bound) || +b.isStrict - +a.isStrict);
      for (let index = 1; index < atoms.length; index++)
        this.#clauses.add([literalOf(atoms[index - 1]) ^ 1, literalOf(atoms[index])]);
    }
    if (!this.#clauses.solve()) return null;
    const solution = this.#simplex.solution();
    const values = new Map<Variable, Exact>();
    const settle = (variable: Variable): Exact => {
      const [column, atoms] = [this.#columns.get(variable), this.#atoms.get(variable) as Atom[]];
      if (column) return solution(column);
      const failing = atoms.filter((atom) => !this.#clauses.holds(literalOf(atom))).length;
      return simplestValue(variable.usual, atoms[failing - 1], atoms[failing]);
    };
    return new Assignment(this.propositions, this.#atoms, (variable) =>
      obtain(values, variable, () => settle(variable)),
    );
  }

  assume(literal: number, time: number): number[] | undefined {
    const atom = this.#meanings[literal >> 1];
    const column = atom && this.#columns.get(atom.variable);
    if (!column) return undefined;
    const { variable, bound, isStrict } = atom;
    const holds = !(literal & 1);
    const beyond: Point = variable.isInteger ? [plus(bound, 1), 0] : [bound, isStrict ? 0 : 1];
    return this.#simplex.restrict(
      column,
      holds,
      { point: holds ? [bound, isStrict ? -1 : 0] : beyond, reason: literal },
      time,
    );
  }

  check(): number[] | undefined {
    return this.#simplex.check();
  }

  backtrack(time: number): void {
    this.#simplex.backtrack(time);
  }

  #random(): number {
    this.#seed = nextSeed(this.#seed);
    return this.#seed / 2 ** 32;
  }

  suggests(variable: number): boolean | undefined {
    const atom = this.#meanings[variable];
    if (!atom) return undefined;
    if (this.#wishes.has(variable)) return this.#wishes.get(variable);
    const column = this.#columns.get(atom.variable);
    if (!column) return satisfies(atom.variable.usual, atom);
    if (this.#isAtRandom) return this.#random() < 0.5;
    // The simplex method leaves values on their bounds. Keeping them there would make equalities that nothing asks for.
    if (!atom.variable.isInteger && !comparePoints(column.value, [atom.bound, 0])) return atom.isStrict;
    return comparePoints(column.value, [atom.bound, atom.isStrict ? -1 : 0]) <= 0;
  }

  /**
   * A bound alone lets values drift along a strip without end. So a sum near zero goes first, as the difference of two
   * versions is. Otherwise the earliest variable, on which later ones depend, is tried at one whole value.
   */
  #branch(fractions: [Variable, Column][]): void {
    const sizeOf = ([, { value }]: [Variable, Column]): number => Math.abs(toNumber(value[0]) as number);
    const small = fractions.find((each) => each[0].terms && sizeOf(each) < SMALL_SUM);
    const [variable, { value }] =
      small ?? fractions.filter(([{ terms, isImplied }]) => !terms && !isImplied).sort(([a], [b]) => a.id - b.id)[0];
    const floor = floorOfPoint(value);
    const whole = comparePoints(value, [plus(floor, 0.5), 0]) < 0 ? floor : plus(floor, 1);
    const variableOf = (bound: Exact): number => this.#literalOf(this.propositions.bounded(variable, bound)) >> 1;
    this.#wishes = new Map([
      [variableOf(whole), true],
      [variableOf(minus(whole, 1)), false],
    ]);
  }

  extend(): number[] | "restart" | undefined {
    const { propositions, grid } = this;
    const columns = [...this.#columns];
    this.budget.spend(4 * columns.length);
    const isOff = ([standard, tiny]: Point, scale: number): boolean => tiny !== 0 || !isWhole(times(standard, scale));
    const fractions = columns.filter(([{ isInteger }, { value }]) => isInteger && isOff(value, 1));
    this.#isAtRandom = false;
    if (fractions.some(([{ terms, isImplied }]) => !terms && !isImplied)) {
      // Some choices leave no integer solution, which branching would never show. So it starts again from others.
      this.#isAtRandom = ++this.#branches > this.#patience;
      if (!this.#isAtRandom) return void this.#branch(fractions);
      [this.#branches, this.#patience] = [0, this.#patience * 1.2];
      return "restart";
    }
    const stray = grid && columns.find(([{ isGiven }, { value }]) => isGiven && isOff(value, grid));
    if (!stray) return undefined;
    const [variable, { value }] = stray;
    const floor = floorOfPoint([times(value[0], grid), value[1]]);
    const sides = [
      propositions.bounded(variable, over(floor, grid)),
      -propositions.bounded(variable, over(plus(floor, 1), grid), true),
    ];
    return sides.map((side) => this.#literalOf(side));
  }
}

/**
 * Values that satisfy a question and the axioms of its variables, or null if there are none. Throws OutOfReach when the
 * budget is spent. With a `grid`, given numbers in sums must be whole when multiplied by it, so null proves nothing.
 */
export function solve(
  propositions: Propositions,
  question: Proposition,
  budget: Budget,
  grid?: number,
): Assignment | null {
  return new Search(propositions, budget, grid).run(question);
}
