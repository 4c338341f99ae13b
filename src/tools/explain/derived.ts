import { compareFacts, type Fact } from "../../engine/rete/facts.js";
import { type Fields, isArray, isObject, isPrimitive, keysOf, sortedKeysOf } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { equal } from "../../language/values/order.js";
import type { Answers } from "./answers.js";
import { unlessMissing } from "./calculator.js";
import { bare, both, mayBeMissing, type Needs, Open } from "./open.js";
import { Binding, type Doubts, heldBy, type Row } from "./rows.js";

/** Whether two values could be equal once all is answered. */
function mayBeEqual(a: unknown, b: unknown, answers: Answers): boolean {
  if (a instanceof Open || b instanceof Open) return true;
  const [left, right] = [bare(a), bare(b)];
  if (isPrimitive(left) || isPrimitive(right)) return left === right;
  if (isArray(left) !== isArray(right) || (isArray(left) && left.length !== (right as unknown[]).length)) return false;
  const keys = isArray(left) ? [...left.keys()].map(String) : [...keysOf(left as Fields), ...keysOf(right as Fields)];
  return keys.every((key) => mayBeEqual(answers.step(left, key), answers.step(right, key), answers));
}

/** Whether the order of two values is the same however the rest is answered. Only the simple cases are seen. */
function isOrdered(a: unknown, b: unknown, answers: Answers): boolean {
  if (
    !isObject(a) ||
    !isObject(b) ||
    a instanceof Open ||
    b instanceof Open ||
    answers.placesOf(a).length ||
    answers.placesOf(b).length
  )
    return false;
  const keys = sortedKeysOf(a);
  if (!equal(keys, sortedKeysOf(b))) return false;
  for (const key of keys) {
    if (!answers.isClosed(a[key]) || !answers.isClosed(b[key])) return false;
    if (!equal(answers.settle(a[key]), answers.settle(b[key]))) return true;
  }
  return false;
}

/** The derived facts of one collection, where matches and values may be open. */
export class Conclusions {
  /** Those whose values are settled, by value. */
  readonly #settled = new Map<string, Binding>();
  readonly #open: { fact: Binding; needs: Needs }[] = [];

  constructor(
    readonly stated: readonly Fact[],
    readonly answers: Answers,
    /** A recursion could go on for ever on values that cannot be told apart, so one fact stands for all of those. */
    readonly recursive: boolean,
  ) {}

  /** Says whether that is news. */
  add(value: unknown, row: Row): boolean {
    if (value === null) return false;
    const { answers } = this;
    const { absent, many } = row.doubts ?? {};
    const settled = answers.settle(value, "copied");
    if (!(settled instanceof Open)) return this.#addSettled(value, canonical(settled), absent);
    if (this.recursive) {
      const standIn = this.#open[0];
      const needs = (standIn?.needs as (Needs | undefined)[] | undefined) ?? [];
      needs.push(settled.needs, absent);
      if (!standIn) this.#addOpen(new Open(needs), needs, { absent: needs, many: true });
      return !standIn;
    }
    const doubt = both(absent, mayBeMissing(value) ? settled.needs : undefined);
    this.#addOpen(value instanceof Open ? unlessMissing(value) : value, settled.needs, { absent: doubt, many });
    return true;
  }

  #addOpen(value: unknown, needs: Needs, doubts: Doubts): void {
    this.#open.push({ fact: Object.assign(new Binding(value, this.answers), { doubts }), needs });
  }

  #addSettled(value: unknown, key: string, absent: Needs | undefined): boolean {
    const known = this.#settled.get(key);
    if (!known)
      this.#settled.set(key, Object.assign(new Binding(value, this.answers), { doubts: absent && { absent } }));
    else if (known.doubts) known.doubts = absent && { absent: [known.doubts.absent, absent] };
    else return false;
    return !known || !absent;
  }

  /** In match order: the stated facts, and then the derived ones that no stated fact is equal to. */
  facts(spend: (steps: number) => void): Fact[] {
    const { answers } = this;
    const stated = this.stated.map((fact) => ({ fact, settled: answers.settle(heldBy(fact), "copied") }));
    const taken = new Set(stated.flatMap(({ settled }) => (settled instanceof Open ? [] : canonical(settled))));
    const settled = [...this.#settled].flatMap(([key, fact]) => (taken.has(key) ? [] : fact));
    const derived = new Map(
      [...settled, ...this.#open.map(({ fact }) => fact)].map((fact) => [fact, { ...fact.doubts }]),
    );
    const vague = [
      ...stated.flatMap(({ fact, settled }) => (settled instanceof Open ? { fact, needs: settled.needs } : [])),
      ...this.#open,
    ];
    for (const { fact, needs } of vague) {
      const own = derived.get(fact as Binding);
      const others = own ? [...this.stated, ...derived.keys()] : [...derived.keys()];
      spend(others.length);
      for (const other of others.filter((each) => each !== fact)) {
        const theirs = derived.get(other as Binding);
        const sides = [own, theirs].filter((each) => each !== undefined);
        if (mayBeEqual(heldBy(fact), heldBy(other), answers)) {
          // A stated fact takes the place of an equal derived one, which may then have no match of its own.
          const kind = own && theirs ? "repeated" : "absent";
          for (const doubts of sides) doubts[kind] = both(doubts[kind], needs);
        }
        if (own && theirs && !isOrdered(heldBy(fact), heldBy(other), answers))
          for (const doubts of sides) doubts.unordered = both(doubts.unordered, needs);
      }
    }
    const facts = [...derived].map(([{ held }, doubts]) =>
      Object.assign(new Binding(held, answers), { doubts: Object.values(doubts).some(Boolean) ? doubts : undefined }),
    );
    return [...this.stated, ...facts.sort(compareFacts)];
  }
}
