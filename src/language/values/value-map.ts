import { plain } from "./intake.js";
import { descend, type Fields, isArray, keysOf } from "./json.js";
import { equal } from "./order.js";

function mix(hash: number, part: number): number {
  const mixed = Math.imul(hash ^ part, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** Equal values have equal hashes. */
function hashOf(source: unknown, seed: number, depth: number): number {
  const value = plain(source);
  if (typeof value === "number" && (value | 0) === value) return mix(mix(seed, value), 1);
  let hash = seed;
  if (typeof value !== "object" || value === null) {
    const text = `${value}`;
    for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
    return mix(hash, 2);
  }
  const inner = descend(depth);
  if (isArray(value)) for (const member of value) hash = hashOf(member, hash, inner);
  else
    for (const key of keysOf(value as Fields))
      hash = (hash + hashOf((value as Fields)[key], hashOf(key, seed, 0), inner)) | 0;
  return mix(hash, 3);
}

export interface Keyed<T> {
  readonly value: unknown;
  hash: number;
  /** The next item in the same bucket. */
  collision: T | undefined;
}

/** Items by the content of their values. Unlike a Map on canonical text, it makes and keeps nothing for each. */
export class ValueMap<T extends Keyed<T>> {
  size = 0;
  #buckets = new Array<T | undefined>(8);
  /** Random, so that no input can be made to collide. Nothing depends on the order of the table. */
  readonly #seed = (Math.random() * 2 ** 31) | 0;

  obtain(value: unknown, make: () => T): T {
    // Thirty bits, which every engine stores as a small integer.
    const hash = hashOf(value, this.#seed, 0) >> 2;
    for (let item = this.#buckets[hash & (this.#buckets.length - 1)]; item; item = item.collision) {
      if (item.hash === hash && equal(item.value, value)) return item;
    }
    if (++this.size > this.#buckets.length) this.#grow();
    const item = make();
    item.hash = hash;
    this.#link(item);
    return item;
  }

  delete(item: T): void {
    const place = item.hash & (this.#buckets.length - 1);
    let earlier = this.#buckets[place];
    if (earlier === item) this.#buckets[place] = item.collision;
    else {
      while (earlier && earlier.collision !== item) earlier = earlier.collision;
      if (!earlier) return;
      earlier.collision = item.collision;
    }
    if (!--this.size && this.#buckets.length > 8) this.#buckets = new Array(8);
  }

  #link(item: T): void {
    const place = item.hash & (this.#buckets.length - 1);
    item.collision = this.#buckets[place];
    this.#buckets[place] = item;
  }

  #grow(): void {
    const old = this.#buckets;
    this.#buckets = new Array(old.length * 4);
    for (let item of old) {
      while (item) {
        const next: T | undefined = item.collision;
        this.#link(item);
        item = next;
      }
    }
  }
}
