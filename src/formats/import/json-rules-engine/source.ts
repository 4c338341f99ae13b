import { type Fields, isArray, isObject } from "../../../language/values/json.js";

export const HANDLERS = ["onSuccess", "onFailure"];

function parsed(source: unknown): unknown {
  try {
    return typeof source === "string" ? JSON.parse(source) : source;
  } catch {
    // It stays text, and is reported at its place.
    return source;
  }
}

/** A rule as data, from the engine's `Rule`, the text of its `toJSON()`, or an object with handlers. */
function plainRule(source: unknown): unknown {
  let rule = parsed(source);
  if (!isObject(rule)) return rule;
  const { toJSON, listeners } = rule;
  const handlers: Fields = {};
  for (const key of HANDLERS) {
    const listening = typeof listeners === "function" && listeners.call(rule, key.slice(2).toLowerCase())?.length;
    if (listening || rule[key]) handlers[key] = true;
  }
  if (typeof toJSON === "function") rule = parsed(toJSON.call(rule, false));
  return isObject(rule) ? { ...rule, ...handlers } : rule;
}

/** The source with each of its rules as plain data, in the same places. */
export function plainSource(given: unknown): unknown {
  const source = parsed(given);
  try {
    if (isArray(source)) return source.map(plainRule);
    if (isObject(source) && isArray(source.rules)) return { ...source, rules: source.rules.map(plainRule) };
    return plainRule(source);
  } catch {
    // Copying the source meets the same fault, or the function that threw, and reports its place.
    return source;
  }
}
