import { type Fields, plain } from "./json.js";

/** The same text, as the one copy that the engine keeps of a property name. That copy is compared by address. */
export function interned(text: string): string {
  return Object.keys({ [text]: 0 })[0];
}

/** The steps of a path such as `items[0].sku` or `headers["x.y"]`, or undefined if it is malformed. */
export function parsePath(text: string): string[] | undefined {
  const pattern = /(?:^|(?!^)\.)([^.[\]{}"]+)|\[(\d+)\]|\[("[^"\\]*(?:\\.[^"\\]*)*")\]/y;
  const steps: string[] = [];
  try {
    do {
      const [, name, index, quoted] = pattern.exec(text) ?? [];
      if (quoted) steps.push(JSON.parse(quoted));
      else if (index || (name && name === name.trim())) steps.push(index ?? name);
      else return undefined;
    } while (pattern.lastIndex < text.length);
  } catch {
    return undefined;
  }
  return steps.map(interned);
}

/** Whether a name could be inherited from Object.prototype, and so is read only as an own property. */
export function isInherited(key: string): boolean {
  return key in Object.prototype;
}

/** One step along a path, for a key that is neither `length` nor an inherited name. */
export function field(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null ? (value as Fields)[key] : undefined;
}

/** One step along a path, for any key. */
export function step(from: unknown, key: string): unknown {
  const value = plain(from);
  if (typeof value === "string") return key === "length" ? value.length : undefined;
  return isInherited(key) && !Object.hasOwn(Object(value), key) ? undefined : field(value, key);
}

export function isOrdinary(key: string): boolean {
  return key !== "length" && !isInherited(key);
}

/** Follows the steps from a value. Gives null for whatever is missing. */
export function pathReader(steps: readonly string[]): (from: unknown) => unknown {
  const [first, second] = steps;
  if (steps.every(isOrdinary)) {
    if (steps.length === 1) return (from) => plain(field(from, first));
    if (steps.length === 2) return (from) => plain(field(field(from, first), second));
  }
  return (from) => plain(steps.reduce(step, from));
}
