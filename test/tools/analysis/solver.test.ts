import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { init, killThreads } from "z3-solver";
import { Budget, withinReach } from "../../../src/tools/analysis/solver/budget.js";
import { constant, scaled, single, sumOf } from "../../../src/tools/analysis/solver/linear.js";
import { Propositions } from "../../../src/tools/analysis/solver/propositions.js";
import { solve } from "../../../src/tools/analysis/solver/solve.js";
import { built } from "../../arbitraries/dice.js";
import { runs } from "../../support/runs.js";

const { Z3, em } = await init();
afterAll(() => killThreads(em));

const SORTS = ["Int", "Int", "Real", "Real"];

function proposition(dice, depth) {
  const summand = (each) => [each.below(SORTS.length), each.pick([1, -1, 2, -3, 0.5])];
  const parts = (each) => each.list(2, 3, (inner) => proposition(inner, depth - 1));
  return dice.oneOf(
    [2, (each) => [each.pick(["<", "<=", "="]), each.list(1, 3, summand), each.below(13) / 2 - 3]],
    [depth && 2, (each) => ["and", ...parts(each)]],
    [depth && 1, (each) => ["or", ...parts(each)]],
    [depth && 1, (each) => ["not", proposition(each, depth - 1)]],
  );
}

const questions = built((dice) => ["and", ...dice.list(2, 7, (each) => proposition(each, 2))]);

function smt([kind, ...parts]) {
  if (/^\w/.test(kind)) return `(${kind} ${parts.map(smt).join(" ")})`;
  const number = (value) => (value < 0 ? `(- ${(-value).toFixed(1)})` : value.toFixed(1));
  const real = (index) => (SORTS[index] === "Int" ? `(to_real v${index})` : `v${index}`);
  return `(${kind} (+ 0.0 ${parts[0].map(([index, factor]) => `(* ${number(factor)} ${real(index)})`).join(" ")}) ${number(parts[1])})`;
}

function ours(question) {
  const propositions = new Propositions();
  const variables = SORTS.map((sort) => propositions.variable(sort === "Int"));
  function make([kind, ...parts]) {
    if (kind === "not") return -make(parts[0]);
    if (/^\w/.test(kind)) return propositions[kind === "and" ? "all" : "some"](parts.map(make));
    const sum = parts[0].map(([index, factor]) => scaled(single(variables[index]), factor)).reduce(sumOf);
    return propositions[{ "<": "below", "<=": "atMost", "=": "equal" }[kind]](sum, constant(parts[1]));
  }
  const root = make(question);
  const found = withinReach(() => solve(propositions, root, new Budget(200_000)));
  if (found) {
    expect(found.holds(root), JSON.stringify(variables.map((each) => found.of(each)))).toBe(true);
    for (const variable of variables.slice(0, 2)) expect(Number.isInteger(found.of(variable))).toBe(true);
  }
  return found === undefined ? "unknown" : found ? "sat" : "unsat";
}

test("the solver agrees with Z3 on reals and integers", { timeout: 600_000 }, async () => {
  const context = Z3.mk_context(Z3.mk_config());
  const declarations = SORTS.map((sort, index) => `(declare-const v${index} ${sort})`).join("");
  const seen = { sat: 0, unsat: 0, unknown: 0 };
  const property = fc.asyncProperty(questions, async (question) => {
    const answer = ours(question);
    seen[answer]++;
    if (answer === "unknown") return;
    const solver = Z3.mk_simple_solver(context);
    Z3.solver_inc_ref(context, solver);
    Z3.solver_from_string(context, solver, `${declarations} (assert ${smt(question)})`);
    expect(answer).toBe(["unsat", "unknown", "sat"][(await Z3.solver_check(context, solver)) + 1]);
    Z3.solver_dec_ref(context, solver);
  });
  const options = runs(400);
  await fc.assert(property, options);
  expect(Math.min(seen.sat, seen.unsat)).toBeGreaterThan(options.numRuns / 5);
  expect(seen.unknown).toBeLessThan(options.numRuns / 100);
});
