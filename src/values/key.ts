import { descend, type Fields, isArray, keysOf, mapMembers, plain } from "./json.js";

/** Stands for a value in a Map or a Set: equal values, and only those, have the same key. */
export type Key = string | number | boolean | null;

/** JSON text with sorted keys. */
export function canonical(source: unknown, depth = 0): string {
  const value = plain(source);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return `${value}`;
  const inner = descend(depth);
  if (isArray(value)) return `[${mapMembers(value, (member) => canonical(member, inner)).join()}]`;
  const fields = keysOf(value as Fields)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical((value as Fields)[key], inner)}`);
  return `{${fields.join()}}`;
}

export function keyOf(source: unknown): Key {
  const value = plain(source);
  // Most strings are their own key. Those that could be taken for JSON text are quoted.
  if (typeof value === "string")
    return value[0] === "[" || value[0] === "{" || value[0] === '"' ? canonical(value) : value;
  return typeof value === "object" && value !== null ? canonical(value) : (value as Key);
}

/** The values without repeats, keeping the first of each. */
export function unique<T>(values: readonly T[]): T[] {
  const seen = new Set<Key>();
  return values.filter((value) => seen.size < seen.add(keyOf(value)).size);
}

/** How a value reads inside a text template. */
export function textOf(value: unknown): string {
  return typeof value === "string" ? value : value === null ? "" : canonical(value);
}
