import { inRange, parseAddress, parseAddressRange } from "../values/address.js";
import { type Duration, parseDuration, subtractDuration } from "../values/duration.js";
import { plain } from "../values/intake.js";
import { descend, isArray, mapMembers } from "../values/json.js";
import { type Key, keyOf } from "../values/key.js";
import { equal } from "../values/order.js";
import { compileRegex } from "../values/regex/index.js";
import { parseTime } from "../values/time.js";
import { parseVersion, parseVersionRange } from "../values/version.js";
import { type Zone, zoneOf } from "../values/zone.js";
import type { Epoch } from "./model.js";

export interface OperandOptions {
  ignoreCase?: boolean;
  epoch?: Epoch;
  /** The name of the ruleset's time zone, unless that is UTC. */
  zone?: string;
  /** The value is written in the document: it is prepared once, and all of it must be right. */
  fixed?: boolean;
}

/** Neither side is missing when an operator is asked. */
export interface Operator<Operand = unknown> {
  /** What `value` must be, for messages. Absent if the operator takes none. */
  expects?: string;
  /** Prepares `value`. Gives undefined, or throws the reason, if it does not fit. */
  operand(value: unknown, options: OperandOptions): Operand | undefined;
  holds(left: unknown, operand: Operand, epoch: Epoch | undefined, now: number): boolean;
  /** `ignoreCase` lower-cases both sides. */
  textual?: boolean;
  /** It reads the clock. */
  timely?: boolean;
  /** It reads times, and so depends on the time zone. */
  zoned?: boolean;
  /** `value` must be written in the document. */
  fixedOnly?: boolean;
  /** The answer when the left side is missing. */
  ifMissing?: boolean;
}

type Membership = (value: unknown) => boolean;

const SEARCHES_WORTH_A_HASH = 8;

export function lowerCase(source: unknown, depth = 0): unknown {
  const value = plain(source);
  if (typeof value === "string") return value.toLowerCase();
  if (!isArray(value)) return value;
  const inner = descend(depth);
  return mapMembers(value, (member) => lowerCase(member, inner));
}

/** A list that is not known to be reused is read through for the first few searches, and hashed after that. */
function membership(list: readonly unknown[], reused?: boolean): Membership {
  let searches = reused ? 0 : SEARCHES_WORTH_A_HASH;
  let keys: Set<Key> | undefined;
  return (value) => {
    // Unlike `some`, this visits holes, which are null.
    if (!keys && searches--) return list.findIndex((member) => equal(member, value)) >= 0;
    keys ??= new Set(mapMembers(list, keyOf));
    return keys.has(keyOf(value));
  };
}

/** The members of a value that may be one text or a list of them. */
function eachText<T>(value: unknown, parse: (text: string) => T | undefined, fixed?: boolean): T[] | undefined {
  const all = mapMembers(isArray(value) ? value : [value], plain).map((text) =>
    typeof text === "string" ? parse(text) : undefined,
  );
  const good = all.filter((member) => member !== undefined);
  return fixed && good.length < all.length ? undefined : good;
}

function onValue(holds: (left: unknown, right: unknown) => boolean): Operator {
  return { expects: "a value other than null", operand: (value) => value, holds, textual: true };
}

function onNumber(holds: (left: unknown, right: number) => boolean): Operator<number> {
  return { expects: "a number", operand: (value) => (typeof value === "number" ? value : undefined), holds };
}

function onList(holds: (left: unknown, includes: Membership) => boolean): Operator<Membership> {
  return {
    expects: "a list",
    operand: (value, { fixed }) => (isArray(value) ? membership(value, fixed) : undefined),
    holds,
    textual: true,
  };
}

function onLists(quantifier: "every" | "some"): Operator<readonly unknown[]> {
  return {
    expects: "a list",
    operand: (value) => (isArray(value) ? mapMembers(value, plain) : undefined),
    holds: (left, wanted) => isArray(left) && wanted[quantifier](membership(left)),
    textual: true,
  };
}

function onText(fits: (left: string, part: string) => boolean): Operator<string[]> {
  return {
    expects: "a string or a list of strings",
    operand: (value, { fixed }) => eachText(value, String, fixed),
    holds(left, parts) {
      if (typeof left === "string") for (const part of parts) if (fits(left, part)) return true;
      return false;
    },
    textual: true,
  };
}

// NaN stands for what is not a time, because every comparison with it is false.
function onTime(holds: (left: number, right: number) => boolean): Operator<{ time: number; zone?: Zone }> {
  return {
    expects: 'an ISO 8601 time such as "2026-03-01T09:00:00Z"',
    operand(value, options) {
      const zone = zoneOf(options.zone);
      const time = parseTime(value, options.epoch, zone);
      return time === undefined ? time : { time, zone };
    },
    holds: (left, { time, zone }, epoch) => holds(parseTime(left, epoch, zone) ?? NaN, time),
    zoned: true,
  };
}

function onAge(
  holds: (time: number, start: number, now: number) => boolean,
): Operator<{ duration: Duration; zone?: Zone }> {
  return {
    expects: 'an ISO 8601 duration such as "P30D"',
    operand(value, { zone }) {
      const duration = parseDuration(value);
      return duration && { duration, zone: zoneOf(zone) };
    },
    holds: (left, { duration, zone }, epoch, now) =>
      holds(parseTime(left, epoch, zone) ?? NaN, subtractDuration(now, duration, zone), now),
    timely: true,
    zoned: true,
  };
}

function onParsed<T>(
  expects: string,
  parseLeft: (text: string) => T | undefined,
  operand: (value: unknown, options: OperandOptions) => ((left: T) => boolean) | undefined,
): Operator<(left: T) => boolean> {
  return {
    expects,
    operand,
    holds(text, test) {
      const left = typeof text === "string" ? parseLeft(text) : undefined;
      return left !== undefined && test(left);
    },
  };
}

export const operators: Record<string, Operator> = {
  eq: onValue(equal),
  ne: onValue((left, right) => !equal(left, right)),
  gt: onNumber((left, right) => typeof left === "number" && left > right),
  gte: onNumber((left, right) => typeof left === "number" && left >= right),
  lt: onNumber((left, right) => typeof left === "number" && left < right),
  lte: onNumber((left, right) => typeof left === "number" && left <= right),
  between: {
    expects: "[low, high], two numbers in order",
    operand(value) {
      const [low, high] = isArray(value) && value.length === 2 ? value.map(plain) : [];
      return typeof low === "number" && typeof high === "number" && low <= high ? [low, high] : undefined;
    },
    holds: (left, range: number[]) => typeof left === "number" && left >= range[0] && left <= range[1],
  },
  in: onList((left, includes) => includes(left)),
  notIn: onList((left, includes) => !includes(left)),
  has: onValue((left, member) => isArray(left) && membership(left)(member)),
  hasAll: onLists("every"),
  hasAny: onLists("some"),
  contains: onText((left, part) => left.includes(part)),
  startsWith: onText((left, part) => left.startsWith(part)),
  endsWith: onText((left, part) => left.endsWith(part)),
  regex: {
    ...onParsed("a literal pattern", String, (value, { ignoreCase }) =>
      typeof value === "string" ? compileRegex(value, !!ignoreCase) : undefined,
    ),
    fixedOnly: true,
  },
  exists: { operand: () => true, holds: () => true },
  missing: { operand: () => true, holds: () => false, ifMissing: true },
  before: onTime((left, right) => left < right),
  after: onTime((left, right) => left > right),
  olderThan: onAge((time, start) => time <= start),
  within: onAge((time, start, now) => time > start && time <= now),
  semver: onParsed('a range such as ">=1.2 <2", with short versions only after >= and <', parseVersion, (value) =>
    typeof value === "string" ? parseVersionRange(value) : undefined,
  ),
  cidr: onParsed('a range such as "10.0.0.0/8", or a list of them', parseAddress, (value, { fixed }) => {
    const ranges = eachText(value, parseAddressRange, fixed);
    return ranges && ((address) => ranges.some((range) => inRange(address, range)));
  }),
};
