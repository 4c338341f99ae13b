import { TIMEOUTS } from "../../language/model/model.js";
import { LimitError } from "../../language/values/errors.js";
import { held, plain } from "../../language/values/intake.js";
import { type Fields, keysIn } from "../../language/values/json.js";
import { step } from "../../language/values/path.js";
import { blame } from "../evaluate/blame.js";
import { type Frame, factsOf } from "../evaluate/frame.js";
import { tooManyFacts } from "../evaluate/match-quota.js";
import type { Program } from "../evaluate/program.js";
import type { Fact } from "../rete/facts.js";
import { bindingsOf } from "../rete/tokens.js";
import { firingOf, namedValues, prepareFiring } from "./actions.js";
import { canRecur, type RuleActivations } from "./agenda.js";
import { FactStore, RESERVED } from "./fact-store.js";
import { Inference } from "./inference.js";
import { cancelTimeouts, fireMachine, type Instance, type MachineContext } from "./machines.js";
import type { RuleBase } from "./rule-base.js";
import { Run } from "./run.js";
import { Timeline } from "./timeline.js";
import type { RuleEvent } from "./types.js";

/** The production system: a store, the facts derived from it, and the agenda. A session is a guarded face on one. */
export class Engine implements MachineContext {
  readonly store: FactStore;
  /** Events that no `fire` has returned yet. */
  events: RuleEvent[] = [];
  /** What each rule has fired for, while there is no agenda to hold that. */
  savedRefraction = new Map<string, Fact[][]>();
  /** Made on first use, so that a new session costs nothing for its rules. */
  #inference: Inference | null = null;
  #timeline: Timeline | null = null;
  #factsMade = 0;
  /** How many derived facts the last successful call left. Deriving them again after an error makes none new. */
  #factsDerived = 0;

  constructor(
    readonly program: Program,
    readonly ruleBase: () => RuleBase,
    public clock: number,
  ) {
    this.store = new FactStore(program, (change, fact, before) => {
      const collection = fact.collection as string;
      const { ttl, machine } = program.model.collections[collection] ?? {};
      if (ttl) this.timeline().note(change, fact);
      if (change === "renew") return;
      const inference = this.#inference;
      if (before) inference?.derivation.noteStated(before, -1);
      inference?.derivation.noteStated(fact, change === "retract" ? -1 : 1);
      if (change !== "retract") inference?.noteFact(collection, fact.value);
      if (collection === TIMEOUTS) return;
      if (machine && change === "retract") cancelTimeouts(this, collection, fact.value as Instance);
      this.store.observer?.change(change, fact);
    });
  }

  timeline(): Timeline {
    this.#timeline ??= new Timeline(this.store);
    return this.#timeline;
  }

  /** Takes in these keys of an input, each value as `keep` copies it, if that is given. */
  load(input: Fields, keys: Iterable<string> = keysIn(input), keep?: (value: unknown) => unknown): void {
    const { store } = this;
    const places = this.program.model.sequenced && keysIn(input);
    for (const key of places ? [...keys].sort((a, b) => places.indexOf(a) - places.indexOf(b)) : keys) {
      const value = step(input, key);
      if (value === undefined || RESERVED.includes(key)) continue;
      const facts = store.isCollection(key) && factsOf(plain(value), key);
      if (facts === false) store.input[key] = keep ? keep(value) : value;
      if (!facts) continue;
      if (facts.length) store.expectWritable(key);
      store.collection(key).given = true;
      for (const fact of facts) store.insert(key, (keep ?? held)(fact));
    }
  }

  frame(params?: unknown): Frame {
    return this.store.frame(this.clock, params);
  }

  /** Runs one call of the caller's. */
  run<T>(call: () => T): T {
    const { context } = this.store;
    if (context) context.steps = context.room = 0;
    this.#factsMade = this.#inference ? 0 : -this.#factsDerived;
    try {
      const result = call();
      this.#factsDerived = this.#inference?.derivation.size ?? 0;
      return result;
    } catch (error) {
      this.dropNetwork();
      throw error;
    }
  }

  /** After an error the network may be half way through a change. It is built again from the stated facts when it is next needed. */
  dropNetwork(): void {
    this.savedRefraction = this.refractionSet();
    this.#inference = null;
    this.store.reset();
  }

  refractionSet(): Map<string, Fact[][]> {
    const awake =
      this.#inference && [...this.#inference.activations.values()].filter(({ production }) => !production.rule.machine);
    const all = awake?.map((each): [string, Fact[][]] => [each.production.rule.id, each.fired()]);
    return new Map((all ?? [...this.savedRefraction]).map(([id, matches]) => [id, matches.filter(canRecur)]));
  }

  countFact(rule: string): void {
    const { facts } = this.program.settings.limits;
    if (++this.#factsMade > facts) throw tooManyFacts(rule, facts);
  }

  emit(event: RuleEvent): void {
    this.events.push(event);
    this.store.observer?.emit(event);
  }

  /** Brings the derived facts up to date. */
  settle(): Inference {
    if (!this.#inference) {
      this.#inference = new Inference(this.store, this.ruleBase(), this.savedRefraction, (rule) =>
        this.countFact(rule),
      );
      this.savedRefraction.clear();
    }
    this.#inference.linkTriggered();
    this.#inference.derivation.settle(this.frame());
    this.store.observer?.settled();
    return this.#inference;
  }

  /** Moves the clock on, and fires rules until none is left, one halts, the run has its most, or it has failures. */
  fire(run = new Run(this.clock)): void {
    if (run.now > this.clock) {
      this.clock = run.now;
      this.store.invalidate("$now");
    }
    this.#factsMade += run.factsMade;
    this.#timeline?.advance(this.clock);
    const { agenda } = this.settle();
    for (let next = agenda.top; next && run.fired < run.max && !run.halted; next = agenda.top) {
      const { id, noLoop } = next.production.rule;
      try {
        if (!this.updateActivations(next)) {
          agenda.delete(next);
          continue;
        }
        run.count(id, this.program.settings.limits.firings);
        this.#fireOne(next, run);
        this.#timeline?.startTtls(this.clock);
        this.settle();
        // Takes in the matches that this firing made, before those of another can be taken for them.
        if (noLoop) this.updateActivations(next);
      } catch (error) {
        throw blame(error, id);
      }
      run.factsMade = this.#factsMade;
      if (run.failures?.length) return;
    }
    this.#keepPrevious();
  }

  /** Says whether a rule can fire. */
  updateActivations(item: RuleActivations): boolean {
    this.store.workingMemory.quota.rule = item.production.rule.id;
    return item.updateActivations(this.frame());
  }

  #fireOne(item: RuleActivations, run: Run): void {
    const { store } = this;
    const { rule, halts } = item.production;
    const tokens = rule.machine ? [item.next] : item.take();
    const matches = tokens.map(bindingsOf);
    try {
      if (rule.machine) run.halted = fireMachine(item, this);
      else {
        const apply = prepareFiring(item.production, matches, this);
        item.markFired(tokens);
        for (const match of store.observer ? matches : [])
          store.observer?.fire(rule.id, namedValues(rule.names, match));
        apply();
        run.halted = halts;
      }
      run.fired++;
    } catch (error) {
      if (!run.failures || error instanceof LimitError) throw error;
      for (const match of matches) run.failures.push([blame(error, rule.id), firingOf(rule, match)]);
      if (rule.machine) {
        // A machine remembers no matches, so it would take the same event again.
        this.#factsMade -= (this.#inference as Inference).derivation.size;
        this.dropNetwork();
        store.retract(matches[0][0]);
      } else item.markFired(tokens);
    }
  }

  /** Keeps the keys that rules read through `$previous`, as this run leaves them. */
  #keepPrevious(): void {
    const { input } = this.store;
    const kept = input.$previous as Fields | undefined;
    const { previous } = this.program.model;
    // Values are replaced and never changed, so an unchanged key still has the same one.
    if (previous.every((key) => kept && kept[key] === input[key])) return;
    this.store.set("$previous", Object.fromEntries(previous.map((key) => [key, input[key]])));
    this.settle();
  }
}
