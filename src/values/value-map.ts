import { descend, type Fields, isArray, keysOf, plain } from "./json.js";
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
  /** The next item with the same hash. */
  collision: T | undefined;
}

/** Items by the content of their values. Unlike a Map on canonical text, it makes and keeps no string for each. */
export class ValueMap<T extends Keyed<T>> {
  readonly #chains = new Map<number, T>();
  /** Random, so that no input can be made to collide. Nothing depends on the order of the table. */
  readonly #seed = (Math.random() * 2 ** 31) | 0;

  /** How many different hashes it holds. */
  get size(): number {
    return this.#chains.size;
  }

  obtain(value: unknown, make: () => T): T {
    // Thirty bits, which every engine stores as a small integer.
    const hash = hashOf(value, this.#seed, 0) >> 2;
    const first = this.#chains.get(hash);
    for (let item = first; item; item = item.collision) if (equal(item.value, value)) return item;
    const item = make();
    item.hash = hash;
    item.collision = first;
    this.#chains.set(hash, item);
    return item;
  }

  delete(item: T): void {
    let earlier = this.#chains.get(item.hash);
    if (earlier !== item) {
      while (earlier && earlier.collision !== item) earlier = earlier.collision;
      if (earlier) earlier.collision = item.collision;
    } else if (item.collision) this.#chains.set(item.hash, item.collision);
    else this.#chains.delete(item.hash);
  }
}
