import { plain } from "./intake.js";
import { descend, type Fields, isArray, sortedKeysOf } from "./json.js";

/** Stands for a value in a Map or a Set: equal values, and only those, have the same key. */
export type Key = string | number | boolean | null;

/** The same as JSON.stringify, which is slow for the short plain words that most keys are. */
function quoted(text: string): string {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 35 || code === 92 || code > 126) return JSON.stringify(text);
  }
  return `"${text}"`;
}

/** JSON text with sorted keys. */
export function canonical(source: unknown, depth = 0): string {
  const value = plain(source);
  if (typeof value === "string") return quoted(value);
  if (typeof value !== "object" || value === null) return `${value}`;
  const inner = descend(depth);
  let text = "";
  if (isArray(value)) {
    for (const member of value) text += (text && ",") + canonical(member, inner);
    return `[${text}]`;
  }
  for (const key of sortedKeysOf(value as Fields)) {
    text += `${text && ","}${quoted(key)}:${canonical((value as Fields)[key], inner)}`;
  }
  return `{${text}}`;
}

export function keyOf(source: unknown): Key {
  const value = plain(source);
  // Most strings are their own key. Those that could be taken for JSON text are quoted.
  if (typeof value === "string") {
    const first = value ? value.charCodeAt(0) : 0;
    return first === 91 || first === 123 || first === 34 ? canonical(value) : value;
  }
  return typeof value === "object" && value !== null ? canonical(value) : (value as Key);
}

/** The values without repeats, keeping the first of each. */
export function unique<T>(values: readonly T[]): T[] {
  const seen = new Set<Key>();
  return values.filter((value) => seen.size < seen.add(keyOf(value)).size);
}

/** How a value reads inside a text template. */
export function textOf(source: unknown): string {
  const value = plain(source);
  return typeof value === "string" ? value : value === null ? "" : canonical(value);
}
