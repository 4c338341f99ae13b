import { parseAddress } from "../../values/address.js";
import {
  compareExact,
  divide,
  type Exact,
  isExact,
  multiply,
  negate,
  subtract,
  toNumber,
} from "../../values/fraction.js";
import { compare } from "../../values/order.js";
import { power, squareRoot } from "../../values/power.js";
import {
  downwards,
  halfAway,
  halfEven,
  modulo,
  type Rounding,
  round,
  roundNumber,
  upwards,
} from "../../values/rounding.js";
import { parseTime } from "../../values/time.js";
import { paddedVersion, parseVersion } from "../../values/version.js";
import type { Scheme } from "../document.js";
import type { Call, Epoch } from "../model.js";
import { operators } from "../operators.js";
import { FULL_HASHES, hashOf, isRolloutKey, percentAt } from "../rollouts.js";
import {
  ADDABLE,
  byKey,
  distinct,
  isMember,
  junction,
  mean,
  plus,
  SEARCHED,
  SLICEABLE,
  slice,
  sortedList,
  TRUTHS,
  total,
} from "./lists.js";
import { BRACKETS, bracketOf, ceilingOf, DATED, marginal, periodOf, valueAt } from "./lookups.js";
import { fromOperator, textFor } from "./operators.js";
import { atMost, extreme, larger, less, ORDERED, smaller } from "./ordering.js";
import { ANY, BOOLEAN, LIST, listOf, NUMBER, OBJECT, oneOf, PLACES, STRING, WHOLE } from "./parameters.js";
import { define, type Parameter, type Signature } from "./signature.js";
import { counted, format, join, LOCALE, NUMERAL, numberIn, replace, spell, split } from "./text.js";
import {
  calendarOf,
  DURATION,
  dateOf,
  dayIn,
  dayText,
  edgeOfMonth,
  elapsed,
  instantText,
  type Moment,
  monthsBetween,
  present,
  shift,
  shiftByUnits,
  TIME,
  timeOfDay,
  UNIT,
  ZONE,
} from "./times.js";
import { equals, inexact, memberAt, opposite, typeName } from "./values.js";

function arithmetic(apply: Signature["apply"]): Signature {
  return { parameters: [NUMBER, NUMBER], gives: "number", apply };
}

function comparison(parameter: Parameter, apply: Signature["apply"]): Signature[] {
  return [{ parameters: [parameter, parameter], gives: "boolean", apply, alike: true }];
}

function test(holds: (value: unknown) => boolean): Signature[] {
  return [{ parameters: [ANY], gives: "boolean", apply: (_, value) => holds(value), total: true }];
}

function rounding(away: Rounding): Signature[] {
  const general = define([NUMBER, PLACES], "number", (_, value, places = 0) => round(value, places, away));
  const apply: Signature["apply"] = (context, value) =>
    Number.isFinite(value) ? roundNumber(value as number, away) : general.apply(context, value);
  return [{ parameters: [NUMBER], gives: "number", apply }, general];
}

function fold(run: (values: Exact[]) => unknown): Signature[] {
  const ofList = define([listOf(NUMBER)], "number", (_, values) => run(values));
  return [ofList, { ...ofList, variadic: true }];
}

function extremum(ofTwo: Signature["apply"], sign: 1 | -1): Signature[] {
  const ofList = define([listOf(ORDERED)], "member", (_, values) => extreme(values, sign));
  return [
    ofList,
    { parameters: [ORDERED, ORDERED], gives: "common", apply: ofTwo, alike: true },
    { ...ofList, gives: "common", variadic: true, alike: true },
  ];
}

function onText(change: (text: string) => string): Signature[] {
  return [define([STRING], "string", (context, text) => counted(context, change(text)))];
}

function partOfDate(read: (date: Date) => number): Signature[] {
  return [define([TIME, ZONE], "number", (_, time, zone) => read(calendarOf(time, zone)), { optional: 1 })];
}

function between(measure: (from: Moment, to: Moment) => unknown): Signature[] {
  return [define([TIME, TIME], "number", (_, from, to) => measure(from, to))];
}

const KEY: Parameter<string> = {
  wanted: "number or non-empty string",
  types: ["string", "number"],
  read(value, context) {
    const key = inexact(context, value);
    return isRolloutKey(key) ? `${key}` : null;
  },
};

/**
 * The signs and the functions of formulas. The checker, the closures, generated code and the tools all work from
 * these entries, and a built module carries only those that it uses.
 */
export const functions: Record<string, Signature[]> = {
  "+": [{ parameters: [ADDABLE, ADDABLE], gives: "common", apply: plus, alike: true }],
  "-": [
    arithmetic((_, a, b) => (isExact(a) && isExact(b) ? subtract(a, b) : null)),
    define([NUMBER], "number", (_, value) => negate(value)),
  ],
  "*": [arithmetic((_, a, b) => (isExact(a) && isExact(b) ? multiply(a, b) : null))],
  "/": [arithmetic((_, a, b) => (isExact(a) && isExact(b) ? divide(a, b) : null))],
  "**": [define([NUMBER, NUMBER], "number", (_, base, exponent) => power(base, exponent))],
  "==": comparison(ANY, equals),
  "!=": comparison(ANY, (context, a, b) => opposite(equals(context, a, b))),
  "<": comparison(ORDERED, less),
  ">": comparison(ORDERED, (context, a, b) => less(context, b, a)),
  "<=": comparison(ORDERED, atMost),
  ">=": comparison(ORDERED, (context, a, b) => atMost(context, b, a)),
  in: [{ parameters: [ANY, SEARCHED], gives: "boolean", apply: isMember }],
  not: [{ parameters: [BOOLEAN], gives: "boolean", apply: (_, value) => opposite(value) }],
  "is missing": test((value) => value === null),
  "is true": test((value) => value === true),
  "is false": test((value) => value === false),
  "[]": [{ parameters: [ANY, NUMERAL], gives: "member", apply: (_, from, key) => memberAt(from, key) }],

  round: rounding(halfAway),
  roundEven: rounding(halfEven),
  floor: rounding(downwards),
  ceil: rounding(upwards),
  abs: [define([NUMBER], "number", (_, value) => (compareExact(value, 0) < 0 ? negate(value) : value))],
  sqrt: [define([NUMBER], "number", (_, value) => squareRoot(value))],
  mod: [define([NUMBER, NUMBER], "number", (_, a, b) => modulo(a, b))],
  clamp: [
    {
      parameters: [ORDERED, ORDERED, ORDERED],
      gives: "common",
      apply: (context, value, low, high) => smaller(context, larger(context, value, low), high),
      alike: true,
    },
  ],

  sum: fold(total),
  avg: fold(mean),
  min: extremum(smaller, 1),
  max: extremum(larger, -1),
  count: [define([LIST], "number", (_, list) => list.length)],
  any: [define([TRUTHS], "boolean", (_, list) => junction(list, true))],
  all: [define([TRUTHS], "boolean", (_, list) => junction(list, false))],
  distinct: [define([LIST], "members", distinct)],
  sort: [define([LIST], "members", sortedList)],
  keys: [define([OBJECT], "strings", (context, object) => byKey(context, object, 1, (key) => key))],
  values: [define([OBJECT], "members", (context, object) => byKey(context, object, 1, (_, value) => value))],
  entries: [
    define([OBJECT], "entries", (context, object) => byKey(context, object, 3, (key, value) => ({ key, value }))),
  ],

  bracket: [define([BRACKETS, NUMBER], "member", (_, scale, number) => valueAt(scale, bracketOf(scale, number)))],
  upTo: [define([BRACKETS, NUMBER], "member", (_, scale, number) => valueAt(scale, ceilingOf(scale, number)))],
  marginal: [define([BRACKETS, NUMBER], "number", marginal)],
  asOf: [
    define([DATED], "member", (context, scale) => valueAt(scale, periodOf(scale, present(context))), { timely: true }),
    define([DATED, TIME], "member", (_, scale, time) => valueAt(scale, periodOf(scale, time))),
  ],

  lower: onText((text) => text.toLowerCase()),
  upper: onText((text) => text.toUpperCase()),
  trim: onText((text) => text.trim()),
  split: [define([STRING, STRING], "strings", split)],
  join: [define([listOf(STRING), STRING], "string", join)],
  replace: [define([STRING, STRING, STRING], "string", replace)],
  slice: [define([SLICEABLE, WHOLE, WHOLE], "first", slice, { optional: 1 })],
  type: [define([ANY], "string", (_, value) => typeName(value))],
  text: [define([ANY], "string", spell)],
  number: [define([NUMERAL], "number", (_, value) => (typeof value === "string" ? numberIn(value) : value))],
  format: [define([NUMBER, PLACES, LOCALE], "string", format, { optional: 1 })],

  date: [
    define([TIME, ZONE], "time", (_, time, zone) => dayText(dayIn(time, zone)), { optional: 1 }),
    define([WHOLE, WHOLE, WHOLE], "time", (_, year, month, day) => dateOf(year, month, day)),
  ],
  today: [
    define([ZONE], "time", (context, zone) => dayText(dayIn(present(context), zone)), { optional: 1, timely: true }),
  ],
  year: partOfDate((date) => date.getUTCFullYear()),
  month: partOfDate((date) => date.getUTCMonth() + 1),
  day: partOfDate((date) => date.getUTCDate()),
  weekday: partOfDate((date) => date.getUTCDay() || 7),
  timeOfDay: [
    define([TIME, ZONE], "string", (context, time, zone = context.zone) => timeOfDay(time, zone), { optional: 1 }),
  ],
  years: between((from, to) => monthsBetween(from, to, 12)),
  months: between((from, to) => monthsBetween(from, to, 1)),
  days: between((from, to) => to.day - from.day),
  hours: between((from, to) => elapsed(from, to, 3_600_000)),
  seconds: between((from, to) => elapsed(from, to, 1000)),
  startOfMonth: [define([TIME], "time", (_, time) => edgeOfMonth(time, "start"))],
  endOfMonth: [define([TIME], "time", (_, time) => edgeOfMonth(time, "end"))],
  age: [define([TIME], "number", (context, born) => monthsBetween(born, present(context), 12), { timely: true })],
  shift: [
    define([TIME, DURATION], "time", ({ zone }, time, duration) => shift(time, duration, !duration.milliseconds, zone)),
    define([TIME, WHOLE, UNIT], "time", ({ zone }, time, count, unit) => shiftByUnits(time, count, unit, zone)),
  ],
  time: [
    define([NUMBER, oneOf<Epoch>(["s", "ms"])], "time", (_, count, unit) =>
      instantText(parseTime(toNumber(count), unit) ?? NaN),
    ),
  ],

  bucket: [
    define(
      [KEY, STRING, oneOf(Object.keys(FULL_HASHES) as Scheme[], "scheme")],
      "number",
      (_, key, salt, scheme) => percentAt(hashOf(key, salt, scheme), scheme),
      { optional: 1 },
    ),
  ],
  compareVersions: [define([KEY, KEY], "number", (_, a, b) => compare(paddedVersion(a), paddedVersion(b)))],
  contains: fromOperator(operators.contains, STRING, ["string", "array"]),
  startsWith: fromOperator(operators.startsWith, STRING, ["string", "array"]),
  endsWith: fromOperator(operators.endsWith, STRING, ["string", "array"]),
  regex: fromOperator(operators.regex, STRING, ["string"]),
  semver: fromOperator(operators.semver, textFor("version", parseVersion), ["string"]),
  cidr: fromOperator(operators.cidr, textFor("IP address", parseAddress), ["string", "array"]),
  has: fromOperator(operators.has, LIST),
  hasAll: fromOperator(operators.hasAll, LIST, ["array"]),
  hasAny: fromOperator(operators.hasAny, LIST, ["array"]),
  within: fromOperator(operators.within, textFor("time", parseTime), ["string"]),
  olderThan: fromOperator(operators.olderThan, textFor("time", parseTime), ["string"]),
};

function takes({ parameters, optional = 0, variadic }: Signature, count: number): boolean {
  return variadic ? count > 1 : count <= parameters.length && count >= parameters.length - optional;
}

/** Undefined only in a document that has faults. */
export function findSignature(name: string, count: number): Signature | undefined {
  return Object.hasOwn(functions, name) ? functions[name].find((signature) => takes(signature, count)) : undefined;
}

export function signatureOf({ name, args }: Call): Signature {
  return findSignature(name, args.length) as Signature;
}
