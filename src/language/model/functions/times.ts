import { addMonths, type Duration, parseDuration } from "../../values/duration.js";
import { divide, type Exact } from "../../values/fraction.js";
import { midnightOf, parseTime } from "../../values/time.js";
import { DAY, UTC, type Zone, zoneOf } from "../../values/zone.js";
import type { Context } from "./context.js";
import { oneOf } from "./parameters.js";
import type { Parameter } from "./signature.js";

/** A time, as a formula has read it. */
export class Moment {
  constructor(
    /** As it was written. */
    readonly text: string,
    /** A date alone is its midnight in the ruleset's zone. */
    readonly instant: number,
    /** The calendar day in the ruleset's zone, counted from 1970. */
    readonly day: number,
    readonly isDate: boolean,
  ) {}
}

const DATE_LENGTH = "2026-03-01".length;
const SIGNED_DURATION = /^-?P/;
const UNITS = ["years", "months", "weeks", "days", "hours", "minutes", "seconds"] as const;

const dayAt = (instant: number, zone: Zone): number => Math.floor(zone.wallClockAt(instant) / DAY);

export function momentOf(value: unknown, { zone }: Context): Moment | null {
  if (typeof value !== "string") return value instanceof Moment ? value : null;
  const isDate = value.length === DATE_LENGTH;
  const time = parseTime(value, undefined, isDate ? UTC : zone);
  if (time === undefined) return null;
  return isDate
    ? new Moment(value, zone.instantAt(time), time / DAY, true)
    : new Moment(value, time, dayAt(time, zone), false);
}

export function present({ now, zone }: Context): Moment {
  return new Moment("", now, dayAt(now, zone), false);
}

/** A date alone is compared with an instant's calendar day. */
export function compareMoments(a: Moment, b: Moment): number {
  return a.isDate || b.isDate ? a.day - b.day : a.instant - b.instant;
}

export const TIME: Parameter<Moment> = { wanted: "time", types: ["string"], read: momentOf, prepare: momentOf };

export const ZONE: Parameter<Zone> = {
  wanted: "time zone",
  types: ["string"],
  read: (value) => (typeof value === "string" && zoneOf(value)) || null,
  fault: () => 'Give an IANA name, such as "Europe/Paris".',
};

export const DURATION: Parameter<Duration> = {
  wanted: "ISO 8601 duration",
  types: ["string"],
  read(value) {
    if (typeof value !== "string" || !SIGNED_DURATION.test(value)) return null;
    const duration = parseDuration(value.replace("-", ""));
    if (!duration || value[0] !== "-") return duration ?? null;
    return { months: -duration.months, days: -duration.days, milliseconds: -duration.milliseconds };
  },
  fault: () => 'Write it like "P1M" or "-PT36H", or give a number and a unit, as in shift(t, 1, "months").',
};

export const UNIT = /* @__PURE__ */ oneOf(UNITS);

/** Spelt as `$now` is. Null outside the years 0 to 9999, which no function could read back. */
export function instantText(instant: number): string | null {
  const text: string | null = new Date(instant).toJSON();
  return text?.length === "2026-03-01T00:00:00.000Z".length ? text : null;
}

export function dayText(day: number): string | null {
  return instantText(day * DAY)?.slice(0, DATE_LENGTH) ?? null;
}

/** A date alone is the same day in every zone. */
export function dayIn(time: Moment, zone?: Zone): number {
  return zone && !time.isDate ? dayAt(time.instant, zone) : time.day;
}

/** The calendar day, as a Date whose UTC fields are to be read. */
export function calendarOf(time: Moment, zone?: Zone): Date {
  return new Date(dayIn(time, zone) * DAY);
}

export function dateOf(year: number, month: number, day: number): string | null {
  const midnight = month >= 1 && month <= 12 ? midnightOf(year, month, day) : undefined;
  return midnight === undefined ? null : dayText(midnight / DAY);
}

export function timeOfDay({ instant }: Moment, zone: Zone): string | null {
  return new Date(zone.wallClockAt(instant)).toJSON()?.slice(-13, -5) ?? null;
}

export function edgeOfMonth(time: Moment, edge: "start" | "end"): string | null {
  const date = calendarOf(time);
  if (edge === "start") date.setUTCDate(1);
  else date.setUTCMonth(date.getUTCMonth() + 1, 0);
  return dayText(date.getTime() / DAY);
}

/** Whole spans of so many months between two calendar days. A month is complete when its day is reached. */
export function monthsBetween(from: Moment, to: Moment, span: number): number {
  if (to.day < from.day) return 0 - monthsBetween(to, from, span);
  const [start, end] = [calendarOf(from), calendarOf(to)];
  const months = (end.getUTCFullYear() - start.getUTCFullYear()) * 12 + end.getUTCMonth() - start.getUTCMonth();
  return Math.floor((months - +(end.getUTCDate() < start.getUTCDate())) / span);
}

export function elapsed(from: Moment, to: Moment, unit: number): Exact | null {
  return divide(to.instant - from.instant, unit);
}

/** Months and days move the wall clock, and then the rest elapses. A date stays one if `byDays`. */
export function shift(time: Moment, duration: Duration, byDays: boolean, zone: Zone): string | null {
  const { months, days, milliseconds } = duration;
  // Going by way of the wall clock would turn the later of two equal times into the earlier.
  if (!months && !days && !time.isDate) return instantText(time.instant + milliseconds);
  const start = time.isDate ? time.day * DAY : zone.wallClockAt(time.instant);
  const moved = addMonths(start, months).wallClock + days * DAY;
  if (!Number.isFinite(moved)) return null;
  return time.isDate && byDays ? dayText(moved / DAY) : instantText(zone.instantAt(moved) + milliseconds);
}

export function shiftByUnits(time: Moment, count: number, unit: (typeof UNITS)[number], zone: Zone): string | null {
  const [months = 0, days = 0, milliseconds = 0] = {
    years: [12],
    months: [1],
    weeks: [0, 7],
    days: [0, 1],
    hours: [0, 0, 3_600_000],
    minutes: [0, 0, 60_000],
    seconds: [0, 0, 1000],
  }[unit];
  const duration = { months: months * count, days: days * count, milliseconds: milliseconds * count };
  return shift(time, duration, !milliseconds, zone);
}
