export const isMissing = (value) => value === null || value === undefined;
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const own = (table, name) => (Object.hasOwn(table ?? {}, name) ? table[name] : undefined);
export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** A copy in which whatever JSON cannot hold is null. */
export const toJson = (value) => JSON.parse(JSON.stringify(value, (_, part) => part ?? null) ?? "null");

const sortedEntries = (object) =>
  Object.keys(object)
    .sort()
    .map((key) => [key, object[key]]);

/** JSON with sorted keys: two values are equal when these texts are. */
export function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (!isObject(value)) return JSON.stringify(value ?? null);
  return `{${sortedEntries(value).map(([key, field]) => `${JSON.stringify(key)}:${canonical(field)}`)}}`;
}

export const equal = (left, right) => canonical(left) === canonical(right);

/** Keeps the first of the items that have equal keys. */
export function unique(items, keyOf = (item) => item) {
  const seen = new Set();
  return items.filter((item) => {
    const key = canonical(keyOf(item));
    return !seen.has(key) && seen.add(key);
  });
}

function rank(value) {
  if (isMissing(value)) return 0;
  return Array.isArray(value) ? 4 : { boolean: 1, number: 2, string: 3, object: 5 }[typeof value];
}

/** Value order. */
export function compare(left, right) {
  if (rank(left) !== rank(right) || isMissing(left)) return rank(left) - rank(right);
  if (isObject(left)) return compare(sortedEntries(left), sortedEntries(right));
  if (!Array.isArray(left)) return Number(left > right) - Number(left < right);
  for (let index = 0; index < Math.min(left.length, right.length); index++) {
    const order = compare(left[index], right[index]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** Adds the shortest decimal spellings of the numbers exactly, and converts once. */
export function sum(values) {
  const terms = values
    .filter((value) => typeof value === "number")
    .map((number) => {
      const [mantissa, exponent] = number.toExponential().split("e");
      const [whole, fraction = ""] = mantissa.split(".");
      return { digits: BigInt(whole + fraction), power: Number(exponent) - fraction.length };
    });
  const least = Math.min(0, ...terms.map(({ power }) => power));
  const total = terms.reduce((soFar, { digits, power }) => soFar + digits * 10n ** BigInt(power - least), 0n);
  return Number(`${total}e${least}`);
}

export function steps(path) {
  if (!path.includes("[")) return path.split(".").filter(Boolean);
  const found = [...path.matchAll(/\[("(?:[^"\\]|\\.)*")\]|\[(\d+)\]|([^.[]+)/g)];
  return found.map(([, quoted, index, name]) => (quoted ? JSON.parse(quoted) : (index ?? name)));
}

/** One property, or undefined where it is a function, NaN or inherited from Object.prototype. */
export function property(holder, key) {
  if (isMissing(holder) || (key in Object.prototype && !Object.hasOwn(holder, key))) return undefined;
  const value = holder[key];
  if (value instanceof Date) return value.toJSON();
  return typeof value === "function" || Number.isNaN(value) ? undefined : value;
}

/** The value at a path, or null. */
export function read(start, path) {
  const step = (value, key) =>
    typeof value === "object" || (typeof value === "string" && key === "length") ? property(value, key) : null;
  return steps(path).reduce(step, start) ?? null;
}

export class InputError extends Error {
  name = "InputError";
}

/** An update would change a key. */
export class KeyError extends InputError {}

/** The case needs more work than the reference was allowed. */
export class LimitError extends Error {
  name = "LimitError";
}
