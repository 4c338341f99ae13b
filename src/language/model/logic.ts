import { LimitError } from "../values/errors.js";
import { plain } from "../values/intake.js";
import { type Fields, isArray, MAX_CONTAINERS } from "../values/json.js";
import { isInherited, step } from "../values/path.js";
import { flagdSemVer } from "../values/version.js";
import { fractional } from "./rollouts.js";

/** JavaScript's own coercions are JsonLogic's meaning, so operands are typed as numbers only to please the compiler. */
type Operation = (...args: number[]) => unknown;

/** Operations that choose which arguments to evaluate. */
export const controls = ["if", "?:", "and", "or"];
/** Operations whose second argument is evaluated for each item of the first. */
export const iterators = ["map", "filter", "reduce", "all", "none", "some"];
/** Operations that read the data. */
export const lookups = ["var", "missing", "missing_some"];

export function truthy(value: unknown): boolean {
  return isArray(value) ? value.length > 0 : !!value;
}

/** Follows a `var` path in data of any kind, as json-logic-js does. It can index a string, and tells absent from null. */
export function followProperties(data: unknown, steps: readonly string[]): unknown {
  let value = data;
  for (const key of steps) {
    if (value === null || value === undefined) return undefined;
    value = isInherited(key) && !Object.hasOwn(value, key) ? undefined : (value as Fields)[key];
    if (typeof value === "function") return undefined;
  }
  return value;
}

/** The same in a ruleset, where maps and instances are read as they are in any path. */
export function follow(data: unknown, steps: readonly string[]): unknown {
  let value = data;
  for (const key of steps) {
    value = typeof value === "string" ? followProperties(value, [key]) : step(value, key);
    if (typeof value === "function") return undefined;
  }
  return value;
}

/** Follows a path in an iterator's item. Its NaN or infinity may be a result, and stays. */
export function followItem(item: unknown, steps: readonly string[], take = plain): unknown {
  const value = follow(item, steps);
  return value === undefined || typeof value === "number" ? value : take(value);
}

/** Runs one of `iterators`. */
export function iterate(name: string, list: unknown, body: (item: unknown) => unknown, initial: unknown): unknown {
  const items = isArray(list) ? [...list] : [];
  const passes = (item: unknown): boolean => truthy(body(item));
  if (name === "map") return items.map(body);
  if (name === "filter") return items.filter(passes);
  if (name === "all") return items.length > 0 && items.every(passes);
  if (name !== "reduce") return items.some(passes) === (name === "some");
  return items.reduce((accumulator, current) => body({ current, accumulator }), initial);
}

export function variableSteps(path: unknown): string[] {
  return path === undefined || path === null || path === "" ? [] : String(path).split(".");
}

/** Runs one of `lookups` on its evaluated arguments. */
export function lookUp(name: string, args: unknown[], read: (steps: string[]) => unknown): unknown {
  const variable = ([path, fallback = null]: readonly unknown[]): unknown => {
    const value = read(variableSteps(path));
    return value === undefined ? fallback : value;
  };
  if (name === "var") return variable(args);
  const given = name === "missing" ? args : isArray(args[1]) ? args[1] : [args[1]];
  const absent = (isArray(given[0]) ? given[0] : given).filter((key) => (variable([key].flat()) ?? "") === "");
  return name === "missing_some" && (args[1] as string).length - absent.length >= (args[0] as number) ? [] : absent;
}

/** A negative length leaves that many characters off the end. */
function substring(text: unknown, start: number, length: number): string {
  const rest = String(text).substr(start);
  return rest.substr(0, length < 0 ? rest.length + length : length);
}

function merge(...lists: unknown[]): unknown[] {
  const merged = ([] as unknown[]).concat(...lists);
  // A reduce can double a list at each step.
  if (merged.length > MAX_CONTAINERS) throw new LimitError('"merge" made too long a list.');
  return merged;
}

function affix(method: "startsWith" | "endsWith"): Operation {
  return (...args: unknown[]) => {
    const [text, part] = args;
    return args.length === 2 && typeof text === "string" && typeof part === "string" ? text[method](part) : null;
  };
}

const toFloat = Number.parseFloat as (value: unknown) => number;

/** Operations that are given their arguments evaluated. */
export const operations: Record<string, Operation> = {
  // biome-ignore lint/suspicious/noDoubleEquals: this is JsonLogic's loose equality.
  "==": (a, b) => a == b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is JsonLogic's loose inequality.
  "!=": (a, b) => a != b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "<": (a, b, c) => a < b && (c === undefined || b < c),
  "<=": (a, b, c) => a <= b && (c === undefined || b <= c),
  "!": (a) => !truthy(a),
  "!!": (a) => truthy(a),
  "+": (...terms) => terms.reduce((a, b) => a + (typeof b === "number" ? b : toFloat(b)), 0),
  "*": (...factors) => factors.reduce((a, b) => toFloat(a) * toFloat(b)),
  "-": (a, b) => (b === undefined ? -a : a - b),
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  in: (item, within: unknown) =>
    (isArray(within) || typeof within === "string") && !!within && (within as unknown[]).indexOf(item) >= 0,
  cat: (...parts) => parts.join(""),
  log: (value) => value,
  substr: substring,
  min: (...numbers) => Math.min(...numbers),
  max: (...numbers) => Math.max(...numbers),
  merge,
  starts_with: affix("startsWith"),
  ends_with: affix("endsWith"),
  sem_ver: (...args) => (args.length === 3 ? flagdSemVer(args[0], args[1], args[2]) : null),
  fractional,
};
