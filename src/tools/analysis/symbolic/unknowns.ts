import { contextOf } from "../../../language/model/functions/context.js";
import { TIME_OF_DAY } from "../../../language/model/functions/ordering.js";
import { momentOf } from "../../../language/model/functions/times.js";
import { toNumber } from "../../../language/values/fraction.js";
import { obtain } from "../../../language/values/maps.js";
import { DAY, type Zone } from "../../../language/values/zone.js";
import { constant, type Linear, type Proposition, single, type Variable } from "../solver/linear.js";
import { TRUE } from "../solver/propositions.js";
import type { Lemma, Solution, Symbols } from "./symbols.js";
import { always, type Moment, READINGS, type Shape, type Text, TYPES, type Unknown, type Value } from "./values.js";

/** The years 0 to 9999, which are all that text can spell. */
export const [EARLIEST, LATEST] = [-62_167_219_200_000, 253_402_300_799_999];

export const dayAt = (instant: number, zone: Zone): number => Math.floor(zone.wallClockAt(instant) / DAY);
export const startOf = (day: number, zone: Zone): number => zone.instantAt(day * DAY);

export function momentOfText(text: string, zone: Zone): Moment {
  const [hours, minutes, seconds = 0] = text.split(":").map(Number);
  const time = momentOf(text, contextOf(0, zone));
  const isTimeOfDay = TIME_OF_DAY.test(text);
  const reading = isTimeOfDay
    ? READINGS.timeOfDay
    : !time
      ? READINGS.other
      : time.isDate
        ? READINGS.date
        : READINGS.instant;
  const instant = constant(isTimeOfDay ? (hours * 60 + minutes) * 60 + seconds : (time?.instant ?? 0));
  return { reading: constant(reading), instant, during: instant };
}

/** A test of an unknown that the solver sees only as a variable. A value for an example has to agree with it. */
export interface Probe {
  variable: Variable;
  /** What the variable is for a value. */
  measure(value: unknown): number;
  /** Values worth trying. */
  offers(): Iterable<unknown>;
  /** It is a hash, so many keys may have to be tried. */
  isHash?: boolean;
}

interface Setting {
  /** The instant that times are near, unless they must be elsewhere. */
  usualTime: number;
  /** Told of each part of the input when it is made. */
  onInput?(part: Part, steps: string[]): void;
  isInteger?(steps: string[]): boolean;
}

/** The variables of one unknown. */
export class Part implements Unknown {
  readonly type: Variable;
  readonly amount: Variable;
  readonly code: Variable;
  readonly number: Linear;
  readonly text: Text;
  readonly value: Value;
  readonly children = new Map<string, Part>();
  readonly moments = new Map<Zone, Moment>();
  readonly probes: Probe[] = [];

  constructor(
    readonly symbols: Symbols,
    readonly key: string,
    readonly setting: Setting,
    /** Its path, if it is part of the input. */
    readonly steps?: string[],
  ) {
    this.type = symbols.variable(true);
    this.amount = symbols.variable(!!steps && !!setting.isInteger?.(steps));
    this.amount.isGiven = !!steps;
    this.code = symbols.variable(true);
    this.number = single(this.amount);
    this.text = { kind: "text", key, code: single(this.code), moment: (zone) => this.#moment(zone), of: this };
    const shapes: Shape[] = [
      { kind: "known", value: false },
      { kind: "known", value: true },
      { kind: "number", sum: this.number },
      this.text,
      { kind: "container", isArray: true, of: this },
      { kind: "container", isArray: false, of: this },
    ];
    this.value = shapes.map((shape, index) => ({ when: this.hasType(TYPES.false + index), shape }));
  }

  /** The least and the greatest type also stand for all the integers beyond them. */
  hasType(low: number, high = low): Proposition {
    const { symbols, type } = this;
    return symbols.and(
      low > TYPES.absent ? -symbols.bounded(type, low - 1) : TRUE,
      high < TYPES.object ? symbols.bounded(type, high) : TRUE,
    );
  }

  /** For a result that is always text. */
  assumedText(): Text {
    this.symbols.assume(this.code, this.hasType(TYPES.string));
    return this.text;
  }

  child(key: string): Part {
    let child = this.children.get(key);
    if (child) return child;
    const { symbols, setting, steps } = this;
    child = new Part(symbols, `${this.key}.${JSON.stringify(key)}`, setting, steps && [...steps, key]);
    this.children.set(key, child);
    const least = key === "length" ? TYPES.string : /^\d+$/.test(key) ? TYPES.array : TYPES.object;
    symbols.assume(
      child.type,
      symbols.implies(child.hasType(TYPES.null, TYPES.object), this.hasType(least, TYPES.object)),
    );
    if (key === "length") {
      const count = single(symbols.variable(true));
      const isCount = [
        child.hasType(TYPES.number),
        symbols.equal(child.number, count),
        symbols.atMost(constant(0), count),
      ];
      symbols.assume(child.type, symbols.implies(this.hasType(TYPES.string, TYPES.array), symbols.all(isCount)));
      symbols.assume(child.amount, child.type.axiom as Proposition);
    }
    if (child.steps) setting.onInput?.(child, child.steps);
    return child;
  }

  #moment(zone: Zone): Moment {
    return obtain(this.moments, zone, () => {
      const { symbols } = this;
      const [kind, time] = [symbols.variable(true), symbols.variable(true, this.setting.usualTime)];
      const moment = { reading: single(kind), instant: single(time), during: single(time) };
      const isTimeOfDay = symbols.between(moment.reading, READINGS.timeOfDay);
      const isOnClock = symbols.implies(isTimeOfDay, symbols.between(moment.instant, 0, DAY / 1000 - 1));
      symbols.assume(kind, symbols.between(moment.reading, READINGS.other, READINGS.timeOfDay));
      symbols.assume(time, symbols.and(isOnClock, symbols.between(moment.instant, EARLIEST - DAY, LATEST + DAY)));
      symbols.checks.set(kind, (solution) => this.#checkMoment(moment, zone, solution));
      return moment;
    });
  }

  /** Text that has a code is the time that it spells, and a date is a midnight. */
  #checkMoment({ reading, instant }: Moment, zone: Zone, { assignment, concrete }: Solution): Lemma[] {
    const { symbols } = this;
    const day = dayAt(toNumber(assignment.sum(instant)) as number, zone);
    const isPastMidnight = symbols.between(instant, startOf(day, zone) + 1, startOf(day + 1, zone) - 1);
    const lemmas = [{ given: TRUE, follows: -symbols.and(symbols.between(reading, READINGS.date), isPastMidnight) }];
    const text = assignment.atoms.has(this.code) && concrete(always(this.text));
    if (typeof text !== "string") return lemmas;
    const spelt = momentOfText(text, zone);
    const follows = symbols.and(
      symbols.equal(reading, spelt.reading),
      spelt.reading.constant === READINGS.other ? TRUE : symbols.equal(instant, spelt.instant),
    );
    return [...lemmas, { given: symbols.equal(this.text.code, symbols.codeOf(text)), follows }];
  }
}
