import { inAddressRange, inVersionRange, time, timeAgo } from "./formats.js";
import { equal, isMissing, own } from "./values.js";

const numbers = (test) => (left, right) => typeof left === "number" && typeof right === "number" && test(left, right);
const arrays = (test) => (left, right) => Array.isArray(left) && Array.isArray(right) && test(left, right);
const strings = (test) => (left, right) =>
  typeof left === "string" && [right].flat().some((option) => typeof option === "string" && test(left, option));
const has = (list, wanted) => Array.isArray(list) && list.some((member) => equal(member, wanted));
const atMost = numbers((left, right) => left <= right);

const operators = {
  eq: equal,
  ne: (left, right) => !equal(left, right),
  gt: numbers((left, right) => left > right),
  gte: numbers((left, right) => left >= right),
  lt: numbers((left, right) => left < right),
  lte: atMost,
  between: (left, range) =>
    Array.isArray(range) && range.length === 2 && atMost(range[0], left) && atMost(left, range[1]),
  in: (left, right) => has(right, left),
  notIn: (left, right) => Array.isArray(right) && !has(right, left),
  has,
  hasAll: arrays((left, right) => right.every((member) => has(left, member))),
  hasAny: arrays((left, right) => right.some((member) => has(left, member))),
  contains: strings((left, right) => left.includes(right)),
  startsWith: strings((left, right) => left.startsWith(right)),
  endsWith: strings((left, right) => left.endsWith(right)),
  before: (left, right, { epoch }) => time(left, epoch) < time(right, epoch),
  after: (left, right, { epoch }) => time(left, epoch) > time(right, epoch),
  olderThan: (left, right, { epoch, now }) => time(left, epoch) <= timeAgo(now, right),
  within: (left, right, { epoch, now }) => time(left, epoch) > timeAgo(now, right) && time(left, epoch) <= now,
  semver: inVersionRange,
  cidr: (left, right) => [right].flat().some((range) => inAddressRange(left, range)),
};

function lowerCase(value) {
  if (Array.isArray(value)) return value.map(lowerCase);
  return typeof value === "string" ? value.toLowerCase() : value;
}

export function operatorHolds({ op, value, ignoreCase, epoch }, left, right, { now, options }) {
  const sides = ignoreCase ? [left, right].map(lowerCase) : [left, right];
  const custom = own(options.operators, op);
  if (custom) return !isMissing(left) && (value === undefined || !isMissing(right)) && Boolean(custom(...sides));
  if (op === "missing") return isMissing(left);
  if (op === "exists") return !isMissing(left);
  if (op === "regex") return typeof left === "string" && new RegExp(value, ignoreCase ? "iu" : "u").test(left);
  return !sides.some(isMissing) && operators[op](...sides, { epoch, now });
}
