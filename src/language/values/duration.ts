/** Months vary in length, so they are kept apart from the rest. */
export interface Duration {
  months: number;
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
    // Moving the point in the text keeps 1.001 seconds exact.
    milliseconds: (((+weeks * 7 + +days) * 24 + +hours) * 60 + +minutes) * 60_000 + +`${seconds.replace(",", ".")}e3`,
  };
}

/** Subtracts in UTC, months first, with the day clamped to the month's end. */
export function subtractDuration(time: number, { months, milliseconds }: Duration): number {
  if (!months) return time - milliseconds;
  const date = new Date(time);
  const from = date.getTime();
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() - months);
  // A day that the month lacks has spilled into the next one.
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  // Beyond the range of Date, an estimate still orders times rightly.
  return time - (from - date.getTime() || months * MEAN_MONTH) - milliseconds;
}
