import type { MachineModel, Model, Path, Test, TransitionModel } from "../../../language/model/model.js";
import { EVENT, statesAfter } from "../../describe/machines.js";
import type { Solver } from "./solver.js";
import type { Scope } from "./terms.js";

/** A transition, the conditions that would be tried before it, and the step that leads to its state. */
export interface Route {
  transition: TransitionModel;
  rivals: Test[];
  earlier?: Route;
}

/** Nobody reads an example that is longer than this. */
const MAX_EVENTS = 20;

/** A shortest way by events to each transition that has one. An input cannot wait, so time-outs lead nowhere. */
export function routesOf(machine: MachineModel): Route[] {
  const entered = statesAfter(machine);
  const routes = new Map<TransitionModel, Route>();
  const ways = new Map<string, [Route | undefined, number]>([[machine.initial, [undefined, 0]]]);
  for (const [target, [earlier, length]] of ways) {
    if (length >= MAX_EVENTS) break;
    const choices = entered(target).flatMap(({ on }) => on);
    for (const [index, transition] of choices.entries()) {
      if (routes.has(transition)) continue;
      const route = { transition, rivals: choices.slice(0, index).map(({ when }) => when), earlier };
      routes.set(transition, route);
      if (transition.to !== undefined && !ways.has(transition.to)) ways.set(transition.to, [route, length + 1]);
    }
  }
  return [...routes.values()];
}

/** The event before goes in the slot after the event. */
const EARLIER_EVENT = EVENT + 1;

/** An event must have the key of the one before it, to reach the same instance. */
function sameKey(steps: string[]): Test {
  const keyIn = (root: number): Path => ({ kind: "path", root, steps, text: "", at: "" });
  return { kind: "compare", op: "eq", left: keyIn(EVENT), right: keyIn(EARLIER_EVENT), custom: false, at: "" };
}

/** Adds the events that take one instance along a route. The last of them must also fail `unless`. */
export function travel(solver: Solver, model: Model, machine: MachineModel, route: Route, unless?: Test): boolean {
  let last: Scope["slots"][number];
  function take({ transition, rivals, earlier }: Route, alsoBarred: Test[] = []): boolean {
    if (earlier && !take(earlier)) return false;
    const before = last;
    last = { place: solver.draft.addMember(["input", machine.events]) };
    const scope: Scope = { model, slots: [undefined, undefined, last], depth: 0 };
    const barred = [...rivals, ...alsoBarred];
    if (before && machine.key) solver.prove([sameKey(machine.key)], { ...scope, slots: [...scope.slots, before] });
    return solver.prove([transition.when], scope, () => barred.every((when) => solver.block([when], scope)));
  }
  return take(route, unless && [unless]);
}
