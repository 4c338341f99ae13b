import type { Fields } from "../../language/values/json.js";
import type { Case } from "./answers.js";
import { Example } from "./example.js";
import { type Range, rangeOf } from "./solver/boxes.js";
import { Budget, withinReach } from "./solver/budget.js";
import type { Proposition, Variable } from "./solver/linear.js";
import { FALSE, TRUE } from "./solver/propositions.js";
import { rangesFor } from "./solver/ranges.js";
import { solve } from "./solver/solve.js";
import type { World } from "./symbolic/world.js";

/** `now` is the clock of the last solution that turned out to be no real case. */
export type Finding = { kind: "impossible" } | { kind: "found"; given: Case } | { kind: "unknown"; now?: number };

const MAX_ROUNDS = 24;
const STEPS_FOR_ROUND_VALUES = 300_000;
/** Whole amounts read best, and then cents. */
const GRIDS = [1, 100];

function caseOf(example: Example): Case {
  const { input, params } = example.world;
  const given = example.valueOf(params) as Fields;
  return {
    input: example.valueOf(input) as Fields,
    params: Object.keys(given).length ? given : undefined,
    now: example.now,
  };
}

/** The facts that a solution has got wrong or may have, each with the guess on which it rests. */
function lemmasFor(example: Example): { lemma: Proposition; given: Proposition }[] {
  const { world, assignment } = example;
  return [...assignment.atoms.keys()]
    .flatMap((variable) => world.checks.get(variable)?.(example) ?? [])
    .map(({ given, follows }) => ({ lemma: world.implies(given, follows), given }));
}

/** Whether nothing ties some variables to each other: no sum, no relation, and no function of one that has one value. */
function areIndependent(world: World, ranges: ReadonlyMap<Variable, Range>): boolean {
  const holdsIn = (proposition: Proposition): boolean => {
    const node = world.nodes[Math.abs(proposition)];
    if (Array.isArray(node)) return proposition > 0 ? node.every(holdsIn) : node.some((part) => holdsIn(-part));
    const [range, own] = [ranges.get(node.variable), rangeOf(node, proposition)];
    return !!range && range.low >= own.low && range.high <= own.high;
  };
  const isFixed = (source: Proposition): boolean => {
    const node = world.nodes[Math.abs(source)];
    const range = Array.isArray(node) ? undefined : ranges.get(node.variable);
    return !!range && range.high - range.low < Infinity;
  };
  const variables = [...ranges.keys()];
  for (const variable of variables) {
    const { terms, family, sources } = variable;
    if (terms || (world.checks.has(variable) && (!sources || sources.some(isFixed)))) return false;
    // Apart from sums, only tests have families, and tests that all fail break no relation.
    const isRelated = (other: Variable): boolean =>
      other !== variable && other.family === family && !holdsIn(family?.relation(variable, other) as Proposition);
    if (family && (ranges.get(variable) as Range).low > 0 && variables.some(isRelated)) return false;
  }
  return true;
}

/** False is a proof that no call makes a question hold. True is no proof of the contrary. */
export function mayHold(world: World, question: Proposition): boolean {
  const ranges = withinReach(() => rangesFor(world, question));
  if (ranges === null || (ranges && areIndependent(world, ranges))) return !!ranges;
  let known = question;
  const isRefuted = withinReach(() => {
    for (let round = 0; round < MAX_ROUNDS && known !== FALSE; round++) {
      const assignment = solve(world, known, world.budget);
      if (!assignment) return true;
      const broken = lemmasFor(new Example(world, assignment, true)).filter(({ lemma }) => !assignment.holds(lemma));
      if (!broken.length) return false;
      known = world.all([known, ...broken.map(({ lemma }) => lemma)]);
    }
    return known === FALSE;
  });
  return !isRefuted;
}

/**
 * Finds a call that makes a question hold, or proves that there is none. The solver knows only so much of what is not
 * linear, so `confirm` runs each case on the real engine, and what a wrong one shows is learnt for the next.
 */
export function settle(world: World, question: Proposition, confirm: (given: Case) => Case | undefined): Finding {
  const lemmas = new Set<Proposition>();
  let guesses = TRUE;
  let now: number | undefined;

  function rounder(known: Proposition): Case | undefined {
    for (const grid of GRIDS) {
      const assignment = withinReach(() => solve(world, known, new Budget(STEPS_FOR_ROUND_VALUES), grid));
      const given = assignment && confirm(caseOf(new Example(world, assignment)));
      if (given) return given;
    }
    return undefined;
  }

  const finding = withinReach((): Finding | undefined => {
    if (rangesFor(world, question) === null) return { kind: "impossible" };
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const known = world.all([question, ...lemmas, guesses]);
      const assignment = solve(world, known, world.budget);
      if (!assignment && guesses === TRUE) return { kind: "impossible" };
      if (!assignment) {
        guesses = TRUE;
        continue;
      }
      const example = new Example(world, assignment);
      const isRound = [...assignment.atoms.keys()].every(
        (variable) => !variable.isGiven || Number.isInteger(assignment.of(variable)),
      );
      const given = (!isRound && rounder(known)) || confirm(caseOf(example));
      if (given) return { kind: "found", given };
      now = example.now;
      const fresh = lemmasFor(example).filter(({ lemma }) => lemma !== TRUE && !lemmas.has(lemma));
      if (!fresh.length) return undefined;
      for (const { lemma, given } of fresh) {
        lemmas.add(lemma);
        if (world.and(guesses, given) !== FALSE) guesses = world.and(guesses, given);
      }
    }
    return undefined;
  });
  return finding ?? { kind: "unknown", now };
}
