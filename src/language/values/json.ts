import { InputError } from "./errors.js";
import { isKeyed, plain } from "./intake.js";

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** An object whose fields have not been looked at yet. */
export type Fields = Record<string, unknown>;

export const MAX_DEPTH = 512;
/** Shared references let a small object stand for an endless tree, so size is limited as well as depth. */
export const MAX_CONTAINERS = 3_000_000;

let containersSeen = 0;

/** Every walk over a value calls this as it enters an array or an object. Returns the new depth. */
export function descend(depth: number): number {
  containersSeen = depth && containersSeen + 1;
  if (depth >= MAX_DEPTH) throw new InputError(`A value is cyclic, or nested more than ${MAX_DEPTH} levels deep.`);
  if (containersSeen > MAX_CONTAINERS) throw new InputError(`A value has over ${MAX_CONTAINERS} arrays and objects.`);
  return depth + 1;
}

export const isArray: (value: unknown) => value is readonly unknown[] = Array.isArray;

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !isArray(value);
}

export function isScalar(value: unknown): value is string | number | boolean {
  return value !== undefined && typeof value !== "object";
}

/** A scalar, or null. */
export function isPrimitive(value: unknown): boolean {
  return typeof value !== "object" || value === null;
}

/** An object's own keys, and the getters of its class. */
export function propertiesOf(object: Fields): string[] {
  const keys = Object.keys(object);
  let type = Object.getPrototypeOf(object);
  // The last prototype in the chain is the Object.prototype of some realm.
  for (; type && type !== Object.prototype && Object.getPrototypeOf(type); type = Object.getPrototypeOf(type)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
      if (get && !keys.includes(key) && !(key in Object.prototype)) keys.push(key);
    }
  }
  return keys;
}

/** The keys that make up an object's content: its properties, but for those that are undefined or functions. */
export function keysOf(object: Fields): string[] {
  const keys = propertiesOf(object);
  for (const key of keys) if (!isContent(object[key])) return keys.filter((each) => isContent(object[each]));
  return keys;
}

/** The keys that can be read in an input, which may be a map or have a `toJSON`. */
export function keysIn(input: Fields): string[] {
  const content = plain(input);
  if (content === input || !isObject(content)) return keysOf(input);
  const named = isKeyed(input) ? [] : keysOf(input).filter((key) => /^[^_$]/.test(key));
  return [...new Set([...keysOf(content), ...named])];
}

function isContent(field: unknown): boolean {
  return field !== undefined && typeof field !== "function";
}

export function sortedKeysOf(object: Fields): string[] {
  const keys = keysOf(object);
  for (let index = 1; index < keys.length; index++) if (keys[index - 1] > keys[index]) return keys.sort();
  return keys;
}

/** Sets a field, even one named `__proto__`. */
export function put(object: Fields, key: string, value: unknown): void {
  if (key === "__proto__") {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  } else object[key] = value;
}

/** A deep copy as plain JSON, with each part as `take` gives it. */
export function copy(source: unknown, depth = 0, take = plain): Json {
  const value = take(source);
  // Adding zero turns -0 into 0, as JSON does.
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : null;
  if (typeof value !== "object" || value === null) return value as Json;
  const inner = descend(depth);
  if (isArray(value)) return mapMembers(value, (member) => copy(member, inner, take));
  const result: Fields = {};
  for (const key of keysOf(value as Fields)) put(result, key, copy((value as Fields)[key], inner, take));
  return result as Json;
}

/** A copy of what JsonLogic or custom code has worked out. An infinity there is a failure, and so is missing. */
export function copyResult(result: unknown): Json {
  return copy(result, 0, (part) => (typeof part === "number" ? part : plain(part)));
}

/** Like `map`, but holes are members too, and the result is always an ordinary array. */
export function mapMembers<T>(list: readonly unknown[], convert: (member: unknown, index: number) => T): T[] {
  const result = new Array<T>(list.length);
  for (let index = 0; index < list.length; index++) result[index] = convert(list[index], index);
  return result;
}
