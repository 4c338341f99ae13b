import { JOB, type StateModel, TIMEOUTS, type TransitionModel } from "../../language/model/model.js";
import { copy, type Fields, MAX_DEPTH } from "../../language/values/json.js";
import { pathReader } from "../../language/values/path.js";
import { Fact } from "../rete/facts.js";
import { bindingsOf } from "../rete/tokens.js";
import type { FiringContext } from "./actions.js";
import { namedValues, prepareFiring } from "./actions.js";
import type { Activation, Actor } from "./agenda.js";
import type { Inference } from "./inference.js";
import type { Observer } from "./observer.js";
import type { Chart, Rulebook } from "./rule-base.js";

/** A machine also asks the network which of its transitions match. */
export interface MachineContext extends FiringContext {
  readonly observer: Observer | null;
  settle(): Inference;
  look(activation: Activation): boolean;
  rulebook(): Rulebook;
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
export function leave(context: MachineContext, machine: string, { key, state: leaf }: Instance, depth = 0): void {
  for (const state of lineage(leaf).slice(depth)) {
    const timeout = { machine, key, state };
    const waiting = context.store.withKey(TIMEOUTS, timeout);
    context.timeline().cancel(timeout, TIMEOUTS);
    if (waiting) context.store.retract(waiting);
  }
}

/** The first match of a transition for a job. The job is in the network only for this look. */
function offer(actor: Actor, job: Fields, context: MachineContext): Fact[] | undefined {
  const { workspace } = context.store;
  const inference = context.settle();
  const fact = new Fact({ ...job, at: actor.rule.at });
  workspace.add(workspace.source(JOB), fact);
  inference.notice(JOB, fact.value);
  inference.rouse();
  const activation = inference.activations.get(actor);
  const match = activation && context.look(activation) ? bindingsOf(activation.next) : undefined;
  workspace.remove(fact);
  return match;
}

/**
 * One firing of a machine: it makes the instance for the next event, or else handles that event or time-out.
 * Nothing changes until all that can fail is done. Says whether an action halts.
 */
export function fireMachine(activation: Activation, context: MachineContext): boolean {
  const { store } = context;
  const { id: name } = activation.actor.rule;
  const { machine, states, steps } = context.rulebook().charts.get(name) as Chart;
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
    effects.push(prepareFiring(actor, [match], context));
    halts ||= actor.halts;
  }

  function takeTransition(): TransitionModel | undefined {
    for (const path of [...from].reverse()) {
      const { on = [], after } = states.get(path) ?? {};
      for (const transition of timeout ? (after && path === timeout.state ? [after] : []) : on) {
        const actor = steps.get(transition.at) as Actor;
        const match = offer(actor, seen, context);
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
      if (instance) leave(context, name, instance, kept);
      store.insert(name, moved);
      // Of the waits that end together, the innermost goes first.
      for (const path of [...entered].reverse()) {
        const [wait, fact] = [states.get(path)?.after?.wait, { machine: name, key, state: path }];
        if (wait) context.timeline().start(context.clock + wait, TIMEOUTS, fact, fact);
      }
    });
    if (!instance) context.countFact(name);
    for (const path of entered) {
      const { at, after } = states.get(path) as StateModel;
      const entry = steps.get(at);
      if (after) context.countFact(name);
      if (entry) run(entry, [new Fact(null), new Fact(moved)]);
    }
  }

  const handles = known || timeout;
  const to = handles ? takeTransition()?.to : machine.initial;
  if (to) move(to);
  context.observer?.fire(name, seen);
  if (handles) store.retract(cause);
  for (const effect of effects) effect();
  return halts;
}
