import { parseTime } from "../../../language/values/time.js";
import type { Case } from "../answers.js";
import { having } from "./draft.js";

const HOUR = 3_600_000;
const MAX_CASES = 4000;
const OLDEST = 130;

/** Each half hour within so many hours of a time, nearest first. */
const around = (time: number, hours: number): number[] =>
  Array.from({ length: 4 * hours }, (_, step) => time - (time % HOUR) + (step % 2 ? -step - 1 : step) * (HOUR / 4));

/** The same day, some years before. */
function yearsBefore(time: number, years: number): string {
  const date = new Date(time);
  date.setUTCFullYear(date.getUTCFullYear() - years);
  return date.toJSON().slice(0, 10);
}

/** Clocks and times near those at which a day, a week, a year or an age turns, in some zone. */
function* turns(places: string[][], literals: unknown[], base: Case, now: number): Generator<Case> {
  const written = literals.flatMap((value) => (typeof value === "string" ? (parseTime(value) ?? []) : []));
  const newYear = Date.UTC(new Date(now).getUTCFullYear() + 1, 0);
  for (const time of [...around(now, 84), ...[newYear, ...written].flatMap((each) => around(each, 36))]) {
    yield { ...base, now: time };
    for (const place of places) yield having(base, place, new Date(time).toJSON());
  }
  for (const age of literals.filter(
    (value) => Number.isInteger(value) && (value as number) > 0 && (value as number) < OLDEST,
  ))
    for (const place of places)
      for (const time of around(now, 36)) yield { ...having(base, place, yearsBefore(now, age as number)), now: time };
}

/** For what the solver cannot follow about calendars, such as a change of the time zone. */
export function* nearTurns(places: string[][], literals: unknown[], bases: Case[], now: number): Generator<Case> {
  const sources = bases.map((base) => turns(places, literals, base, now));
  for (let count = 0; count < MAX_CASES; count++) {
    const { done, value } = sources[count % sources.length].next();
    if (done) return;
    yield value;
  }
}
