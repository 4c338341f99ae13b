// What an `input` schema says of an unknown input. Whatever is not understood allows more inputs, and never fewer.
import { modernized } from "../../engine/input-schema/dialects.js";
import { referredTo } from "../../language/model/input-schema.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import type { Zone } from "../../language/values/zone.js";
import { over } from "./solver/exact.js";
import { constant, type Proposition, scaled } from "./solver/linear.js";
import { FALSE, TRUE } from "./solver/propositions.js";
import { areEqual } from "./symbolic/equality.js";
import { rounded } from "./symbolic/rounding.js";
import type { Part } from "./symbolic/unknowns.js";
import { known, READINGS, TYPES } from "./symbolic/values.js";
import type { Domain, World } from "./symbolic/world.js";

const MAX_DEPTH = 24;
/** A schema may refer to itself without end. */
const MAX_STEPS = 6;
const NOTES =
  /^(\$(schema|id|comment|defs)|definitions|title|description|default|examples|nullable|then|else|deprecated|readOnly|writeOnly|x-.*)$/;

const RANGES: Record<string, [number, number]> = {
  null: [TYPES.null, TYPES.null],
  boolean: [TYPES.false, TYPES.true],
  number: [TYPES.number, TYPES.number],
  integer: [TYPES.number, TYPES.number],
  string: [TYPES.string, TYPES.string],
  array: [TYPES.array, TYPES.array],
  object: [TYPES.object, TYPES.object],
};

const listed = (value: unknown): readonly unknown[] => (isArray(value) ? value : []);

class SchemaReader {
  constructor(
    readonly world: World,
    readonly root: unknown,
    readonly zone: Zone,
    /** It reads only what a schema says of a value itself, and nothing of its fields. */
    readonly isShallow: boolean,
  ) {}

  #unread(schema: unknown, part: Part): Proposition {
    return this.isShallow ? TRUE : this.world.flag(`fits ${part.key} ${this.world.keyOfKnown(schema)}`);
  }

  /** Of a part that is not absent. */
  fits(schema: unknown, part: Part, depth = 0): Proposition {
    if (!isObject(schema)) return schema === false ? FALSE : TRUE;
    this.world.budget.spend(10);
    if (depth > MAX_DEPTH || (part.steps?.length ?? 0) > MAX_STEPS) return this.#unread(schema, part);
    return this.world.all(
      Object.keys(schema).map((keyword) =>
        NOTES.test(keyword) ? TRUE : (this.#keyword(keyword, schema, part, depth + 1) ?? this.#unread(schema, part)),
      ),
    );
  }

  #isMultiple(part: Part, unit: number): Proposition {
    const count = scaled(part.number, over(1, unit));
    return this.world.equal(count, rounded(this.world, "floor", count));
  }

  #keyword(keyword: string, schema: Fields, part: Part, depth: number): Proposition | undefined {
    const { world, isShallow } = this;
    const given = schema[keyword];
    const fits = (inner: unknown): Proposition => this.fits(inner, part, depth);
    const ofType = (type: number, holds: Proposition): Proposition => world.implies(part.hasType(type), holds);
    const equals = (value: unknown): Proposition =>
      value === null ? part.hasType(TYPES.null) : areEqual(world, part.value, known(value));
    if (typeof given === "number") {
      const [bound, isStrict] = [constant(given), keyword.startsWith("exclusive")];
      if (/^(m|exclusiveM)inimum$/.test(keyword))
        return ofType(TYPES.number, world.atMost(bound, part.number, isStrict));
      if (/^(m|exclusiveM)aximum$/.test(keyword))
        return ofType(TYPES.number, world.atMost(part.number, bound, isStrict));
      if (keyword === "multipleOf" && given > 0) return ofType(TYPES.number, this.#isMultiple(part, given));
      if (keyword === "minLength" && given > 0)
        return world.and(-equals(""), given > 1 ? this.#unread(schema, part) : TRUE);
      if (keyword === "minItems" && !isShallow)
        return ofType(TYPES.array, world.atMost(bound, part.child("length").number));
      if (keyword === "maxItems" && !isShallow)
        return ofType(TYPES.array, world.atMost(part.child("length").number, bound));
    }
    switch (keyword) {
      case "type": {
        const types = [given, schema.nullable === true ? "null" : []].flat() as string[];
        const has = (type: string): Proposition =>
          world.and(part.hasType(...RANGES[type]), type === "integer" ? this.#isMultiple(part, 1) : TRUE);
        return types.every((type) => typeof type === "string" && Object.hasOwn(RANGES, type))
          ? world.some(types.map(has))
          : undefined;
      }
      case "const":
        return equals(given);
      case "enum":
        return world.some(listed(given).map(equals));
      case "format": {
        const reading = given === "date" ? READINGS.date : given === "date-time" && READINGS.instant;
        if (!reading) return undefined;
        const reads = ofType(TYPES.string, world.between(part.text.moment(this.zone).reading, reading));
        return given === "date" ? reads : world.and(reads, this.#unread(schema, part));
      }
      case "$ref": {
        const target = referredTo(this.root, given);
        return target === undefined ? undefined : fits(target);
      }
      case "allOf":
        return world.all(listed(given).map(fits));
      case "anyOf":
        return world.some(listed(given).map(fits));
      case "oneOf": {
        const options = listed(given).map(fits);
        return world.some(
          isShallow
            ? options
            : options.map((_, chosen) =>
                world.all(options.map((option, index) => (index === chosen ? option : -option))),
              ),
        );
      }
    }
    if (isShallow) return undefined;
    const isAbsent = (key: string): Proposition => part.child(key).hasType(TYPES.absent);
    const properties = isObject(schema.properties) ? schema.properties : {};
    switch (keyword) {
      case "not":
        return -fits(given);
      case "if":
        return world.either(fits(given), fits(schema.then), fits(schema.else));
      case "required":
        // Validation fills in a default first.
        return ofType(
          TYPES.object,
          world.all(
            listed(given)
              .filter((key) => typeof key === "string")
              .map((key) => ((properties[key] as Fields | undefined)?.default === undefined ? -isAbsent(key) : TRUE)),
          ),
        );
      case "properties":
        return ofType(
          TYPES.object,
          world.all(
            Object.entries(properties).map(([key, inner]) =>
              world.or(isAbsent(key), this.fits(inner, part.child(key), depth)),
            ),
          ),
        );
      default:
        return undefined;
    }
  }
}

/** The schemas that whatever is at a path must fit, as far as `properties`, `allOf` and `$ref` show. */
function schemasFor(root: unknown, steps: string[]): Fields[] {
  const spread = (schemas: unknown[]): Fields[] => {
    const found = new Set(schemas);
    for (const schema of found)
      if (isObject(schema))
        for (const part of [referredTo(root, schema.$ref), ...listed(schema.allOf)]) found.add(part);
    return [...found].filter(isObject);
  };
  // An array has a length and indexes, which `properties` says nothing about.
  const fieldOf = (schemas: Fields[], key: string): unknown[] =>
    /^(length|\d+)$/.test(key)
      ? []
      : schemas.map(({ properties }) => isObject(properties) && Object.hasOwn(properties, key) && properties[key]);
  return steps.reduce((schemas, key) => spread(fieldOf(schemas, key)), spread([root]));
}

function isIntegerIn(roots: unknown[], steps: string[]): boolean {
  const isWhole = ({ type }: Fields): boolean => [type].flat().includes("integer") && ![type].flat().includes("number");
  return roots.length > 0 && roots.every((root) => schemasFor(root, steps).some(isWhole));
}

/** The inputs that fit any of some schemas, or all inputs if there is none. */
export class SchemaDomain implements Domain {
  readonly #roots: unknown[];

  constructor(
    schemas: unknown[],
    readonly zone: Zone,
  ) {
    this.#roots = schemas.filter((schema) => schema !== undefined).map(modernized);
  }

  isInteger(steps: string[]): boolean {
    return isIntegerIn(this.#roots, steps);
  }

  holds(world: World): Proposition {
    return this.#roots.length
      ? world.some(this.#roots.map((root) => new SchemaReader(world, root, this.zone, false).fits(root, world.input)))
      : TRUE;
  }
}

/** Inputs in which each value fits its own schema or is missing, since the engine does not enforce `required`. */
export function looseDomain(schema: unknown, zone: Zone): Domain {
  const roots = schema === undefined ? [] : [modernized(schema)];
  return {
    isInteger: (steps) => isIntegerIn(roots, steps),
    restrict(world, part, steps) {
      const reader = new SchemaReader(world, roots[0], zone, true);
      const fits = world.all(schemasFor(roots[0], steps).map((each) => reader.fits(each, part)));
      world.assume(part.type, world.or(part.hasType(TYPES.absent, TYPES.null), fits));
    },
  };
}
