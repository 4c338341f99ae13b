import { type Fields, isObject } from "../values/json.js";
import { step } from "../values/path.js";
import { stepsOf } from "../values/pointer.js";

/** The part of a JSON Schema that one of its own `$ref`s names. Undefined for any other reference. */
export function referredTo(root: unknown, reference: unknown): unknown {
  if (typeof reference !== "string" || !/^#(\/|$)/.test(reference)) return undefined;
  try {
    return stepsOf(decodeURIComponent(reference)).reduce(step, root);
  } catch {
    return undefined;
  }
}

/** Some schemas, with all that they refer to or are made of. */
export function expanded(root: unknown, schemas: readonly unknown[]): Fields[] {
  // A set goes on to what is added while it is walked, and ends even if references go round.
  const found = new Set(schemas);
  for (const schema of found) {
    if (!isObject(schema)) continue;
    for (const part of [referredTo(root, schema.$ref), schema.allOf, schema.anyOf, schema.oneOf].flat())
      found.add(part);
  }
  return [...found].filter(isObject);
}

/** What each of some schemas says of one key or index. */
export function schemasAt(schemas: Fields[], key: string): unknown[] {
  return schemas.map(
    ({ properties, prefixItems, items, additionalProperties }) =>
      step(properties, key) ??
      (/^\d+$/.test(key) ? (step(prefixItems, key) ?? items) : undefined) ??
      additionalProperties,
  );
}

/** The values that `enum` and `const` list. */
export function choicesOf(schemas: Fields[]): unknown[] {
  return schemas.flatMap((schema) => ("const" in schema ? [schema.const] : (schema.enum ?? [])));
}

export function typesOf(schemas: Fields[]): Set<unknown> {
  const listed = choicesOf(schemas).map((choice) => (choice === null ? "null" : typeof choice));
  return new Set([...schemas.flatMap((schema) => schema.type ?? []), ...listed]);
}
