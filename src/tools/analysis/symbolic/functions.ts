// The signs and functions of formulas, on symbolic values. One that has no case here is run on known arguments, and is
// otherwise an unknown that depends on them.

import type { Scheme } from "../../../language/model/document.js";
import { contextOf } from "../../../language/model/functions/context.js";
import type { Signature } from "../../../language/model/functions/signature.js";
import { findSignature } from "../../../language/model/functions/table.js";
import { Moment as Day, monthsBetween } from "../../../language/model/functions/times.js";
import { operators } from "../../../language/model/operators.js";
import { FULL_HASHES } from "../../../language/model/rollouts.js";
import { DAY } from "../../../language/values/zone.js";
import { over } from "../solver/exact.js";
import { constant, difference, type Linear, type Proposition, scaled } from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import { extreme, onNumbers, product, quotient, remainder, rounding, total } from "./arithmetic.js";
import { hashOfKey, percentOf } from "./buckets.js";
import { type Comparisons, MAX_MEMBERS, numbersIn } from "./comparisons.js";
import { equality } from "./equality.js";
import { asOf, bracket, member } from "./lookups.js";
import { magnitudeOf, ROUNDINGS } from "./rounding.js";
import type { Answer, Calendar } from "./times.js";
import {
  always,
  casesOf,
  fixedIn,
  isKnown,
  type Known,
  known,
  MISSING,
  type Moment,
  membersOf,
  typeOfShape,
  type Value,
} from "./values.js";
import type { World } from "./world.js";

/** Known arguments are tried in every combination, up to this many. */
const MAX_COMBINATIONS = 256;

const onDay = (day: number): Day => new Day("", day * DAY, day, true);

export class Functions {
  readonly world: World;
  readonly calendar: Calendar;

  constructor(readonly comparisons: Comparisons) {
    ({ world: this.world, calendar: this.calendar } = comparisons);
  }

  call(name: string, args: Value[]): Value {
    const { world } = this;
    const signature = findSignature(name, args.length) as Signature;
    const now = signature.timely ? world.now : constant(0);
    const run = (values: unknown[], time: unknown): unknown => {
      const context = contextOf(Infinity, this.calendar.zone);
      context.now = time as number;
      return signature.variadic ? signature.apply(context, values) : signature.apply(context, ...values);
    };
    if (
      !now.terms.length &&
      args.every(isKnown) &&
      args.reduce((count, { length }) => count * (length + 1), 1) <= MAX_COMBINATIONS
    )
      return this.#eachCombination(args, [], (values) => run(values, now.constant));
    const opaque = (): Value => {
      const all = [world.number({ when: TRUE, sum: now }), ...args];
      const { value, amount } = world.applied(`${name} ${this.calendar.zone.name}`, all, ([time, ...values]) =>
        run(values, time),
      );
      const { gives } = signature;
      amount.isFraction = true;
      return gives === "time"
        ? casesOf(value, "string")
        : /^(number|string|boolean)$/.test(gives)
          ? casesOf(value, gives as "number")
          : value;
    };
    return this.#exactly(name, args, opaque) ?? opaque();
  }

  #eachCombination([arg, ...rest]: Value[], values: unknown[], run: (values: unknown[]) => unknown): Value {
    const { world } = this;
    if (!arg) return known(run(values));
    const onward = (value: unknown): Value => this.#eachCombination(rest, [...values, value], run);
    const isMissing = -world.whenAny(arg);
    const cases = arg.flatMap(({ when, shape }) => world.only(when, onward((shape as Known).value)));
    return world.merged(isMissing === FALSE ? cases : [...cases, ...world.only(isMissing, onward(null))]);
  }

  #answer({ isDefined, holds }: Answer, isNegated = false): Value {
    const fails = this.world.and(isDefined, -holds);
    return isNegated ? this.world.boolean(fails, holds) : this.world.boolean(holds, fails);
  }

  #allAre(args: Value[], type: "string" | "array"): Proposition {
    return this.world.all(args.map((arg) => this.world.whenAny(casesOf(arg, type))));
  }

  /** Beside numbers, some functions take values of another type, and those are not looked into. */
  #orOpaque(numbers: Value, args: Value[], types: ("string" | "array")[], opaque: () => Value): Value {
    const { world } = this;
    const others = types.flatMap((type) => {
      const areAll = this.#allAre(args, type);
      return areAll === FALSE ? [] : world.only(areAll, casesOf(opaque(), type));
    });
    return [...numbers, ...others];
  }

  #isLess(a: Value, b: Value): Answer {
    const { world, calendar } = this;
    const onTexts = (part: keyof Answer): Proposition =>
      world.where(casesOf(a, "string"), (first) =>
        world.where(
          casesOf(b, "string"),
          (second) => calendar.isEarlier(calendar.momentOf(first), calendar.momentOf(second))[part],
        ),
      );
    const areNumbers = world.and(world.whenAny(casesOf(a, "number")), world.whenAny(casesOf(b, "number")));
    const isBelow = numbersIn(world, a, b, (first, second) => world.below(first, second));
    return { isDefined: world.or(areNumbers, onTexts("isDefined")), holds: world.or(isBelow, onTexts("holds")) };
  }

  #isMember(value: Value, lists: Value, opaque: () => Value): Value {
    const { world } = this;
    return world.map(casesOf(lists, "array"), (list) => {
      const members = membersOf(list);
      if (!members || members.length > MAX_MEMBERS) {
        const holds = this.comparisons.holds({ op: "in" }, value, always(list));
        return world.boolean(holds, world.all([-holds, world.isPresent(value), world.is(opaque(), false)]));
      }
      const answers = members.map(([isThere, each]) => ({ isThere, ...equality(world, value, each) }));
      const some = (part: keyof Answer): Proposition =>
        world.some(answers.map((answer) => world.and(answer.isThere, answer[part])));
      const isEmpty = world.and(world.isPresent(value), world.all(members.map(([isThere]) => -isThere)));
      return this.#answer({ isDefined: world.or(isEmpty, some("isDefined")), holds: some("holds") });
    });
  }

  junction(args: readonly Value[], isAnd: boolean): Value {
    const { world } = this;
    const each = world.all(args.map((arg) => world.is(arg, isAnd)));
    const any = world.some(args.map((arg) => world.is(arg, !isAnd)));
    return isAnd ? world.boolean(each, any) : world.boolean(any, each);
  }

  /** A function of the members of a list, where all of those are there for certain. */
  #ofMembers(args: Value[], opaque: () => Value, apply: (members: Value[]) => Value): Value {
    if (args.length > 1) return apply(args);
    return this.world.map(casesOf(args[0], "array"), (list) => {
      const members = membersOf(list);
      return members?.every(([isThere]) => isThere === TRUE) ? apply(members.map(([, each]) => each)) : opaque();
    });
  }

  #ofTimes([arg, ...rest]: Value[], apply: (moments: Moment[]) => Value, moments: Moment[] = []): Value {
    const { world, calendar } = this;
    if (!arg) return apply(moments);
    return world.map(casesOf(arg, "string"), (shape) => {
      const moment = calendar.momentOf(shape);
      return world.only(calendar.isTime(moment), this.#ofTimes(rest, apply, [...moments, moment]));
    });
  }

  #ofCalendar(name: string, args: Value[]): Value | undefined {
    const { world, calendar } = this;
    const count = (times: Value[], measure: (moments: Moment[]) => Linear): Value =>
      this.#ofTimes(times, (moments) => world.number({ when: TRUE, sum: measure(moments) }));
    const ofDays = (key: string, times: Value[], run: (days: number[]) => number): Value =>
      count(times, (moments) =>
        calendar.ofDays(
          key,
          moments.map(({ during }) => during),
          run,
        ),
      );
    switch (name) {
      case "age":
        return this.#ofCalendar("years", [args[0], world.nowText]);
      case "years":
      case "months":
        return ofDays(name, args, ([from, to]) => monthsBetween(onDay(from), onDay(to), name === "years" ? 12 : 1));
      case "year":
        return args[1] ? undefined : ofDays(name, args, ([day]) => new Date(day * DAY).getUTCFullYear());
      case "days":
        return count(args, ([from, to]) => difference(calendar.dayOf(to.during), calendar.dayOf(from.during)));
      case "hours":
      case "seconds":
        return count(args, ([from, to]) =>
          scaled(difference(to.instant, from.instant), over(1, name === "hours" ? 3_600_000 : 1000)),
        );
      case "today":
        return args.length ? undefined : always(calendar.spelling(world.now, true));
      case "date":
        return args.length > 1
          ? undefined
          : this.#ofTimes(args, ([{ during }]) => always(calendar.spelling(during, true)));
      case "asOf":
        return asOf(world, calendar, args[0], args[1] ?? world.nowText);
      default:
        return undefined;
    }
  }

  /** An operator of conditions as a function, which is missing where its arguments do not fit. */
  #ofOperator(name: string, [left, right]: Value[]): Value | undefined {
    const { world, calendar } = this;
    const [fixed, [, parameter]] = [fixedIn(right), (findSignature(name, 2) as Signature).parameters];
    if (fixed === undefined || /^(semver|cidr)$/.test(name)) return undefined;
    if (fixed === null || parameter.read(fixed, contextOf(Infinity, calendar.zone)) === null) return MISSING;
    const isDefined = /^(within|olderThan)$/.test(name)
      ? world.whenAny(this.#ofTimes([left], () => known(true)))
      : this.#allAre([left], name.startsWith("has") ? "array" : "string");
    return this.#answer({ isDefined, holds: this.comparisons.holds({ op: name }, left, world.inexact(right)) });
  }

  #exactly(name: string, args: Value[], opaque: () => Value): Value | undefined {
    const { world } = this;
    const [a, b] = args;
    const extremeOf = (values: Value[], isLeast: boolean): Value =>
      values.length
        ? this.#orOpaque(
            onNumbers(world, values, (sums) => extreme(world, sums, isLeast)),
            values,
            ["string"],
            opaque,
          )
        : MISSING;
    switch (name) {
      case "+":
        return this.#orOpaque(onNumbers(world, args, total), args, ["string", "array"], opaque);
      case "-":
        return onNumbers(world, args, ([first, second]) => (second ? difference(first, second) : scaled(first, -1)));
      case "*":
        return product(world, a, b);
      case "/":
        return quotient(world, a, b);
      case "mod":
        return remainder(world, a, b);
      case "abs":
        return onNumbers(world, args, ([sum]) => magnitudeOf(world, sum));
      case "==":
      case "!=":
        return this.#answer(equality(world, a, b), name === "!=");
      case "<":
      case ">=":
        return this.#answer(this.#isLess(a, b), name === ">=");
      case ">":
      case "<=":
        return this.#answer(this.#isLess(b, a), name === "<=");
      case "in":
        return this.#isMember(a, b, opaque);
      case "not":
        return world.boolean(world.is(a, false), world.is(a, true));
      case "is missing":
        return world.boolean(-world.isPresent(a));
      case "is true":
      case "is false":
        return world.boolean(world.is(a, name === "is true"));
      case "[]":
        return member(world, a, b);
      case "min":
      case "max":
        return this.#ofMembers(args, opaque, (values) => extremeOf(values, name === "min"));
      case "clamp":
        return this.#orOpaque(
          onNumbers(world, args, ([sum, low, high]) => extreme(world, [extreme(world, [sum, low], false), high], true)),
          args,
          ["string"],
          opaque,
        );
      case "sum":
        return this.#ofMembers(args, opaque, (values) => onNumbers(world, values, total));
      case "avg":
        return this.#ofMembers(args, opaque, (values) =>
          quotient(world, onNumbers(world, values, total), known(values.length)),
        );
      case "any":
      case "all":
        return this.#ofMembers(args, opaque, (values) => this.junction(values, name === "all"));
      case "count":
        return world.follow(casesOf(a, "array"), ["length"]);
      case "type":
        return world.map(a, (shape) => known(typeOfShape(shape)));
      case "bracket":
      case "upTo":
      case "marginal":
        return bracket(world, name, a, b);
      case "bucket": {
        const salt = fixedIn(b);
        const scheme = args[2] && (fixedIn(args[2]) as Scheme);
        if (typeof salt !== "string" || (args[2] && !Object.hasOwn(FULL_HASHES, scheme))) return undefined;
        return world.number(percentOf(hashOfKey(world, world.inexact(a), { salt, scheme }), scheme));
      }
      default:
        if (Object.hasOwn(ROUNDINGS, name)) return rounding(world, name, args);
        return Object.hasOwn(operators, name) ? this.#ofOperator(name, args) : this.#ofCalendar(name, args);
    }
  }
}
