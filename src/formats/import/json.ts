import { isArray, isObject, type Json } from "../../language/values/json.js";

export type JsonObject = { readonly [key: string]: Json };

export const isRecord = (json: Json | undefined): json is JsonObject => isObject(json);

/** A value that gives exactly this JSON. Whatever is or looks like a template or a `$` form is put in `$literal`. */
export function asLiteral(json: Json): Json {
  if (typeof json === "string") return /[{$]\{|^\$[a-z]/.test(json) ? { $literal: json } : json;
  if (isArray(json)) return json.map(asLiteral);
  if (!isObject(json)) return json;
  const fields = Object.entries(json);
  if (fields.length === 1 && /^(\$|(fact|var|logic)$)/.test(fields[0][0])) return { $literal: json };
  return Object.fromEntries(fields.map(([key, field]) => [key, asLiteral(field)]));
}
