// A value that depends on the input, as the cases that it can be in.
import { type Exact, Fraction, isExact } from "../../../language/values/fraction.js";
import { isArray, isPrimitive } from "../../../language/values/json.js";
import type { Zone } from "../../../language/values/zone.js";
import { keyOfExact } from "../solver/exact.js";
import { constant, type Linear, type Proposition } from "../solver/linear.js";
import { TRUE } from "../solver/propositions.js";

/** Its cases exclude each other, and it is missing where none holds. */
export type Value = readonly Case[];

export interface Case<Kind extends Shape = Shape> {
  when: Proposition;
  shape: Kind;
}

export type Shape = Known | Amount | Text | List | Fields | Container;

/** Any value but null. Its numbers may be fractions. */
export interface Known {
  kind: "known";
  value: unknown;
}

export interface Amount {
  kind: "number";
  sum: Linear;
}

/** Text that is either part of something unknown, or else the clock's own spelling of an instant or its day. */
export interface Text {
  kind: "text";
  key: string;
  /** Equal for equal texts. */
  code: Linear;
  moment(zone: Zone): Moment;
  of?: Unknown;
  clock?: { zone: Zone; isDate: boolean };
}

/** What text can be read as, in the order of the values of `Moment.reading`. */
export const READINGS = { other: 0, date: 1, instant: 2, timeOfDay: 3 };

export interface Moment {
  reading: Linear;
  /** In epoch milliseconds. For a time of day, its seconds. */
  instant: Linear;
  /** Any instant of its calendar day. */
  during: Linear;
}

/** A member is in the list only where its proposition holds. */
export type Member = readonly [when: Proposition, value: Value];

export interface List {
  kind: "list";
  members: readonly Member[];
}

export interface Fields {
  kind: "record";
  fields: ReadonlyMap<string, Value>;
}

/** An array or an object of which nothing is known but what is read from it. */
export interface Container {
  kind: "container";
  isArray: boolean;
  of: Unknown;
  /** It is made from this list and nothing else, in a way that `how` names. */
  from?: { how: string; list: List };
}

/** The types of an unknown, in the order of the values of its `type`. */
export const TYPES = { absent: 0, null: 1, false: 2, true: 3, number: 4, string: 5, array: 6, object: 7 };

/** A part of the input, or the result of something that is not looked into. */
export interface Unknown {
  readonly key: string;
  readonly value: Value;
  readonly number: Linear;
  readonly text: Text;
  hasType(low: number, high?: number): Proposition;
  child(key: string): Unknown;
}

export const MISSING: Value = [];

export const always = (shape: Shape): Value => [{ when: TRUE, shape }];

export const known = (value: unknown): Value =>
  value === null || value === undefined ? MISSING : always({ kind: "known", value });

export const amount = (sum: Linear): Shape =>
  sum.terms.length ? { kind: "number", sum } : { kind: "known", value: sum.constant };

export const listOf = (members: Value[]): Value =>
  always({ kind: "list", members: members.map((value) => [TRUE, value]) });

export const recordOf = (keys: readonly string[], fields: Value[]): Value =>
  always({ kind: "record", fields: new Map(fields.map((value, index) => [keys[index], value])) });

export function typeOfShape(shape: Shape): "boolean" | "number" | "string" | "array" | "object" {
  if (shape.kind === "container") return shape.isArray ? "array" : "object";
  if (shape.kind !== "known")
    return ({ number: "number", text: "string", list: "array", record: "object" } as const)[shape.kind];
  return isArray(shape.value) ? "array" : isExact(shape.value) ? "number" : (typeof shape.value as "object");
}

export const casesOf = (value: Value, type: ReturnType<typeof typeOfShape>): Value =>
  value.filter(({ shape }) => typeOfShape(shape) === type);

/** Of a shape whose type is number. */
export const sumIn = (shape: Shape): Linear =>
  shape.kind === "number" ? shape.sum : constant((shape as Known).value as Exact);

export const isKnown = (value: Value): value is Case<Known>[] => value.every(({ shape }) => shape.kind === "known");

/** The one value that it always has, or undefined. */
export function fixedIn(value: Value): unknown {
  if (!value.length) return null;
  return value.length === 1 && value[0].when === TRUE && isKnown(value) ? value[0].shape.value : undefined;
}

/** Undefined for a shape whose members are not known one by one. */
export function membersOf(shape: Shape): readonly Member[] | undefined {
  if (shape.kind === "list") return shape.members;
  return shape.kind === "known" && isArray(shape.value)
    ? shape.value.map((member) => [TRUE, known(member)])
    : undefined;
}

export function fieldsOf(shape: Shape): Fields["fields"] | undefined {
  if (shape.kind === "record") return shape.fields;
  return shape.kind === "known"
    ? new Map(Object.entries(shape.value as object).map(([key, field]) => [key, known(field)]))
    : undefined;
}

/** Equal only for equal values. */
export function spellingOf(value: unknown): string {
  if (isExact(value)) return keyOfExact(value);
  if (isPrimitive(value)) return JSON.stringify(value);
  return JSON.stringify(value, (_, part) => (part instanceof Fraction ? { $fraction: keyOfExact(part) } : part));
}
