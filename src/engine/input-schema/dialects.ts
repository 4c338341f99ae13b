// Schemas are often copied from OpenAPI or written for draft 4, whose keywords ajv would refuse.
import { type Fields, isArray, isObject } from "../../language/values/json.js";

const HOLD_DATA = ["const", "default", "enum", "examples"];
const HOLD_NAMES = ["properties", "patternProperties", "definitions", "$defs", "dependencies", "dependentSchemas"];

function mapFields(fields: Fields, convert: (value: unknown, key: string) => unknown): Fields {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, convert(value, key)]));
}

/** A copy of a schema in which those keywords are spelt as later drafts spell them, or left out. */
export function modernized(schema: unknown): unknown {
  if (isArray(schema)) return schema.map(modernized);
  if (!isObject(schema)) return schema;
  const result = mapFields(schema, (value, keyword) => {
    if (HOLD_DATA.includes(keyword)) return value;
    return HOLD_NAMES.includes(keyword) && isObject(value) ? mapFields(value, modernized) : modernized(value);
  });
  if (typeof result.id === "string") delete result.id;
  // ajv gives `nullable` its meaning in OpenAPI only beside a type that it does not contradict.
  if (typeof result.nullable === "boolean" && (!result.nullable || result.type === undefined)) delete result.nullable;
  for (const [flag, bound] of Object.entries({ exclusiveMinimum: "minimum", exclusiveMaximum: "maximum" })) {
    if (result[flag] === true && bound in result) result[flag] = result[bound];
    else if (result[flag] === false) delete result[flag];
  }
  return result;
}
