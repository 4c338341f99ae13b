import { isArray, isObject } from "../../language/values/json.js";
import { type Code, json } from "./syntax.js";

/** Beyond these, types are widened, so that the compiler stays quick. */
export const MAX_DEPTH = 16;
export const MAX_MEMBERS = 200;

export function union(types: Code[]): Code {
  const members = new Set(types.flatMap((type) => (/^\w+( \| \w+)+$/.test(type) ? type.split(" | ") : type)));
  if (members.has("true") && members.has("false")) members.add("boolean");
  if (members.has("boolean")) for (const each of ["true", "false"]) members.delete(each);
  return [...members].join(" | ") || "never";
}

export const arrayOf = (type: Code): Code => (/^\w+$/.test(type) ? `${type}[]` : `(${type})[]`);
export const objectOf = (fields: Code[]): Code =>
  fields.length ? `{ ${fields.join("; ")} }` : "Record<string, never>";

/** `wide` gives `string` and `number` in place of the literals. */
export function typeOfValue(value: unknown, wide: boolean, depth = 0): Code {
  if (depth > MAX_DEPTH) return "Json";
  if (isArray(value)) {
    return arrayOf(union(value.map((item) => typeOfValue(item, wide || value.length > MAX_MEMBERS, depth + 1))));
  }
  if (!isObject(value)) return wide && value !== null ? typeof value : json(value);
  return objectOf(Object.entries(value).map(([key, field]) => `${json(key)}: ${typeOfValue(field, wide, depth + 1)}`));
}
