import { isIPv4, isIPv6 } from "node:net";
import { compare } from "./values.js";

const TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;
const DURATION = /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;
const VERSION = /^v?(\d+(?:\.\d+)*)(?:-([\dA-Za-z.-]+))?(?:\+[\dA-Za-z.-]+)?$/;

const parts = (pattern, text) => (typeof text === "string" ? pattern.exec(text) : null);

/** Epoch milliseconds, or NaN, with which every comparison is false. */
export function time(value, epoch) {
  if (typeof value === "number") return value * ({ s: 1000, ms: 1 }[epoch] ?? Number.NaN);
  const [, day, clock = "00:00", offset = "Z"] = parts(TIME, value) ?? [];
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return Number.NaN;
  return Date.parse(`${day}T${clock}${offset}`);
}

export function timeAgo(now, duration) {
  const found = parts(DURATION, duration);
  if (!found) return Number.NaN;
  const [years, months, weeks, days, hours, minutes, seconds] = found.slice(1).map((part) => Number(part ?? 0));
  const date = new Date(now);
  const [year, month] = [date.getUTCFullYear() - years, date.getUTCMonth() - months];
  const lastDay = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  if (date.getUTCDate() > lastDay) date.setUTCHours(23, 59, 59, 999);
  date.setUTCFullYear(year, month, Math.min(date.getUTCDate(), lastDay));
  return date.getTime() - ((((weeks * 7 + days) * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
}

/** A list whose value order is SemVer precedence, or null. */
export function version(text) {
  const [, core, prerelease] = parts(VERSION, text) ?? [];
  if (!core) return null;
  const [major, minor = 0, patch = 0, ...more] = core.split(".").map(Number);
  while (more.at(-1) === 0) more.pop();
  const identifiers = prerelease?.split(".").map((part) => (/^\d+$/.test(part) ? Number(part) : part));
  return [major, minor, patch, more, !prerelease, identifiers ?? []];
}

export function versionsCompare(left, comparator, right) {
  const order = compare(left, right);
  const answers = { "=": order === 0, "!=": order !== 0, "<": order < 0, "<=": order <= 0, ">": order > 0 };
  return comparator === ">=" ? order >= 0 : (answers[comparator] ?? null);
}

export function inVersionRange(text, range) {
  if (!version(text) || typeof range !== "string") return false;
  const holds = (term) => {
    const [, comparator = "=", bound] = /^(!=|<=|>=|=|<|>)?(.+)$/.exec(term) ?? [];
    if (!version(bound)) return false;
    const allowed = /^v?\d+\.\d+\.\d+/.test(bound) || comparator === ">=" || comparator === "<";
    return allowed && versionsCompare(version(text), comparator, version(bound));
  };
  return range.trim().split(/\s+/).every(holds);
}

const binary = (numbers, width) => numbers.map((number) => number.toString(2).padStart(width, "0")).join("");
const MAPPED = "0".repeat(80) + "1".repeat(16);

/** An address as a string of 32 or 128 bits, or null. */
function bits(text) {
  if (typeof text !== "string") return null;
  if (isIPv4(text)) return binary(text.split(".").map(Number), 8);
  if (!isIPv6(text) || text.includes("%")) return null;
  // URL rewrites a dotted tail in hexadecimal.
  const halves = new URL(`http://[${text}]`).hostname.slice(1, -1).split("::");
  const numbers = (half) => (half.match(/\w+/g) ?? []).map((group) => Number.parseInt(group, 16));
  const [head, tail = ""] = halves.map((half) => binary(numbers(half), 16));
  return head + tail.padStart(128 - head.length, "0");
}

export function inAddressRange(text, range) {
  const [, base, length] = parts(/^([^/]+)(?:\/(\d+))?$/, range) ?? [];
  let [address, network] = [bits(text), bits(base)];
  if (!address || !network || Number(length) > network.length) return false;
  let [prefix, width] = [network.slice(0, Number(length ?? 128)), network.length];
  if (prefix.startsWith(MAPPED)) [prefix, width] = [prefix.slice(96), 32];
  if (address.startsWith(MAPPED)) address = address.slice(96);
  return address.length === width && address.startsWith(prefix);
}
