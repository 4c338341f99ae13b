import type { Machine, State } from "../model/document.js";
import type { MachineModel, StateModel, TransitionModel } from "../model/model.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import { checkActions } from "./actions.js";
import type { Checker } from "./checker.js";
import { checkSpan } from "./collections.js";
import { checkCondition } from "./conditions.js";
import { lowerMachine } from "./lower-machine.js";
import { checkMemberSteps } from "./paths.js";
import { consumedBy } from "./rules.js";
import { Scope } from "./scope.js";

function checkMachine(name: string, machine: Machine, checker: Checker): MachineModel {
  const at = under("/machines", name);
  const scope = new Scope(checker, "rule", name, at);
  const start = checker.writes.length;
  const consumed: string[] = [];
  const states: StateModel[] = [];
  const targets: [path: string, at: string][] = [];
  // The lowered rules bind the job in hand, then the instance, and then the event.
  scope.bind({ name: "" }, at);
  scope.bind({ name: "instance" }, at);

  function checkTransition({ when, to, then }: NonNullable<State["on"]>[number], here: string): TransitionModel {
    if (to !== undefined) targets.push([to, `${here}/to`]);
    const test = checkCondition(when ?? true, `${here}/when`, scope);
    consumed.push(...consumedBy(scope.bindings, checker));
    return { at: here, when: test, names: scope.names, to, actions: checkActions(then, `${here}/then`, scope) };
  }

  /** Checks the states inside a machine or a state, and gives the path of the one that it starts in. */
  function checkChildren({ initial, states: children = {} }: State, prefix: string, here: string): string | undefined {
    if (initial === undefined && Object.keys(children).length)
      checker.report("schema", here, 'A state with "states" needs "initial".');
    if (initial !== undefined && !Object.hasOwn(children, initial)) {
      checker.unknown("unknown-name", `${here}/initial`, "state", initial, () => Object.keys(children));
    }
    for (const [key, state] of Object.entries(children)) {
      const { entry, on = [], after } = state;
      const place = under(`${here}/states`, key);
      if (!key || key.includes("."))
        checker.report("bad-value", place, "The name of a state cannot be empty or have a dot.");
      const model: StateModel = {
        at: place,
        path: prefix + key,
        entry: scope.rule(() => checkActions(entry, `${place}/entry`, scope)),
        on: on.map((transition, index) =>
          scope.rule(() => {
            scope.bind({ name: "event" }, place);
            return checkTransition(transition, `${place}/on/${index}`);
          }),
        ),
        after: after && {
          ...scope.rule(() => checkTransition(after, `${place}/after`)),
          wait: checkSpan(after.wait, `${place}/after/wait`, checker),
        },
      };
      states.push(model);
      model.initial = checkChildren(state, `${model.path}.`, place);
    }
    return initial === undefined ? initial : prefix + initial;
  }

  const initial = checkChildren(machine, "", at) as string;
  const paths = new Set(states.map(({ path }) => path));
  for (const [to, here] of targets)
    if (!paths.has(to)) checker.unknown("unknown-name", here, "state", to, () => [...paths]);
  if (!name || name[0] === "$")
    checker.report("bad-value", at, "The name of a machine cannot be empty or start with $.");
  else if (Object.hasOwn(checker.document.collections ?? {}, name)) {
    checker.report("duplicate-name", at, `${quote(name)} is also the name of a collection.`);
  }
  checker.writes.push({ verb: "change", key: machine.events, at: `${at}/events` });
  const key = machine.key === undefined ? undefined : checkMemberSteps(machine.key, `${at}/key`, checker);
  const writes = [name, ...new Set([...checker.writes.slice(start).map((write) => write.key), ...consumed])];
  return { name, at, events: machine.events, key, initial, states, writes };
}

/** Checks the machines, and adds the rules that run them after the document's own. */
export function checkMachines(checker: Checker): void {
  const { model, diagnostics, document } = checker;
  for (const [name, written] of Object.entries(document.machines ?? {})) {
    const faults = diagnostics.length;
    const machine = checkMachine(name, written, checker);
    model.machines.push(machine);
    model.collections[name] = { machine: true, key: ["key"] };
    if (diagnostics.length === faults) lowerMachine(machine, model);
  }
}
