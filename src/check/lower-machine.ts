import {
  type ActionModel,
  type Expression,
  literal,
  type MachineModel,
  type Model,
  type StateModel,
  type Test,
  type TransitionModel,
} from "../language/model.js";

// A machine works on one job at a time: a time-out that has come, or else the oldest event. The rules that finish
// a job come before those that take the next, and one of them always fires, so there are never two.

const JOB = 0;
const INSTANCE = 1;

/** Adds the ordinary rules, and the two hidden collections, that run a machine. */
export function lowerMachine(machine: MachineModel, model: Model): void {
  const { name, at } = machine;
  const jobs = `$${name}.job`;
  const timeouts = `$${name}.timeouts`;
  model.collections[jobs] = { machine: true };
  model.collections[timeouts] = { machine: true, key: [] };
  const states = new Map(machine.states.map((state) => [state.path, state]));
  const ids = new Set(model.rules.map(({ id }) => id));
  const writes = [...machine.writes, jobs, timeouts];

  const read = (root: number, ...steps: string[]): Expression & { kind: "path" } => ({
    kind: "path",
    root,
    steps,
    text: steps.join("."),
    at,
  });
  const list = (...items: Expression[]): Expression => ({ kind: "list", items });
  const record = (fields: Record<string, Expression>): Expression => ({
    kind: "record",
    keys: Object.keys(fields),
    items: Object.values(fields),
  });
  const is = (slot: number, field: string, value: string): Test => ({
    kind: "compare",
    op: "eq",
    left: read(slot, field),
    right: literal(value),
    custom: false,
    at,
  });
  const match = (source: string, slot: number, ...where: Test[]): Test => ({
    kind: "match",
    source,
    slot,
    where,
    optional: false,
    at,
  });
  const retract: ActionModel = { kind: "retract", slot: 0, value: literal(null) };
  const key = read(JOB, "key");
  // Keys are compared as JSON text, because a null key is an instance too, and would never join.
  const keyText = (slot: number): Expression => ({ kind: "template", items: [list(read(slot, "key"))] });
  const sameKey: Test = {
    kind: "logic",
    logic: { kind: "operation", name: "===", args: [keyText(INSTANCE), keyText(JOB)], custom: false },
    at,
  };
  /** The job for a state's time-out. It is also the name of its timer. */
  const timeout = (path: string): Expression =>
    record({ key, cause: literal(`after ${path}`), machine: literal(name) });

  function addRule(place: string, names: string[], parts: Test[], actions: ActionModel[]): void {
    const when: Test = { kind: "all", parts, at: place };
    let id = `${name}#${model.rules.length}`;
    while (ids.has(id)) id += "'";
    model.rules.push({
      id,
      machine: name,
      at: place,
      enabled: true,
      when,
      names,
      derives: [],
      actions,
      priority: 0,
      newest: false,
      noLoop: false,
      writes,
    });
  }

  /** The states from the top down to this one. */
  function lineage(path: string): StateModel[] {
    return path.split(".").map((_, index, parts) => states.get(parts.slice(0, index + 1).join(".")) as StateModel);
  }

  function leafOf(path: string): string {
    const { initial } = states.get(path) as StateModel;
    return initial === undefined ? path : leafOf(initial);
  }

  function enter({ path, entry, after }: StateModel): ActionModel[] {
    return after
      ? [...entry, { kind: "delay", name: timeouts, wait: after.wait, value: list(timeout(path), timeout(path)) }]
      : entry;
  }

  function leave({ path, after }: StateModel): ActionModel[] {
    return after ? [{ kind: "cancel", name: timeouts, value: timeout(path) }] : [];
  }

  function addTransition(from: StateModel[], cause: string, transition: TransitionModel): void {
    const { to, when, actions } = transition;
    const moves: ActionModel[] = [];
    if (to !== undefined) {
      const path = lineage(leafOf(to));
      // The states that both ends are in are kept, except that the target itself is always entered.
      const kept = Math.min(path.filter((state, depth) => state === from[depth]).length, lineage(to).length - 1);
      moves.push(
        { kind: "update", slot: INSTANCE, value: literal({ state: leafOf(to) }) },
        ...from.slice(kept).flatMap(leave),
        ...path.slice(kept).flatMap(enter),
      );
    }
    const parts = [
      match(jobs, JOB, is(JOB, "cause", cause)),
      match(name, INSTANCE, is(INSTANCE, "state", from[from.length - 1].path), sameKey),
    ];
    if (cause === "event") parts.push({ kind: "let", slot: INSTANCE + 1, as: "event", value: read(JOB, "event"), at });
    addRule(transition.at, transition.names, [...parts, when], [retract, ...actions, ...moves]);
  }

  const first = leafOf(machine.initial);
  addRule(
    at,
    ["", "instance"],
    [
      match(jobs, JOB, is(JOB, "cause", "event")),
      { kind: "not", body: match(name, INSTANCE, sameKey), at },
      { kind: "let", slot: INSTANCE, as: "instance", value: record({ key, state: literal(first) }), at },
    ],
    [{ kind: "insert", name, value: read(INSTANCE) }, ...lineage(first).flatMap(enter)],
  );
  for (const leaf of machine.states.filter(({ initial }) => initial === undefined)) {
    const from = lineage(leaf.path);
    for (const { path, on, after } of [...from].reverse()) {
      if (after) addTransition(from, `after ${path}`, after);
      for (const transition of on) addTransition(from, "event", transition);
    }
  }
  const event = record({
    key: machine.key ? read(0, ...machine.key) : literal(null),
    cause: literal("event"),
    event: read(0),
  });
  addRule(at, [""], [match(jobs, 0)], [retract]);
  addRule(at, [""], [match(timeouts, 0)], [retract, { kind: "insert", name: jobs, value: read(0) }]);
  addRule(at, ["event"], [match(machine.events, 0)], [retract, { kind: "insert", name: jobs, value: event }]);
}
