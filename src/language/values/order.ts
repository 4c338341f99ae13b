import { plain } from "./intake.js";
import { descend, type Fields, isArray, sortedKeysOf } from "./json.js";

function rank(value: unknown): number {
  if (value === null) return 0;
  if (typeof value === "object") return isArray(value) ? 4 : 5;
  return typeof value === "boolean" ? 1 : typeof value === "number" ? 2 : 3;
}

/** An object compares as its keys and values in turn, sorted by key. */
function membersOf(value: unknown): readonly unknown[] {
  if (isArray(value)) return value;
  const members: unknown[] = [];
  for (const key of sortedKeysOf(value as Fields)) members.push(key, (value as Fields)[key]);
  return members;
}

function compareMembers(left: readonly unknown[], right: readonly unknown[], depth: number): number {
  for (let index = 0; index < left.length && index < right.length; index++) {
    const a = left[index];
    const b = right[index];
    const order = a === b && typeof a !== "object" ? 0 : compare(a, b, depth);
    if (order) return order;
  }
  return left.length - right.length;
}

/** Value order: null, false, true, numbers, strings, arrays, objects. */
export function compare(first: unknown, second: unknown, depth = 0): number {
  const a = plain(first);
  const b = plain(second);
  const kind = rank(a);
  if (kind !== rank(b)) return kind - rank(b);
  if (kind < 4) return a === b ? 0 : (a as number) < (b as number) ? -1 : 1;
  return compareMembers(membersOf(a), membersOf(b), descend(depth));
}

/** Sorts JSON values. Each object is taken apart once, and not once for every comparison. */
export function sorted(values: readonly unknown[]): unknown[] {
  return values
    .map((value) => {
      const content = plain(value);
      return { value, kind: rank(content), members: rank(content) < 4 ? [content] : membersOf(content) };
    })
    .sort((a, b) => a.kind - b.kind || compareMembers(a.members, b.members, 0))
    .map(({ value }) => value);
}

/** Equality by content. */
export function equal(a: unknown, b: unknown): boolean {
  return typeof a === "string" && typeof b === "string" ? a === b : compare(a, b) === 0;
}
