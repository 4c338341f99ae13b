import {
  type ActionModel,
  type Expression,
  JOB,
  literal,
  type MachineModel,
  type Model,
  type Test,
  TIMEOUTS,
} from "../model/model.js";

/**
 * Adds a rule for each transition and each entry, and the two that put the machine on the agenda: for its time-outs,
 * and then for its events. session/machines.ts fires those two, and offers each to the transitions as a job.
 */
export function lowerMachine({ name, at, events, states, writes }: MachineModel, model: Model): void {
  const field = (key: string): Expression & { kind: "path" } => ({
    kind: "path",
    root: 0,
    steps: [key],
    text: key,
    at,
  });
  const match = (source: string, ...where: Test[]): Test => ({
    kind: "match",
    source,
    slot: 0,
    where,
    optional: false,
    at,
  });
  const is = (key: string, value: string): Test => ({
    kind: "compare",
    op: "eq",
    left: field(key),
    right: literal(value),
    custom: false,
    at,
  });
  const bind = (as: string, index: number): Test => ({ kind: "let", slot: index + 1, as, value: field(as), at });

  function addRule(place: string, names: string[], parts: Test[], actions: ActionModel[], written = [name]): void {
    model.rules.push({
      id: name,
      machine: name,
      at: place,
      enabled: true,
      when: { kind: "all", parts, at: place },
      names,
      derives: [],
      actions,
      priority: 0,
      newest: false,
      noLoop: false,
      writes: written,
    });
  }

  const jobFor = (place: string, ...names: string[]): Test[] => [match(JOB, is("at", place)), ...names.map(bind)];
  for (const { at, entry, on, after } of states) {
    if (entry.length) addRule(at, ["", "instance"], jobFor(at, "instance"), entry);
    if (after) addRule(after.at, after.names, jobFor(after.at, "instance"), after.actions);
    for (const { at, names, when, actions } of on)
      addRule(at, names, [...jobFor(at, "instance", "event"), when], actions);
  }
  addRule(at, ["event"], [match(TIMEOUTS, is("machine", name))], []);
  addRule(at, ["event"], [match(events)], [], writes);
  model.collections[TIMEOUTS] = { machine: true, key: [] };
}
