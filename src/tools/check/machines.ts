import type { Program } from "../../engine/evaluate/program.js";
import type { MachineModel, StateModel } from "../../language/model/model.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import { movesFrom, parentOf, statesAfter } from "../describe/machines.js";
import { EarlierRules } from "./earlier.js";
import { Meanings } from "./meanings.js";
import { impossible } from "./prover.js";
import { coverOf } from "./reach.js";
import { warning } from "./warning.js";

const NAMES = ["job", "instance", "event"];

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

function* idleTransitions({ path, on }: StateModel, meanings: Meanings): Iterable<Diagnostic> {
  const earlier = new EarlierRules();
  for (const [index, { at, when, names }] of on.entries()) {
    const meaning = meanings.of([when], NAMES);
    if (impossible(meaning.holds)) {
      const help = 'Look for tests that exclude each other; you may mean "any".';
      yield warning("never-holds", when.at, "This condition can never hold.", help);
    } else if (coverOf(meaning, earlier.likelyToCover(meaning))) {
      const message = `This transition is never taken: whenever it applies, so does an earlier one of ${quote(path)}.`;
      yield warning("shadowed", at, message, "Move it up, narrow what comes before it, or remove it.");
    } else earlier.add({ branch: { id: `${index}`, at, enabled: true, when, names }, ...meaning });
  }
}

/** States that are never entered, and transitions that are never taken. */
export function* lintMachines(program: Program): Iterable<Diagnostic> {
  const meanings = new Meanings(program);
  for (const machine of program.model.machines) {
    yield* unreachableStates(machine);
    for (const state of machine.states) yield* idleTransitions(state, meanings);
  }
}
