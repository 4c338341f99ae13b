import { controls, iterators, lookups, operations } from "../../language/model/logic.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { quote } from "../../language/values/suggest.js";

/** The name of every operation that JsonLogic has here. */
export const OPERATIONS = new Set([...controls, ...iterators, ...lookups, ...Object.keys(operations)]);

function holdsOperation(part: unknown): boolean {
  if (isArray(part)) return part.some(holdsOperation);
  return isObject(part) && Object.keys(part).length === 1 && OPERATIONS.has(Object.keys(part)[0]);
}

/**
 * JsonLogic takes an object with several keys for data, which is always truthy. This says so where the object was
 * meant as an operation, which `{ "min": 1, "max": 5 }` was not.
 */
export function crowdedOperation(part: unknown): { message: string; help: string } | undefined {
  const keys = isObject(part) ? Object.keys(part) : [];
  const isMeant = (key: string): boolean =>
    OPERATIONS.has(key) && (/^(var|\W+)$/.test(key) || holdsOperation((part as Fields)[key]));
  const name = keys.length > 1 ? keys.find(isMeant) : undefined;
  if (name === undefined) return undefined;
  return {
    message: `${quote(name)} has other keys beside it, so JsonLogic takes this object for data, which counts as true.`,
    help: 'Give each operation an object of its own, and join them with "and" or "or".',
  };
}
