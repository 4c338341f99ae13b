// Derivation in a single call is driven by demand. A rule runs once for each set of values that a loop asks its
// collection for. A loop in a recursion waits for the facts that come after it, so each meets each fact once.

import { held } from "../../language/values/intake.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { appendTo } from "../../language/values/maps.js";
import { sorted } from "../../language/values/order.js";
import { ValueMap } from "../../language/values/value-map.js";
import { blame } from "../evaluate/blame.js";
import { type Frame, fork, refuseStated, storeOf } from "../evaluate/frame.js";
import { tooManyFacts } from "../evaluate/match-quota.js";
import { type Pass, passOf } from "./pass.js";
import { givenFacts, type KeyOfMember, type Members, select } from "./select.js";

/** A goal of the plan, with its derivations ready to run. They find the values that they take in the first slots. */
export interface Demand {
  collection: string;
  place: number;
  open: boolean;
  derivations(): { rule: string; place: number; takes: number[]; run(frame: Frame, pass: Pass): unknown }[];
}

interface Waiter {
  rule: string;
  resume(fact: unknown): unknown;
}

/** The facts of a derived collection so far: those that are stated, and then those that have been asked for. */
export class Relation {
  readonly facts: unknown[];
  readonly stated: number;
  readonly #known = new ValueMap<unknown>((fact) => fact);
  /** The loops that wait for its facts: by the place of their hash table, and then by key. */
  readonly #waiting: { place: number; keyOfFact: KeyOfMember; byKey: Map<Key | undefined, Waiter[]> }[] = [];
  /** How many facts they have been given. */
  #delivered: number;
  #isDelivering = false;
  #inOrder: Members | undefined;

  constructor(
    stated: Members,
    /** All its facts have been asked for. */
    public isWhole: boolean,
  ) {
    this.facts = [...stated];
    this.stated = this.#delivered = stated.length;
    if (!isWhole) for (const fact of stated) this.#known.add(fact);
  }

  get inOrder(): Members {
    this.#inOrder ??= this.facts.slice(0, this.stated).concat(sorted(this.facts.slice(this.stated)));
    return this.#inOrder;
  }

  add(frame: Frame, { kept, limits, rule, tasks }: Pass, fact: unknown): void {
    if (fact === null || this.#known.add(fact) !== undefined) return;
    kept[0] = ((kept[0] ?? 0) as number) + 1;
    if ((kept[0] as number) > limits.facts) throw tooManyFacts(rule, limits.facts);
    const isNext = this.facts.push(fact) === this.#delivered + 1;
    if (!this.#waiting.length) this.#delivered++;
    else if (isNext && !this.#isDelivering) tasks?.push(() => this.#deliver(fork(frame)));
  }

  #deliver(frame: Frame): void {
    this.#isDelivering = true;
    while (this.#delivered < this.facts.length) {
      const fact = held(this.facts[this.#delivered++]);
      for (const { keyOfFact, byKey } of this.#waiting) {
        const waiters = byKey.get(keyOfFact(fact, frame));
        // Those that start to wait on the way have seen this fact.
        for (let index = waiters?.length ?? 0; index--; ) attempt((waiters as Waiter[])[index], fact);
      }
    }
    this.#isDelivering = false;
  }

  /** Runs the body of a loop for each fact that has a key, now or later. */
  follow(frame: Frame, pass: Pass, place: number, key: Key, keyOfFact: KeyOfMember, resume: Waiter["resume"]): void {
    const known = this.#waiting.find((each) => each.place === place);
    const byKey = known?.byKey ?? new Map();
    if (!known) this.#waiting.push({ place, keyOfFact, byKey });
    appendTo(byKey, key, { rule: pass.rule, resume });
    const positions = select(frame, pass, place, this.facts, key, keyOfFact);
    for (const position of positions ?? this.facts.keys()) {
      if (position >= this.#delivered) break;
      const fact = held(this.facts[position]);
      if (positions || keyOfFact(fact, frame) === key) resume(fact);
    }
  }
}

function attempt({ rule, resume }: Waiter, fact?: unknown): void {
  try {
    resume(fact);
  } catch (error) {
    throw blame(error, rule);
  }
}

/** A derived collection, with all its facts that have these values. In a recursion, they are only on their way. */
export function demand(frame: Frame, pass: Pass, goal: Demand, values: unknown[], waits?: boolean): Relation {
  const { kept, limits } = pass;
  const { collection, place, open } = goal;
  if (!kept[place]) {
    const stated = givenFacts(frame, collection);
    if (stated.length && !open && !storeOf(frame)) refuseStated(collection);
    kept[place] = new Relation(stated, !!storeOf(frame));
  }
  const relation = kept[place] as Relation;
  if (relation.isWhole) return relation;
  relation.isWhole = !values.length;
  const tasks = (waits && pass.tasks) || [];
  for (const { rule, place: own, takes, run } of goal.derivations()) {
    const taken = takes.map((index) => values[index]);
    kept[own] ??= new Set();
    const served = kept[own] as Set<Key>;
    if (served.size === served.add(keyOf(taken.length > 1 ? taken : taken[0])).size) continue;
    const inner = fork(frame);
    inner.slots = taken;
    tasks.push(() => attempt({ rule, resume: () => run(inner, passOf(kept, limits, rule, tasks)) }));
  }
  if (!waits) for (let task = tasks.pop(); task; task = tasks.pop()) task();
  return relation;
}
