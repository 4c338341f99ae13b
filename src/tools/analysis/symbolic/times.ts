import { type Duration, subtractDuration } from "../../../language/values/duration.js";
import { toNumber } from "../../../language/values/fraction.js";
import { DAY, UTC, type Zone } from "../../../language/values/zone.js";
import { over } from "../solver/exact.js";
import {
  constant,
  difference,
  keyOfLinear,
  type Linear,
  type Proposition,
  scaled,
  shifted,
  single,
} from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import { rounded } from "./rounding.js";
import type { Lemma, Symbols } from "./symbols.js";
import { dayAt, EARLIEST, LATEST, momentOfText, startOf } from "./unknowns.js";
import { type Moment, READINGS, type Shape, type Text } from "./values.js";

const MEAN_MONTH = 2_629_746_000;

/** Where a comparison has an answer, and where that answer is yes. */
export interface Answer {
  isDefined: Proposition;
  holds: Proposition;
}

/** Times in one zone. */
export class Calendar {
  constructor(
    readonly symbols: Symbols,
    readonly zone: Zone,
  ) {}

  /** Of a shape whose type is string. */
  momentOf(shape: Shape): Moment {
    return shape.kind === "text"
      ? shape.moment(this.zone)
      : momentOfText((shape as { value: string }).value, this.zone);
  }

  reads({ reading }: Moment, low: number, high = low): Proposition {
    return this.symbols.between(reading, low, high);
  }

  isTime(moment: Moment): Proposition {
    return this.reads(moment, READINGS.date, READINGS.instant);
  }

  /** The clock's spelling of an instant, or of its day. */
  spelling(during: Linear, isDate: boolean): Text {
    const { symbols, zone } = this;
    const key = `${isDate ? `date ${zone.name}` : "instant"} ${keyOfLinear(during)}`;
    return symbols.once(key, (): Text => {
      const instant = !isDate
        ? during
        : zone === UTC
          ? scaled(this.dayOf(during), DAY)
          : single(symbols.variable(true));
      const moment = { reading: constant(isDate ? READINGS.date : READINGS.instant), instant, during };
      return { kind: "text", key, code: single(symbols.variable(true)), moment: () => moment, clock: { zone, isDate } };
    });
  }

  isOnDay(during: Linear, day: number): Proposition {
    return this.symbols.between(during, startOf(day, this.zone), startOf(day + 1, this.zone) - 1);
  }

  dayOf(during: Linear): Linear {
    if (this.zone === UTC && during.terms.length) return rounded(this.symbols, "floor", scaled(during, over(1, DAY)));
    return this.ofDays("day", [during], ([day]) => day);
  }

  /** Whether one time is on an earlier day than another. Against a known day, this is a bound on the instant. */
  #isOnEarlierDay(a: Linear, b: Linear): Proposition {
    const { symbols, zone } = this;
    const edge = (fixed: Linear, after: number): Linear =>
      constant(startOf(dayAt(fixed.constant as number, zone) + after, zone));
    if (!b.terms.length) return symbols.below(a, edge(b, 0));
    return a.terms.length ? symbols.below(this.dayOf(a), this.dayOf(b)) : symbols.atMost(edge(a, 1), b);
  }

  /** `<` in formulas. A date alone is compared with an instant's calendar day. */
  isEarlier(a: Moment, b: Moment): Answer {
    const { symbols } = this;
    const areTimes = symbols.and(this.isTime(a), this.isTime(b));
    const areOnClock = symbols.and(this.reads(a, READINGS.timeOfDay), this.reads(b, READINGS.timeOfDay));
    const isDefined = symbols.or(areTimes, areOnClock);
    if (isDefined === FALSE) return { isDefined, holds: FALSE };
    const byDay = symbols.and(areTimes, symbols.or(this.reads(a, READINGS.date), this.reads(b, READINGS.date)));
    const onEarlierDay = byDay === FALSE ? FALSE : this.#isOnEarlierDay(a.during, b.during);
    return {
      isDefined,
      holds: symbols.and(isDefined, symbols.either(byDay, onEarlierDay, symbols.below(a.instant, b.instant))),
    };
  }

  /**
   * A whole number that depends on the days of some instants, and only rises or only falls with each. Where it steps is
   * worked out when a solution comes near.
   */
  ofDays(name: string, instants: Linear[], run: (days: number[]) => number): Linear {
    const { symbols, zone } = this;
    const free = instants.findIndex(({ terms }) => terms.length);
    if (free < 0) return constant(run(instants.map((instant) => dayAt(instant.constant as number, zone))));
    return symbols.once(`${name} ${zone.name} ${instants.map(keyOfLinear)}`, () => {
      const variable = symbols.variable(true);
      const result = single(variable);
      variable.sources = instants.flatMap((instant) => symbols.sourcesOf(instant));
      symbols.checks.set(variable, ({ assignment }): Lemma[] => {
        const days = instants.map((instant) => dayAt(toNumber(assignment.sum(instant)) as number, zone));
        const given = symbols.all(
          instants.map((instant, index) => (index === free ? TRUE : this.isOnDay(instant, days[index]))),
        );
        const [first, last] = [EARLIEST / DAY, Math.floor(LATEST / DAY)];
        const on = (day: number): number => run(days.with(free, day));
        const rises = on(first) < on(last);
        const wanted = toNumber(assignment.of(variable)) as number;
        return [wanted, wanted + 1].map((level) => {
          let [low, high] = [first - 2, last + 2];
          while (low < high) {
            const middle = Math.floor((low + high) / 2);
            if (on(middle) >= level === rises) high = middle;
            else low = middle + 1;
          }
          const isLate = symbols.atMost(constant(startOf(low, zone)), instants[free]);
          const reaches = symbols.atMost(constant(level), result);
          return { given, follows: symbols.either(isLate, rises ? reaches : -reaches, rises ? -reaches : reaches) };
        });
      });
      return result;
    });
  }

  /** The latest time that is a duration old. */
  ago(now: Linear, duration: Duration): Linear {
    const { symbols, zone } = this;
    const { months, days, milliseconds } = duration;
    if (!now.terms.length) return constant(subtractDuration(now.constant as number, duration, zone));
    const about = shifted(now, -(months * MEAN_MONTH + days * DAY + milliseconds));
    if (!months && (!days || zone === UTC)) return about;
    return symbols.once(`ago ${zone.name} ${months} ${days} ${milliseconds}`, () => {
      const variable = symbols.variable(true);
      // No run of months is a week from its mean length.
      symbols.assume(variable, symbols.between(difference(single(variable), about), -7 * DAY, 7 * DAY));
      symbols.checks.set(variable, ({ assignment }) => {
        const time = toNumber(assignment.sum(now)) as number;
        return [
          {
            given: symbols.between(now, time),
            follows: symbols.between(single(variable), subtractDuration(time, duration, zone)),
          },
        ];
      });
      return single(variable);
    });
  }
}
