import { calculate } from "./formulas.js";
import { applyLogic } from "./logic.js";
import { canonical, compare, isMissing, isObject, mapValues, read, toJson } from "./values.js";

/** An object whose properties are worked out when they are read. */
export const lazyObject = (get) => new Proxy({}, { get: (_, key) => (typeof key === "string" ? get(key) : undefined) });

/**
 * What a condition sees. `owner` is the name that salts rollouts, and `bindings` are in the order written.
 * A binding is `{ name, value }`, with `entry` for a stated fact, `derivedIn` for a derived one and `index` for an array member.
 */
export function createScope(world, owner, params = {}, bindings = []) {
  const bound = (name) => bindings.find((binding) => binding.name === name);
  const data = lazyObject((root) => {
    if (root === "$params") return params;
    return bound(root) ? bound(root).value : world.root(root);
  });
  const bind = (...more) => createScope(world, owner, params, [...bindings, ...more]);
  return { world, owner, bindings, data, bound, bind, now: world.now, options: world.options };
}

function place({ value, entry, index }) {
  if (entry) return [1, entry.collection, entry.id];
  if (index !== undefined) return [2, index, value];
  return isMissing(value) ? [0] : [3, value];
}

export const inMatchOrder = (scopes) =>
  scopes.toSorted((left, right) => compare(left.bindings.map(place), right.bindings.map(place)));

/** Equal for two matches exactly when they are the same match. */
export const identity = ({ bindings }) =>
  canonical(bindings.map((binding) => [place(binding), binding.entry?.updates]));

export const TEMPLATE = /\{\{\s*(.*?)\s*\}\}/g;

function fillText(text, data) {
  if (text.match(TEMPLATE)?.[0] === text) return read(data, text.slice(2, -2).trim());
  return text.replace(TEMPLATE, (_, path) => {
    const value = read(data, path) ?? "";
    return typeof value === "string" ? value : canonical(value);
  });
}

/** Replaces the templates and expressions in a value. */
export function fill(value, scope) {
  if (typeof value === "string") return fillText(value, scope.data);
  if (Array.isArray(value)) return value.map((member) => fill(member, scope));
  if (!isObject(value)) return value ?? null;
  const onlyKey = Object.keys(value).join();
  if (onlyKey === "$literal") return value.$literal;
  if (onlyKey === "$formula") return toJson(calculate(value.$formula, scope));
  if (onlyKey === "$logic") return toJson(applyLogic(value.$logic, scope));
  return mapValues(value, (field) => fill(field, scope));
}

/** What a rule or a `let` gives. */
export const resultOf = ({ value, formula }, scope) =>
  fill(formula === undefined ? value : { $formula: formula }, scope);
