import type { Epoch } from "../../../language/model/model.js";
import { parseAddressRange } from "../../../language/values/address.js";
import { parseDuration, subtractDuration } from "../../../language/values/duration.js";
import { isArray } from "../../../language/values/json.js";
import { parseTime } from "../../../language/values/time.js";
import { DAY } from "../../../language/values/zone.js";

// Values on and beside the boundary of a comparison. They are only guesses: the operator itself picks among them.

/** For an operator whose boundaries are not known here. */
const ASSORTED = [0, 1, 2, -1, 0.5, "", "a", true, false, [], [1], {}];

function around(value: unknown): unknown[] {
  if (typeof value === "number") return [value, value + 1, value - 1];
  if (typeof value === "boolean") return [value, !value];
  return typeof value === "string" ? [value, "other", value.toUpperCase(), value.toLowerCase()] : [value];
}

function timesAround(time: number | undefined, epoch?: Epoch): unknown[] {
  if (time === undefined) return [];
  const times = [0, DAY, -DAY, 1000, -1000, 1, -1].map((offset) => time + offset);
  if (epoch) return times.map((ms) => (epoch === "s" ? ms / 1000 : ms));
  return times.map((ms) => new Date(ms).toJSON()?.replace(".000Z", "Z"));
}

function versionsAround(range: string): string[] {
  return [...range.matchAll(/(\d+)(?:\.(\d+))?(?:\.(\d+))?(-[\w.-]+)?/g)].flatMap(([, x, y = 0, z = 0, pre = ""]) => {
    const [major, minor, patch] = [x, y, z].map(Number);
    const below = patch ? [major, minor, patch - 1] : minor ? [major, minor - 1, 99] : [Math.max(major - 1, 0), 99, 0];
    const exact = `${major}.${minor}.${patch}`;
    return [exact + pre, exact, `${major}.${minor}.${patch + 1}`, below.join("."), `${exact}-0`];
  });
}

/** The first and last addresses of a range, and their neighbours outside it. */
function addressesAround(text: string): string[] {
  const range = parseAddressRange(text);
  if (!range) return [];
  const { base, bits } = range;
  const size = 1n << BigInt(base.length * 16 - bits);
  const first = (base.reduce((whole, group) => (whole << 16n) + BigInt(group), 0n) / size) * size;
  const [parts, width, radix, separator] = base.length === 2 ? [4, 8, 10, "."] : [8, 16, 16, ":"];
  const partOf = (address: bigint, index: number): string =>
    BigInt.asUintN(width, address >> BigInt((parts - 1 - index) * width)).toString(radix);
  return [first, first + size - 1n, first + size, first - 1n].map((address) =>
    Array.from({ length: parts }, (_, index) => partOf(address, index)).join(separator),
  );
}

const SAMPLES: Record<string, string> = { d: "1", w: "a", s: " ", D: "a", W: "-", S: "a", b: "", B: "" };
const REGEX_ATOM = /(\\.|\[(?:\\.|[^\]])*\]|\((?:\?:)?((?:\\.|[^()])*)\)|.)(?:([*?])|\+|\{(\d+),?\d*\})?\??/gsu;

/** Text that is likely to match a pattern: with each choice taken at `choice`, and what is optional left out. */
function sampleOf(pattern: string, choice: number): string {
  const options = [""];
  for (const [, atom, group, optional, times = 1] of pattern.matchAll(REGEX_ATOM)) {
    if (atom === "|") options.push("");
    else if (!optional) {
      const text = group === undefined ? sampleOfAtom(atom) : sampleOf(group, choice);
      options[options.length - 1] += text.repeat(Math.min(Number(times), 1000));
    }
  }
  return options[choice % options.length];
}

function sampleOfAtom(atom: string): string {
  if (atom.startsWith("[^")) return [..."a1_ "].find((sign) => !atom.includes(sign)) ?? "~";
  const sign = atom[0] === "[" ? atom.slice(1, atom[1] === "\\" ? 3 : 2) : atom;
  if (sign[0] === "\\") return SAMPLES[sign[1]] ?? sign[1];
  return "^$()".includes(atom) ? "" : atom === "." ? "a" : sign;
}

export function valuesFor(op: string, right: unknown, now: number, epoch?: Epoch): unknown[] {
  const members = isArray(right) ? right : [right];
  const texts = members.filter((member) => typeof member === "string");
  switch (op) {
    case "exists":
    case "missing":
      return ["some"];
    case "in":
    case "notIn":
    case "between":
      return [...members, ...members.flatMap(around), "other"];
    case "has":
      return [[right], []];
    case "hasAll":
    case "hasAny":
      return [...members.map((member) => [member]), members, []];
    case "contains":
    case "startsWith":
    case "endsWith":
      return texts.flatMap((text) =>
        (op === "endsWith" ? [`a${text}`, text, `${text}a`] : [text, `${text}a`, `a${text}`]).concat(
          around(text) as string[],
        ),
      );
    case "regex":
      return [0, 1, 2, 3, 4, 5]
        .map((choice) => sampleOf(`${right}`, choice))
        .flatMap((text) => [text, `${text}a`, `a${text}`, text.toUpperCase()]);
    case "before":
    case "after":
      return timesAround(parseTime(right, epoch), epoch);
    case "olderThan":
    case "within": {
      const duration = parseDuration(right);
      return [...timesAround(duration && subtractDuration(now, duration), epoch), ...timesAround(now, epoch)];
    }
    case "semver":
      return versionsAround(`${right}`);
    case "cidr":
      return texts.flatMap(addressesAround);
    case "eq":
    case "ne":
    case "gt":
    case "gte":
    case "lt":
    case "lte":
      return around(right);
    default:
      return [...members.flatMap(around), ...ASSORTED];
  }
}

/** Values that may meet several demands at once: numbers in between, and texts and lists put together. */
export function* blends(values: unknown[], wanted: unknown[]): Generator<unknown> {
  const numbers = values.filter((value) => typeof value === "number").sort((a, b) => a - b);
  for (let index = 1; index < numbers.length; index++) yield (numbers[index - 1] + numbers[index]) / 2;
  const lists = wanted.filter(isArray);
  if (lists.length) yield [...new Set(lists.flat())];
  const few = [...new Set(values)].slice(0, 24);
  for (const first of few) {
    for (const second of few) {
      if (typeof first === "string" && typeof second === "string") yield first + second;
      else if (isArray(first) && isArray(second)) yield [...new Set([...first, ...second])];
    }
  }
}

/** Enough keys to find one in a slice of a hundredth of a percent. */
export function* rolloutKeys(from: number): Generator<string> {
  for (let index = from; index < from + 100_000; index++) yield `user-${index}`;
}

export const numberOfKey = (key: string): number => Number(key.slice("user-".length));
