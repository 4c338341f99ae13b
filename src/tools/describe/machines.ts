import type { MachineModel, StateModel, TransitionModel } from "../../language/model/model.js";

// The tools speak of a machine as it was written, and never of the rules and collections that it was lowered to.

/** A transition with the state that it is written in. Only a time-out has a `wait`. */
export interface Move extends TransitionModel {
  from: StateModel;
  wait?: number;
}

/** The slot of a transition's event, after those of the job and the instance. */
export const EVENT = 2;
/** What the slots of a transition hold before its own names. */
export const TRANSITION_NAMES = ["job", "instance", "event"];

export function movesFrom(from: StateModel): Move[] {
  return [...from.on, ...(from.after ? [from.after] : [])].map((transition) => ({ ...transition, from }));
}

export function movesOf({ states }: MachineModel): Move[] {
  return states.flatMap(movesFrom);
}

/** The path of the state around this one, which is empty at the top. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("."), 0));
}

/** Makes the function that lists the states which an instance is in after going to a state, innermost first. */
export function statesAfter({ states }: MachineModel): (target: string) => StateModel[] {
  const byPath = new Map(states.map((state) => [state.path, state]));
  return (target) => {
    let leaf = byPath.get(target) as StateModel;
    while (leaf.initial !== undefined) leaf = byPath.get(leaf.initial) as StateModel;
    const active: StateModel[] = [];
    for (let { path } = leaf; path; path = parentOf(path)) active.push(byPath.get(path) as StateModel);
    return active;
  };
}
