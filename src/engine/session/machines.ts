import { JOB, type MachineModel, type StateModel, TIMEOUTS, type TransitionModel } from "../../language/model/model.js";
import { copy, type Fields, MAX_DEPTH } from "../../language/values/json.js";
import { pathReader } from "../../language/values/path.js";
import { Fact } from "../rete/facts.js";
import { bindingsOf } from "../rete/tokens.js";
import { namedValues, prepareFiring } from "./actions.js";
import type { Activation, Actor } from "./agenda.js";
import type { Engine } from "./engine.js";

/** A machine, ready to run. */
export interface Chart {
  machine: MachineModel;
  /** By path. */
  states: Map<string, StateModel>;
  /** The rules of its transitions and entries, by pointer. */
  steps: Map<string, Actor>;
}

/** An instance. A time-out is one too, with the state whose wait is over. */
export interface Instance {
  key: unknown;
  state: string;
}

/** The paths from the top of a machine down to this one. A snapshot from other rules may hold anything as a state. */
function lineage(path: unknown): string[] {
  const names = typeof path === "string" ? path.split(".", MAX_DEPTH) : [];
  return names.map((_, depth) => names.slice(0, depth + 1).join("."));
}

/** Calls off the time-outs of an instance's states from this depth inwards, even those that have come. */
export function leave(engine: Engine, machine: string, { key, state: leaf }: Instance, depth = 0): void {
  for (const state of lineage(leaf).slice(depth)) {
    const timeout = { machine, key, state };
    const waiting = engine.store.withKey(TIMEOUTS, timeout);
    engine.timeline().cancel(timeout, TIMEOUTS);
    if (waiting) engine.store.retract(waiting);
  }
}

/** The first match of a transition for a job. The job is in the network only for this look. */
function offer(actor: Actor, job: Fields, engine: Engine): Fact[] | undefined {
  const { workspace } = engine.store;
  const inference = engine.settle();
  const fact = new Fact({ ...job, at: actor.rule.at });
  workspace.add(workspace.source(JOB), fact);
  inference.notice(JOB, fact.value);
  inference.rouse();
  const activation = inference.activations.get(actor);
  const match = activation && engine.look(activation) ? bindingsOf(activation.next) : undefined;
  workspace.remove(fact);
  return match;
}

/**
 * One firing of a machine: it makes the instance for the next event, or else handles that event or time-out.
 * Nothing changes until all that can fail is done. Says whether an action halts.
 */
export function fireMachine(activation: Activation, engine: Engine): boolean {
  const { store } = engine;
  const { id: name } = activation.actor.rule;
  const { machine, states, steps } = engine.rulebook().charts.get(name) as Chart;
  const [cause] = bindingsOf(activation.next);
  const timeout = cause.collection === TIMEOUTS && (cause.value as Instance);
  const key = copy(timeout ? timeout.key : machine.key && pathReader(machine.key)(cause.value));
  const known = store.withKey(name, key);
  const instance = known?.value as Instance | undefined;
  const from = lineage(instance?.state);
  const effects: (() => void)[] = [];
  let halts = false;
  let seen: Fields = timeout ? { instance } : { instance, event: cause.value };

  function run(actor: Actor, match: Fact[]): void {
    effects.push(prepareFiring(actor, [match], engine));
    halts ||= actor.halts;
  }

  function takeTransition(): TransitionModel | undefined {
    for (const path of [...from].reverse()) {
      const { on = [], after } = states.get(path) ?? {};
      for (const transition of timeout ? (after && path === timeout.state ? [after] : []) : on) {
        const actor = steps.get(transition.at) as Actor;
        const match = offer(actor, seen, engine);
        if (!match) continue;
        seen = namedValues(transition.names, match);
        run(actor, match);
        return transition;
      }
    }
  }

  function move(to: string): void {
    let state = to;
    for (let inner: string | undefined = to; inner; inner = states.get(inner)?.initial) state = inner;
    const moved = { key, state };
    seen.instance ??= moved;
    // The states that both ends are in are kept, except that the target itself is always entered.
    const kept = lineage(to).filter((path, depth) => path === from[depth] && path !== to).length;
    const entered = lineage(state).slice(kept);
    effects.push(() => {
      if (instance) leave(engine, name, instance, kept);
      store.insert(name, moved);
      // Of the waits that end together, the innermost goes first.
      for (const path of [...entered].reverse()) {
        const [wait, fact] = [states.get(path)?.after?.wait, { machine: name, key, state: path }];
        if (wait) engine.timeline().start(engine.clock + wait, TIMEOUTS, fact, fact);
      }
    });
    if (!instance) engine.countFact(name);
    for (const path of entered) {
      const { at, after } = states.get(path) as StateModel;
      const entry = steps.get(at);
      if (after) engine.countFact(name);
      if (entry) run(entry, [new Fact(null), new Fact(moved)]);
    }
  }

  const handles = known || timeout;
  const to = handles ? takeTransition()?.to : machine.initial;
  if (to) move(to);
  engine.observer?.fire(name, seen);
  if (handles) store.retract(cause);
  for (const effect of effects) effect();
  return halts;
}
