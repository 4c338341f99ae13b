import { createScope, fill } from "./scope.js";
import { millisecondsOf } from "./time.js";
import { equal, own, toJson } from "./values.js";

export const namedValues = ({ bindings }) => Object.fromEntries(bindings.map(({ name, value }) => [name, value]));

/** Makes `plan`, which computes the values of a firing and gives the function that applies its actions. */
export function planner({ collections }, state, stated) {
  function cancel(name) {
    state.timers = state.timers.filter((timer) => name === null || !equal(timer.name, name));
  }

  return (rule, actions, found, run, batch) => {
    const [first] = found;
    const scope = batch
      ? createScope(first.world, rule).bind({ name: "$batch", value: found.map(namedValues) })
      : first;
    const compute = (value) => toJson(fill(value, scope));
    const targets = (name) => found.flatMap((match) => match.bound(name).entry ?? []);

    function effectOf(action) {
      const value = compute(action.fact ?? action.set ?? action.value ?? action.data ?? action.cancel);
      if ("after" in action) {
        const name = compute(action.timer);
        return () => {
          cancel(name);
          const due = state.now + millisecondsOf(action.after);
          if (value !== null) state.timers.push({ due, name, collection: action.insert, fact: value });
        };
      }
      if ("update" in action) for (const entry of targets(action.update)) stated.merged(entry, value);
      return () => {
        if ("insert" in action && value !== null) stated.insert(action.insert, value);
        if ("update" in action) for (const { id } of targets(action.update)) stated.update(id, value);
        if ("retract" in action) for (const { id } of targets(action.retract)) stated.retract(id);
        if ("assign" in action) state.context = { ...state.context, [action.assign]: value };
        if ("emit" in action) run.events.push({ name: action.emit, data: value, rule });
        if ("cancel" in action) cancel(value);
        if (action.halt) run.halted = true;
      };
    }

    const effects = actions.map(effectOf);
    return () => {
      for (const effect of effects) effect();
      for (const { entry } of found.flatMap(({ bindings }) => bindings)) {
        if (entry && own(collections, entry.collection)?.consume) stated.retract(entry.id);
      }
    };
  };
}
