import { InputError } from "./errors.js";

// The one place where a value from JavaScript becomes a value of the language. Nothing is converted ahead of time, so
// plain JSON costs next to nothing, and only what a rule reads can be refused.

/** What an object may have that says how to read it. */
interface Instance extends Iterable<unknown> {
  [Symbol.toStringTag]?: string;
  then?: unknown;
  toJSON?(): unknown;
  toNumber?(): number;
  toBigInt?(): bigint;
}

const tagOf = (value: unknown): string | undefined => (value as Instance | undefined)?.[Symbol.toStringTag];

/** Whether a value has its fields behind `get`. Tags, unlike classes, are the same in every realm. */
export function isKeyed(value: unknown): value is Map<unknown, unknown> {
  const tag = tagOf(value);
  return !!tag && /^(Map|Headers|URLSearchParams|FormData)$/.test(tag);
}

/** The error has the value as its `cause`, from which `located` works out the path. */
export function unreadable(value: unknown, type = tagOf(value) ?? "Promise"): InputError {
  return new InputError(`A ${type} cannot be read as data.`, { cause: value });
}

function converted(value: unknown): unknown {
  // JSON has no infinity, and the largest number compares as it would.
  if (typeof value === "number") return value ? Math.sign(value) * Number.MAX_VALUE : null;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`;
  if (value === null || value === undefined || typeof value === "function") return null;
  const instance = value as Instance;
  const tag = tagOf(value);
  if (typeof instance.then === "function" || (tag && /^Weak|Symbol|(ator|Buffer|Stream)$/.test(tag)))
    throw unreadable(value);
  if (tag && /^Set$|\d\w*Array$/.test(tag)) return [...instance];
  if (tag && isKeyed(value)) return Object.fromEntries([...value.keys()].map((key) => [key, value.get(key)]));
  if (typeof instance.toJSON !== "function")
    return typeof instance.toBigInt === "function" ? converted(instance.toBigInt()) : value;
  const json = instance.toJSON();
  const number = instance.toNumber?.();
  return json === value ? value : plain(number !== undefined && Object.is(Number(json), number) ? number : json);
}

/** A value as rules see it, one level deep. Whatever is missing is null. */
export function plain(value: unknown): unknown {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value) ? value : converted(value);
}

/** A value for a name to stand for, or for custom code. An instance stays one, so that its getters can still be read. */
export function held(value: unknown): unknown {
  return typeof value === "object" && !(value instanceof Date) ? value : plain(value);
}

/** An operand of JsonLogic's arithmetic, which takes a date for its epoch time as JavaScript does. */
export function numeric(value: unknown): unknown {
  const primitive = typeof (value as object | undefined)?.valueOf === "function" && (value as object).valueOf();
  return typeof primitive === "number" && typeof value === "object" ? primitive : plain(value);
}

/** The ways in which the end of a path is read. */
export const readings = { plain, held, numeric };

/** Where an object has no such property, the field of what it stands for: an entry of a map, or a part of `toJSON`. */
export function lookInside(holder: unknown, key: string): unknown {
  if (typeof holder !== "object") return undefined;
  if (isKeyed(holder)) return holder.has(key) ? holder.get(key) : (holder.get(+key) ?? undefined);
  const content = converted(holder);
  return content === holder || typeof content !== "object"
    ? undefined
    : (content as Record<string, unknown> | null)?.[key];
}
