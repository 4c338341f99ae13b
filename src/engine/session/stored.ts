import type { Model } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { plain, unreadable } from "../../language/values/intake.js";
import {
  copy,
  descend,
  type Fields,
  isArray,
  isObject,
  isPrimitive,
  type Json,
  keysOf,
  mapMembers,
  put,
} from "../../language/values/json.js";
import { lazy } from "../../language/values/maps.js";
import { equal } from "../../language/values/order.js";
import { isInherited, step } from "../../language/values/path.js";

/**
 * A session's copy of an instance that has more to it than its data, as a URL has its `hostname`. Rules read it as
 * they would the original. One with no fields stands for what cannot be read, and its content names the type.
 */
class StandIn {
  readonly #content: unknown;
  readonly #fields: Fields | undefined;

  constructor(content: unknown, fields?: Fields) {
    this.#content = content;
    this.#fields = fields;
    for (const [key, value] of Object.entries(fields ?? {}))
      if (key !== "toJSON") put(this as unknown as Fields, key, value);
  }

  toJSON(): unknown {
    if (!this.#fields) throw unreadable(this, this.#content as string);
    return this.#content;
  }

  static partsOf(standIn: StandIn): [content: unknown, fields?: Fields] {
    return standIn.#fields ? [standIn.#content, standIn.#fields] : [standIn.#content];
  }
}

/** One level of a stored value, with the fields of an object that its `toJSON` left out. */
export function unfolded(value: unknown): unknown {
  if (!(value instanceof StandIn)) return plain(value);
  const [content, fields] = StandIn.partsOf(value);
  return fields ? (isObject(content) ? { ...(unfolded(content) as Fields), ...fields } : unfolded(content)) : null;
}

/** A stored value as plain JSON, for the caller. */
export const shown = (value: unknown): Json => copy(value, 0, unfolded);

/** Every key that a path of the rules steps through. */
function keysReadBy(model: Model): Set<string> {
  const keys = new Set<string>();
  JSON.stringify({ ...model, constants: undefined, input: undefined }, (name, part) => {
    if (/^(steps|key|time)$/.test(name) && isArray(part)) for (const key of part) keys.add(key as string);
    return part;
  });
  return keys;
}

export type Place = (string | number)[];

/** Makes the copies that a session keeps. */
export class Copier {
  /** Whether any copy has been more than JSON. */
  hasStandIns = false;
  readonly #keysRead: () => Set<string>;

  constructor(model: Model) {
    this.#keysRead = lazy(() => keysReadBy(model));
  }

  readonly keep = (source: unknown, depth = 0): unknown => {
    let value: unknown;
    try {
      value = source instanceof StandIn ? source : plain(source);
    } catch (error) {
      if (!(error instanceof InputError && error.cause === source)) throw error;
      return this.#standIn(Object(source)[Symbol.toStringTag] ?? "Promise");
    }
    if (value !== source && !isPrimitive(source) && !(source instanceof Date))
      return this.#instance(source as Fields, value, descend(depth));
    // Adding zero turns -0 into 0, as JSON does.
    if (isPrimitive(value)) return typeof value === "number" ? value + 0 : value;
    if (value instanceof StandIn) {
      this.hasStandIns = true;
      return value;
    }
    const inner = descend(depth);
    if (isArray(value)) return mapMembers(value, (member) => this.keep(member, inner));
    const result: Fields = {};
    for (const key of keysOf(value as Fields)) put(result, key, this.keep((value as Fields)[key], inner));
    return result;
  };

  #standIn(content: unknown, fields?: Fields): StandIn {
    this.hasStandIns = true;
    return new StandIn(content, fields);
  }

  /** Its other fields may be cyclic or costly, so it keeps those that the rules name, and a record's own scalars. */
  #instance(source: Fields, content: unknown, depth: number): unknown {
    const own = isObject(content)
      ? Object.keys(source).filter((key) => /^[^_$]/.test(key) && isPrimitive(source[key]))
      : [];
    const fields = [...new Set([...own, ...this.#keysRead()])].flatMap((key) => {
      const field = key in source && !isInherited(key) ? step(source, key) : undefined;
      const isExtra = field !== undefined && typeof field !== "function" && field !== step(content, key);
      return isExtra ? [[key, this.keep(field, depth)]] : [];
    });
    const kept = this.keep(content, depth);
    return fields.length && kept !== null ? this.#standIn(kept, Object.fromEntries(fields)) : kept;
  }

  /** Whether no rule could tell two values apart. What cannot be compared counts as changed. */
  isSame(a: unknown, b: unknown): boolean {
    try {
      return this.hasStandIns ? equal(this.save(a, [], []), this.save(b, [], [])) : equal(a, b);
    } catch {
      return false;
    }
  }

  /** A value as JSON for a snapshot. A stand-in is written as its parts, and its place is added to `standIns`. */
  save(value: unknown, place: Place, standIns: Place[]): Json {
    if (!this.hasStandIns || isPrimitive(value)) return copy(value);
    const parts = value instanceof StandIn ? StandIn.partsOf(value) : plain(value);
    if (isPrimitive(parts)) return parts as Json;
    descend(place.length);
    const inner = (part: unknown, key: string | number): Json => this.save(part, [...place, key], standIns);
    const saved = isArray(parts)
      ? mapMembers(parts, inner)
      : Object.fromEntries(keysOf(parts as Fields).map((key) => [key, inner((parts as Fields)[key], key)]));
    if (value instanceof StandIn) standIns.push(place);
    return saved;
  }
}

/** Turns the parts at a place of a snapshot into a stand-in again. Says whether they were there. */
export function reviveStandIn(snapshot: unknown, place: Place): boolean {
  const steps = place.map(String);
  const key = steps.pop() as string;
  const holder = steps.reduce(
    (from, each) => (isObject(from) || isArray(from) ? step(from, each) : undefined),
    snapshot,
  );
  const parts = step(holder, key);
  if (!isArray(parts) || !(isObject(parts[1]) || typeof parts[0] === "string")) return false;
  put(holder as Fields, key, new StandIn(parts[0], isObject(parts[1]) ? parts[1] : undefined));
  return true;
}
