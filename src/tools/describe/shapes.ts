import { referredTo } from "../../language/model/input-schema.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { textOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { step } from "../../language/values/path.js";
import { ANY_TYPE, TYPE, typeOf } from "./type-bits.js";

const MAX_SCHEMA_DEPTH = 200;

/** What a JSON Schema says about the value at a path. It errs towards allowing more. */
export interface Shape {
  /** The types that the value can have where it is not missing. */
  types: number;
  /** All the values that it can have, if they are listed. */
  values?: readonly unknown[];
  /** The schema names the path, or leaves room for it in so many words. */
  listed?: boolean;
  /** The step that the schema lacks, and the fields that it has there. */
  gap?: { step: string; fields: Fields };
}

const SILENT: Shape = { types: ANY_TYPE };
const OPEN: Shape = { types: ANY_TYPE, listed: true };

function intersection(shapes: Shape[]): Shape {
  return {
    types: shapes.reduce((types, shape) => types & shape.types, ANY_TYPE),
    values: shapes.find(({ values }) => values)?.values,
    listed: shapes.some(({ listed }) => listed),
    gap: shapes.find(({ gap }) => gap)?.gap,
  };
}

function union(shapes: Shape[]): Shape {
  const possible = shapes.filter(({ types }) => types);
  return {
    types: shapes.reduce((types, shape) => types | shape.types, 0),
    values: possible.every(({ values }) => values) ? [...new Set(possible.flatMap(({ values }) => values))] : undefined,
    listed: shapes.some(({ listed }) => listed),
    gap: shapes.every(({ gap }) => gap) ? (possible[0] ?? shapes[0])?.gap : undefined,
  };
}

function declaredTypes({ type }: Fields): number {
  if (type === undefined) return ANY_TYPE;
  const bits = [type]
    .flat()
    .map((name) => (name === "null" ? 0 : step(TYPE, name === "integer" ? "number" : textOf(name))));
  return bits.reduce<number>((types, bit) => types | ((bit as number | undefined) ?? ANY_TYPE), 0);
}

export function shapeAt(root: unknown, steps: readonly string[]): Shape {
  const known = steps.concat("").map(() => new Map<unknown, Shape>());

  /** What a schema's own keywords say, apart from those that bring in other schemas. */
  function own(schema: Fields, index: number, depth: number): Shape {
    const types = declaredTypes(schema);
    const choices = "const" in schema ? [schema.const] : isArray(schema.enum) ? schema.enum : undefined;
    if (index === steps.length) {
      const scalars = choices?.every((value) => typeOf(value) < TYPE.array) ? choices : undefined;
      const chosen = choices?.reduce<number>((bits, value) => bits | typeOf(value), 0) ?? ANY_TYPE;
      return { types: types & chosen, values: scalars, listed: true };
    }
    const key = steps[index];
    const inner = (part: unknown): Shape => visit(part, index + 1, depth + 1);
    const fields = isObject(schema.properties) ? schema.properties : {};
    const gap = { step: key, fields };
    const ways: Shape[] = [];
    if (types & TYPE.object) {
      const others = schema.additionalProperties ?? schema.unevaluatedProperties;
      const required = isArray(schema.required) && schema.required.includes(key);
      if (Object.hasOwn(fields, key)) ways.push(inner(fields[key]));
      else if (schema.patternProperties || schema.unevaluatedProperties || required || choices) ways.push(OPEN);
      else if (others) ways.push(inner(others));
      else ways.push(schema.properties || others === false ? { types: ANY_TYPE, gap } : SILENT);
    }
    if (key === "length" && types & (TYPE.array | TYPE.string)) ways.push(inner({ type: "integer" }));
    if (/^\d+$/.test(key) && types & TYPE.array) {
      ways.push(schema.prefixItems || isArray(schema.items) ? OPEN : inner(schema.items ?? {}));
    }
    return ways.length ? union(ways) : { types: 0, gap };
  }

  function combine(schema: Fields, index: number, depth: number): Shape {
    const each = (list: unknown): Shape[] => (isArray(list) ? list.map((part) => visit(part, index, depth + 1)) : []);
    const shapes = [own(schema, index, depth), ...each(schema.allOf)];
    if ("$ref" in schema) shapes.push(...each([referredTo(root, schema.$ref)]));
    for (const list of [schema.anyOf, schema.oneOf]) if (isArray(list)) shapes.push(union(each(list)));
    const dependent = Object.values({ ...Object(schema.dependentSchemas), ...Object(schema.dependencies) });
    const conditional = [schema.if, schema.then, schema.else, ...dependent].filter(isObject);
    if (schema.$dynamicRef || schema.$recursiveRef || each(conditional).some(({ listed }) => listed)) shapes.push(OPEN);
    return intersection(shapes);
  }

  function visit(schema: unknown, index: number, depth: number): Shape {
    // An inner `$id` changes what the references under it mean.
    if (!isObject(schema) || depth > MAX_SCHEMA_DEPTH || (schema.$id && schema !== root)) return OPEN;
    return obtain(known[index], schema, () => {
      known[index].set(schema, OPEN);
      return combine(schema, index, depth);
    });
  }

  return visit(root, 0, 0);
}
