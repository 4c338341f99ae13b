import { isKeyed, lookInside, plain } from "./intake.js";
import type { Fields } from "./json.js";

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

/** One step along a path, for an ordinary key. */
function field(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null ? ((value as Fields)[key] ?? lookInside(value, key)) : undefined;
}

/** One step along a path, for any key. It gives undefined only where the key is absent. */
export function step(from: unknown, key: string): unknown {
  if (typeof from !== "object" || from === null)
    return typeof from === "string" && key === "length" ? from.length : undefined;
  const entry = isKeyed(from) ? lookInside(from, key) : undefined;
  if (entry !== undefined) return entry;
  // A map has a `size`, but the parameters of a URL may have one of their own.
  if (isKeyed(from)) return key === "size" && !("getAll" in from) ? from.size : undefined;
  const own = isInherited(key) && !Object.hasOwn(from, key) ? undefined : (from as Fields)[key];
  if (own !== undefined) return own;
  const content = plain(from);
  return content === from ? undefined : step(content, key);
}

/** Whether a key can be read as a property: no string, map or other object has a member of that name by birth. */
export function isOrdinary(key: string): boolean {
  return !(isInherited(key) || key in Map.prototype || /^(length|append|getAll|sort)$/.test(key));
}

/** Follows the steps from a value, and gives what is there as `take` does: null for whatever is missing. */
export function pathReader(steps: readonly string[], take = plain): (from: unknown) => unknown {
  const [first, second] = steps;
  if (steps.every(isOrdinary)) {
    if (steps.length === 1) return (from) => take(field(from, first));
    if (steps.length === 2) return (from) => take(field(field(from, first), second));
  }
  return (from) => take(steps.reduce(step, from));
}
