export const DAY = 86_400_000;

/** A time zone. A wall-clock time is given as the epoch milliseconds that it would be in UTC. */
export interface Zone {
  name: string;
  wallClockAt(instant: number): number;
  /** A time that occurs twice is the earlier, and one that is skipped moves on by the gap. */
  instantAt(wallClock: number): number;
}

export const UTC: Zone = { name: "UTC", wallClockAt: (instant) => instant, instantAt: (wallClock) => wallClock };

/** The furthest that a `Date` goes from 1970. */
export const MAX_TIME = 8.64e15;
const MAX_DAYS_KEPT = 50_000;
const zones = /* @__PURE__ */ new Map<string, Zone>();

function zoneFrom(name: string, format: Intl.DateTimeFormat): Zone {
  const byDay = new Map<number, number>();

  function ask(instant: number): number {
    const text = format.format(Math.max(-MAX_TIME, Math.min(instant, MAX_TIME)));
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /([-+−])(\d\d):(\d\d)(?::(\d\d))?/.exec(text) ?? [];
    return ((+hours * 60 + +minutes) * 60 + +seconds) * (sign === "+" ? 1000 : -1000);
  }

  function atStartOf(day: number): number {
    let offset = byDay.get(day);
    if (offset === undefined) {
      if (byDay.size > MAX_DAYS_KEPT) byDay.clear();
      offset = ask(day * DAY);
      byDay.set(day, offset);
    }
    return offset;
  }

  /** Asking Intl takes microseconds, so it is asked for a single instant only on a day when the clocks change. */
  function offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    const offset = atStartOf(day);
    return offset === atStartOf(day + 1) ? offset : ask(instant);
  }

  return {
    name,
    wallClockAt: (instant) => instant + offsetAt(instant),
    instantAt(wallClock) {
      const before = offsetAt(wallClock - DAY);
      if (offsetAt(wallClock - before) === before) return wallClock - before;
      const after = offsetAt(wallClock + DAY);
      return wallClock - (offsetAt(wallClock - after) === after ? after : before);
    },
  };
}

/** The zone that has an IANA name, or undefined if there is none. */
export function zoneOf(name: string | undefined): Zone | undefined {
  if (name === undefined) return undefined;
  const key = name.toLowerCase();
  if (key === "utc") return UTC;
  // Only some hosts take an offset for a zone, so none is taken.
  if (zones.has(key) || !/^[a-z]/.test(key)) return zones.get(key);
  try {
    zones.set(key, zoneFrom(name, new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" })));
  } catch {
    return undefined;
  }
  return zones.get(key);
}
