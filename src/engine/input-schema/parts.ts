// A session is given its input one part at a time, so each is checked against only what the schema says of it alone.
import { referredTo } from "../../language/model/input-schema.js";
import { type Fields, isArray, isObject, type Json } from "../../language/values/json.js";

const ACROSS_KEYS = ["if", "then", "else", "anyOf", "oneOf", "not", "dependencies", "dependentSchemas"];
const OF_WHOLE_LISTS = ["if", "then", "else", "not", "contains", "minContains", "maxContains", "minItems", "maxItems"];
/** References may go round. */
const MAX_DEPTH = 8;

const without = (schema: Fields, keywords: string[]): Fields =>
  Object.fromEntries(Object.entries(schema).filter(([keyword]) => !keywords.includes(keyword)));

/** Changes a schema, and all those that apply to the same value through it. */
function rewritten(root: unknown, schema: unknown, change: (schema: Fields) => Fields, depth = 0): unknown {
  if (!isObject(schema) || depth > MAX_DEPTH) return schema;
  const { oneOf, ...result } = change(schema);
  const inner = (part: unknown): unknown => rewritten(root, part, change, depth + 1);
  const target = referredTo(root, result.$ref);
  const parts = [
    ...(isArray(result.allOf) ? result.allOf : []),
    ...(isObject(target) ? [without(target, ["$id", "$anchor"])] : []),
    // Once they ask for less, several may hold.
    ...(oneOf ? [{ anyOf: oneOf }] : []),
  ];
  return {
    ...(isObject(target) ? without(result, ["$ref"]) : result),
    ...(parts.length > 0 && { allOf: parts.map(inner) }),
    ...(isArray(result.anyOf) && { anyOf: result.anyOf.map(inner) }),
  };
}

/** The schema for an input that has only one key, whose value, if `isFact`, is a list of only one fact. */
export function schemaOfParts(root: Json | undefined, isFact: boolean): Json {
  const ofFacts = (list: unknown): unknown => rewritten(root, list, (each) => without(each, OF_WHOLE_LISTS));
  return rewritten(root, root, (schema) => {
    const { properties } = schema;
    // A part that is left out may be the one that lists a key.
    const isLoosened = ACROSS_KEYS.some((keyword) => keyword in schema);
    return {
      ...without(schema, isLoosened ? [...ACROSS_KEYS, "unevaluatedProperties"] : []),
      ...(isFact &&
        isObject(properties) && {
          properties: Object.fromEntries(Object.entries(properties).map(([key, list]) => [key, ofFacts(list)])),
        }),
    };
  }) as Json;
}
