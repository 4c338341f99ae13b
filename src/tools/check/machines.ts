import type { MachineModel, StateModel } from "../../language/model/model.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import type { Prover } from "../analysis/prover.js";
import { movesFrom, parentOf, statesAfter, TRANSITION_NAMES } from "../describe/machines.js";
import { Shadows } from "./shadows.js";
import { warning } from "./warning.js";

/** Only the outermost of the states that nothing leads to. Every transition is taken to be possible. */
function* unreachableStates(machine: MachineModel): Iterable<Diagnostic> {
  const entered = statesAfter(machine);
  const reached = new Set(entered(machine.initial));
  // A Set's iterator visits what is added on the way.
  for (const state of reached) {
    for (const { to } of movesFrom(state)) for (const next of to === undefined ? [] : entered(to)) reached.add(next);
  }
  const paths = new Set(["", ...[...reached].map(({ path }) => path)]);
  for (const { path, at } of machine.states) {
    if (paths.has(path) || !paths.has(parentOf(path))) continue;
    const message = `No transition leads from the start of ${quote(machine.name)} to the state ${quote(path)}.`;
    yield warning("unreachable-state", at, message, 'Name it in the "to" of a transition, or remove it.');
  }
}

function* idleTransitions({ path, on }: StateModel, prover: Prover): Iterable<Diagnostic> {
  const conditions = on.map(({ when }) => prover.where([when], prover.scopeWith(TRANSITION_NAMES)));
  const shadows = new Shadows(prover, conditions);
  for (const [index, { at, when }] of on.entries()) {
    if (prover.isImpossible(conditions[index])) {
      const help = 'Look for tests that exclude each other; you may mean "any".';
      yield warning("never-holds", when.at, "This condition can never hold.", help);
    } else if (shadows.coverOf(conditions[index], index)) {
      const message = `This transition is never taken: whenever it applies, so does an earlier one of ${quote(path)}.`;
      yield warning("shadowed", at, message, "Move it up, narrow what comes before it, or remove it.");
    }
  }
}

/** States that are never entered, and transitions that are never taken. */
export function* lintMachines(prover: Prover): Iterable<Diagnostic> {
  for (const machine of prover.program.model.machines) {
    yield* unreachableStates(machine);
    for (const state of machine.states) yield* idleTransitions(state, prover);
  }
}
