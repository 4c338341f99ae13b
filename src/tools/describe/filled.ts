import type { ActionModel, MachineModel, Model } from "../../language/model/model.js";
import { ownRules } from "../../language/model/model.js";
import { EVENT, movesOf } from "./machines.js";

export const keyFilledBy = (action: ActionModel): string | undefined =>
  action.kind !== "emit" && "name" in action ? action.name : undefined;

function keysOf(actions: ActionModel[], writes: string[]): string[] {
  if (actions.some(({ kind }) => kind === "update")) return writes;
  return actions.flatMap((action) => keyFilledBy(action) ?? []);
}

/** A flowchart states its event again as it is, which adds nothing that the schema does not describe. */
function handsOn(action: ActionModel, { events }: MachineModel): boolean {
  const { value } = action;
  const isEvent = value.kind === "path" && value.root === EVENT && !value.steps.length;
  return isEvent && action.kind === "insert" && action.name === events;
}

/** The keys in which rules put values of their own. Taking facts away leaves the others as the schema has them. */
export function filledKeys(model: Model): Set<string> {
  const byRules = ownRules(model).flatMap(({ derives, actions = [], writes }) => [
    ...derives.map(({ collection }) => collection),
    ...keysOf(actions, writes),
  ]);
  const byMachines = model.machines.flatMap((machine) => {
    const actions = [
      ...machine.states.flatMap(({ entry }) => entry),
      ...movesOf(machine).flatMap((move) => move.actions),
    ];
    return [
      machine.name,
      ...keysOf(
        actions.filter((action) => !handsOn(action, machine)),
        machine.writes,
      ),
    ];
  });
  return new Set([...byRules, ...byMachines]);
}
