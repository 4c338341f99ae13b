import { descend, type Fields, isArray, keysOf, plain } from "./json.js";

function rank(value: unknown): number {
  if (value === null) return 0;
  if (typeof value === "object") return isArray(value) ? 4 : 5;
  return typeof value === "boolean" ? 1 : typeof value === "number" ? 2 : 3;
}

/** An object compares as its keys and values in turn, sorted by key. */
function membersOf(value: unknown): readonly unknown[] {
  if (isArray(value)) return value;
  return keysOf(value as Fields)
    .sort()
    .flatMap((key) => [key, (value as Fields)[key]]);
}

/** Value order: null, false, true, numbers, strings, arrays, objects. */
export function compare(first: unknown, second: unknown, depth = 0): number {
  const a = plain(first);
  const b = plain(second);
  const kind = rank(a);
  if (kind !== rank(b)) return kind - rank(b);
  if (kind < 4) return a === b ? 0 : (a as number) < (b as number) ? -1 : 1;
  const inner = descend(depth);
  const left = membersOf(a);
  const right = membersOf(b);
  for (let index = 0; index < left.length && index < right.length; index++) {
    const order = compare(left[index], right[index], inner);
    if (order) return order;
  }
  return left.length - right.length;
}

/** Equality by content. */
export function equal(a: unknown, b: unknown): boolean {
  return typeof a === "object" || typeof b === "object" ? compare(a, b) === 0 : a === b;
}
