import { DAY, UTC } from "./zone.js";

/** Months vary in length, and so do the days of a zone, so they are kept apart from the rest. */
export interface Duration {
  months: number;
  days: number;
  milliseconds: number;
}

const ISO_DURATION =
  /^P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:[.,]\d+)?)S)?)?$/;

const MEAN_MONTH = 2_629_746_000;

/** Reads an ISO 8601 duration. Only seconds may have a fraction. */
export function parseDuration(value: unknown): Duration | undefined {
  const parts = typeof value === "string" && ISO_DURATION.exec(value);
  if (!parts) return undefined;
  const [, years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = "0"] = parts;
  return {
    months: +years * 12 + +months,
    days: +weeks * 7 + +days,
    // Moving the point in the text keeps 1.001 seconds exact.
    milliseconds: (+hours * 60 + +minutes) * 60_000 + +`${seconds.replace(",", ".")}e3`,
  };
}

/** Moves a wall-clock time by whole months. `clamped` says that the month lacks its day, so it has the last one. */
export function addMonths(wallClock: number, months: number): { wallClock: number; clamped: boolean } {
  const date = new Date(wallClock);
  const from = date.getTime();
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  // A day that the month lacks has spilled into the next one.
  const clamped = date.getUTCDate() !== day;
  if (clamped) date.setUTCDate(0);
  return { wallClock: wallClock + (date.getTime() - from), clamped };
}

/**
 * The latest time that is at least a duration old. Months and days go back on the zone's wall clock. Where the day is
 * clamped, this is the end of that day, or else what was a month old on the 30th would be young again on the 31st.
 */
export function subtractDuration(time: number, { months, days, milliseconds }: Duration, zone = UTC): number {
  if (!months && !days) return time - milliseconds;
  let start = zone.wallClockAt(time);
  if (months) {
    const { wallClock, clamped } = addMonths(start, -months);
    // Beyond the range of Date, an estimate still orders times rightly.
    if (Number.isNaN(wallClock)) start -= months * MEAN_MONTH;
    else start = clamped ? (Math.floor(wallClock / DAY) + 1) * DAY - 1 : wallClock;
  }
  return zone.instantAt(start - days * DAY) - milliseconds;
}
