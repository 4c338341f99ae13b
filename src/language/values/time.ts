import type { Zone } from "./zone.js";

/** ISO 8601, and what RFC 3339 and RFC 9557 add: a space or a small letter, a leap second, and notes in brackets. */
const ISO_TIME =
  /^\d{4}-(?:0[1-9]|1[0-2])-\d\d(?:[T\s](?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:[.,]\d+)?)?(?:(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)(?:\[[\w/+:=!-]+\])*)?)?$/i;

/** The calendar repeats every 400 years, which is this many milliseconds. */
const CALENDAR_CYCLE = 12_622_780_800_000;

const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) & 15) * 10 + (text.charCodeAt(at + 1) & 15);

/** The start of a calendar day in UTC, or undefined if the month has no such day. Months count from 1. */
export function midnightOf(year: number, month: number, day: number): number | undefined {
  // Date.UTC takes years below 100 for the 1900s, so work one cycle later.
  const midnight = Date.UTC(year + 400, month - 1, day);
  return day < 1 || (day > 28 && midnight >= Date.UTC(year + 400, month)) ? undefined : midnight - CALENDAR_CYCLE;
}

/**
 * Epoch milliseconds of an ISO 8601 date or date-time, or of a number whose unit is given. A time with no offset is
 * on the zone's wall clock, or else in UTC.
 */
export function parseTime(value: unknown, epoch?: "s" | "ms", zone?: Zone): number | undefined {
  if (typeof value === "string") return ISO_TIME.test(value) ? readIsoTime(value, zone) : undefined;
  if (!epoch || typeof value !== "number") return undefined;
  const time = epoch === "s" ? value * 1000 : value;
  if (!Number.isFinite(time)) return undefined;
  // 1.001 seconds is 1001 milliseconds, though the product falls just short.
  return Math.round(time) / 1000 === value ? Math.round(time) : time;
}

function readIsoTime(text: string, zone: Zone | undefined): number | undefined {
  let time = midnightOf(twoDigits(text, 0) * 100 + twoDigits(text, 2), twoDigits(text, 5), twoDigits(text, 8));
  if (time === undefined) return time;
  if (text.length === 10) return zone ? zone.instantAt(time) : time;

  time += (twoDigits(text, 11) * 60 + twoDigits(text, 14)) * 60_000;
  let at = 16;
  if (text[at] === ":") {
    // A leap second counts as the second before it.
    time += Math.min(twoDigits(text, 17), 59) * 1000;
    at = 19;
    if (text[at] === "." || text[at] === ",") {
      // Like Date, drop what is finer than a millisecond.
      for (let unit = 100; text[++at] >= "0" && text[at] <= "9"; unit = (unit / 10) | 0) {
        time += (text.charCodeAt(at) & 15) * unit;
      }
    }
  }
  if (at === text.length) return zone ? zone.instantAt(time) : time;
  const end = text[text.length - 1] === "]" ? text.indexOf("[") : text.length;
  if (end - at < 3) return time;
  const minutes = twoDigits(text, at + 1) * 60 + (end - at > 3 ? twoDigits(text, end - 2) : 0);
  return time + minutes * (text[at] === "-" ? 60_000 : -60_000);
}
