const ISO_TIME =
  /^\d{4}-(?:0[1-9]|1[0-2])-\d\d(?:T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;

/** The calendar repeats every 400 years, which is this many milliseconds. */
const CALENDAR_CYCLE = 12_622_780_800_000;

const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) & 15) * 10 + (text.charCodeAt(at + 1) & 15);

/** Epoch milliseconds of an ISO 8601 date or date-time, or of a number whose unit is given. */
export function parseTime(value: unknown, epoch?: "s" | "ms"): number | undefined {
  if (typeof value === "string") return ISO_TIME.test(value) ? readIsoTime(value) : undefined;
  if (!epoch || typeof value !== "number") return undefined;
  const time = epoch === "s" ? value * 1000 : value;
  if (!Number.isFinite(time)) return undefined;
  // 1.001 seconds is 1001 milliseconds, though the product falls just short.
  return Math.round(time) / 1000 === value ? Math.round(time) : time;
}

function readIsoTime(text: string): number | undefined {
  // Date.UTC takes years below 100 for the 1900s, so work one cycle later.
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2) + 400;
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const midnight = Date.UTC(year, month - 1, day);
  if (!day || (day > 28 && midnight >= Date.UTC(year, month))) return undefined;
  let time = midnight - CALENDAR_CYCLE;
  if (text.length === 10) return time;

  time += (twoDigits(text, 11) * 60 + twoDigits(text, 14)) * 60_000;
  let at = 16;
  if (text[at] === ":") {
    time += twoDigits(text, 17) * 1000;
    at = 19;
    if (text[at] === "." || text[at] === ",") {
      // Like Date, drop what is finer than a millisecond.
      for (let unit = 100; text[++at] >= "0" && text[at] <= "9"; unit = (unit / 10) | 0) {
        time += (text.charCodeAt(at) & 15) * unit;
      }
    }
  }
  if (text.length - at < 3) return time;
  const minutes = twoDigits(text, at + 1) * 60 + (text.length - at > 3 ? twoDigits(text, text.length - 2) : 0);
  return time + minutes * (text[at] === "-" ? 60_000 : -60_000);
}
