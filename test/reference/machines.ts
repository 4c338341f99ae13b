// Statecharts, interpreted as they are written. Rules may fire between a machine's steps, but not within one.
import { matches } from "./conditions.js";
import { createScope } from "./scope.js";
import { dueBy, millisecondsOf } from "./time.js";
import { equal, read } from "./values.js";

/** "a.b" gives "a" and "a.b". */
const lineage = (path) => path.split(".").map((_, index, names) => names.slice(0, index + 1).join("."));

const stateAt = (machine, path) => path.split(".").reduce((parent, name) => parent.states[name], machine);

function leafOf(machine, path) {
  const { initial } = stateAt(machine, path);
  return initial === undefined ? path : leafOf(machine, `${path}.${initial}`);
}

/** The machine's next step, or null if it has nothing to do. */
export function nextStep(name, machine, { state, world, stated, plan }) {
  const instanceOf = (key) => stated.of(name).find(({ fact }) => equal(fact.key, key))?.fact;
  const scopeOf = (names) =>
    createScope(world, name).bind(...Object.entries(names).map(([name, value]) => ({ name, value })));

  /** Works out the values of a move, and gives the function that makes it. `active` are the states it starts in. */
  function planMove(key, active, to, run) {
    const instance = { key, state: leafOf(machine, to) };
    const kept = lineage(to).filter((path) => path !== to && active.includes(path));
    const entered = lineage(instance.state).filter((path) => !kept.includes(path));
    const entries = entered.map((path) => plan(name, stateAt(machine, path).entry ?? [], [scopeOf({ instance })], run));
    return () => {
      state.waits = state.waits.filter(
        (wait) => wait.name !== name || !equal(wait.key, key) || kept.includes(wait.path),
      );
      for (const path of entered.toReversed()) {
        const { after } = stateAt(machine, path);
        if (after) state.waits.push({ name, key, path, due: state.now + millisecondsOf(after.wait) });
      }
      const known = stated.of(name).find(({ fact }) => equal(fact.key, key));
      if (known) stated.replace(known, instance);
      else stated.insert(name, instance);
      for (const enter of entries) enter();
    };
  }

  function take({ to, then = [] }, match, run, removeCause) {
    const { key, state: leaf } = match.data.instance;
    const act = plan(name, then, [match], run);
    const move = to === undefined ? null : planMove(key, lineage(leaf), to, run);
    removeCause();
    act();
    move?.();
  }

  function handle(event, run) {
    const key = machine.key === undefined ? null : read(event.fact, machine.key);
    const instance = instanceOf(key);
    if (!instance) return planMove(key, [], machine.initial, run)();
    const remove = () => stated.retract(event.id);
    for (const path of lineage(instance.state).reverse()) {
      for (const transition of stateAt(machine, path).on ?? []) {
        const [match] = matches(transition.when ?? true, scopeOf({ instance, event: event.fact }));
        if (match) return take(transition, match, run, remove);
      }
    }
    remove();
  }

  const wait = dueBy(state.now, state.waits).find((each) => each.name === name);
  if (wait) {
    const remove = () => state.waits.splice(state.waits.indexOf(wait), 1);
    return {
      matches: [{ event: { machine: name, key: wait.key, state: wait.path } }],
      passOver: remove,
      fire: (run) => take(stateAt(machine, wait.path).after, scopeOf({ instance: instanceOf(wait.key) }), run, remove),
    };
  }
  const [event] = stated.of(machine.events);
  if (!event) return null;
  return {
    matches: [{ event: event.fact }],
    passOver: () => stated.retract(event.id),
    fire: (run) => handle(event, run),
  };
}
