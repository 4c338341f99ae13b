import { plain } from "./intake.js";
import { type Fields, isPrimitive, keysOf } from "./json.js";
import { type Key, keyOf } from "./key.js";
import { equal } from "./order.js";

/** One level of a ValueMap. An item stays at the first level at which no other has its key. */
class Level<T> extends Map<Key, T | Level<T>> {}

/** Items by the content of their values. It tells records apart field by field, and so seldom has to spell one out. */
export class ValueMap<T> {
  readonly root = new Level<T>();
  /** Any keys would do. Those of the first value are likely to be those of the rest. */
  #fields: string[] | undefined;

  constructor(readonly contentOf: (item: T) => unknown) {}

  #keyAt(item: T, depth: number): Key {
    const content = plain(this.contentOf(item));
    this.#fields ??= isPrimitive(content) ? [] : keysOf(content as Fields).slice(0, 8);
    const field = this.#fields[depth];
    return keyOf(field === undefined ? content : isPrimitive(content) ? null : (content as Fields)[field]);
  }

  /** Adds an item, unless there is one with an equal value, which it then gives. */
  add(item: T): T | undefined {
    for (let level = this.root, depth = 0; ; depth++) {
      const key = this.#keyAt(item, depth);
      const found = level.get(key);
      if (found === undefined) return void level.set(key, item);
      if (found instanceof Level) level = found;
      else if (equal(this.contentOf(found), this.contentOf(item))) return found;
      else {
        const inner = new Level<T>().set(this.#keyAt(found, depth + 1), found);
        level.set(key, inner);
        level = inner;
      }
    }
  }

  delete(item: T, level = this.root, depth = 0): void {
    const key = this.#keyAt(item, depth);
    const found = level.get(key);
    if (found instanceof Level) this.delete(item, found, depth + 1);
    if (found instanceof Level ? !found.size : found === item) level.delete(key);
  }
}
