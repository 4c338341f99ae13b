import { JOB, type StateModel, TIMEOUTS, type TransitionModel } from "../../language/model/model.js";
import { copy, type Fields, MAX_DEPTH } from "../../language/values/json.js";
import { pathReader } from "../../language/values/path.js";
import { Fact } from "../rete/facts.js";
import { bindingsOf } from "../rete/tokens.js";
import type { FiringContext } from "./actions.js";
import { namedValues, prepareFiring } from "./actions.js";
import type { Production, RuleActivations } from "./agenda.js";
import type { Inference } from "./inference.js";
import type { RuleBase, Statechart } from "./rule-base.js";

/** A machine also asks the network which of its transitions match. */
export interface MachineContext extends FiringContext {
  settle(): Inference;
  updateActivations(item: RuleActivations): boolean;
  ruleBase(): RuleBase;
}

/** An instance. A time-out is one too, with the state whose wait is over. */
export interface Instance {
  key: unknown;
  state: string;
}

/** The paths from the top of a machine down to this one. A snapshot from other rules may hold anything as a state. */
function ancestry(path: unknown): string[] {
  const names = typeof path === "string" ? path.split(".", MAX_DEPTH) : [];
  return names.map((_, depth) => names.slice(0, depth + 1).join("."));
}

/** Calls off the time-outs of an instance's states from this depth inwards, even those that have come. */
export function cancelTimeouts(
  context: MachineContext,
  machine: string,
  { key, state: leaf }: Instance,
  depth = 0,
): void {
  for (const state of ancestry(leaf).slice(depth)) {
    const timeout = { machine, key, state };
    const waiting = context.store.withKey(TIMEOUTS, timeout);
    context.timeline().cancel(timeout, TIMEOUTS);
    if (waiting) context.store.retract(waiting);
  }
}

/** The first match of a transition. A job is a temporary fact that seeds the rule of that transition alone. */
function firstMatch(production: Production, job: Fields, context: MachineContext): Fact[] | undefined {
  const { workingMemory } = context.store;
  const inference = context.settle();
  const fact = new Fact({ ...job, at: production.rule.at });
  workingMemory.add(workingMemory.source(JOB), fact);
  inference.noteFact(JOB, fact.value);
  inference.linkTriggered();
  const item = inference.activations.get(production);
  const match = item && context.updateActivations(item) ? bindingsOf(item.next) : undefined;
  workingMemory.remove(fact);
  return match;
}

/**
 * One firing of a machine: it makes the instance for the next event, or else handles that event or time-out.
 * Nothing changes until all that can fail is done. Says whether an action halts.
 */
export function fireMachine(item: RuleActivations, context: MachineContext): boolean {
  const { store } = context;
  const { id: name } = item.production.rule;
  const { machine, states, productions } = context.ruleBase().statecharts.get(name) as Statechart;
  const [cause] = bindingsOf(item.next);
  const timeout = cause.collection === TIMEOUTS && (cause.value as Instance);
  const key = copy(timeout ? timeout.key : machine.key && pathReader(machine.key)(cause.value));
  const known = store.withKey(name, key);
  const instance = known?.value as Instance | undefined;
  const from = ancestry(instance?.state);
  const effects: (() => void)[] = [];
  let halts = false;
  let bindings: Fields = timeout ? { instance } : { instance, event: cause.value };

  function run(production: Production, match: Fact[]): void {
    effects.push(prepareFiring(production, [match], context));
    halts ||= production.halts;
  }

  function takeTransition(): TransitionModel | undefined {
    for (const path of [...from].reverse()) {
      const { on = [], after } = states.get(path) ?? {};
      for (const transition of timeout ? (after && path === timeout.state ? [after] : []) : on) {
        const production = productions.get(transition.at) as Production;
        const match = firstMatch(production, bindings, context);
        if (!match) continue;
        bindings = namedValues(transition.names, match);
        run(production, match);
        return transition;
      }
    }
  }

  function move(to: string): void {
    let state = to;
    for (let inner: string | undefined = to; inner; inner = states.get(inner)?.initial) state = inner;
    const moved = { key, state };
    bindings.instance ??= moved;
    // The states that both ends are in are kept, except that the target itself is always entered.
    const kept = ancestry(to).filter((path, depth) => path === from[depth] && path !== to).length;
    const entered = ancestry(state).slice(kept);
    effects.push(() => {
      if (instance) cancelTimeouts(context, name, instance, kept);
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
      const entry = productions.get(at);
      if (after) context.countFact(name);
      if (entry) run(entry, [new Fact(null), new Fact(moved)]);
    }
  }

  const handles = known || timeout;
  const to = handles ? takeTransition()?.to : machine.initial;
  if (to) move(to);
  store.observer?.fire(name, bindings);
  if (handles) store.retract(cause);
  for (const effect of effects) effect();
  return halts;
}
