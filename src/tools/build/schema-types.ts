import { referredTo } from "../../language/model/input-schema.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { block, type Code, json } from "./syntax.js";
import { arrayOf, MAX_DEPTH, typeOfValue, union } from "./type-syntax.js";

/** Turns a JSON Schema into types. What they cannot say is left open. */
export class SchemaTypes {
  readonly #aliases = new Map<string, Code | undefined>();
  readonly #references = new Map<string, Code>();

  constructor(readonly root: unknown) {}

  /** `nested` is true under a property or an item, where alone a type may refer to itself. */
  of(schema: unknown, depth = 0, nested = false): Code {
    if (schema === false) return "never";
    if (!isObject(schema) || depth > MAX_DEPTH) return "unknown";
    const inner = (part: unknown): Code => this.of(part, depth + 1, nested);
    const parts = [this.#own(schema, depth)];
    if (typeof schema.$ref === "string")
      parts.push(nested ? this.#alias(schema.$ref) : this.#declare(schema.$ref, depth + 1));
    for (const choices of [schema.anyOf, schema.oneOf]) if (isArray(choices)) parts.push(union(choices.map(inner)));
    if (isArray(schema.allOf)) parts.push(...schema.allOf.map(inner));
    const known = [...new Set(parts)].filter((part) => part !== "unknown");
    return known.length > 1 ? known.map((part) => `(${part})`).join(" & ") : (known[0] ?? "unknown");
  }

  #alias(reference: string): Code {
    return obtain(this.#references, reference, () => `Input${this.#references.size + 1}`);
  }

  /** Gives `unknown` for a reference that is met again while it is being declared. */
  #declare(reference: string, depth: number): Code {
    const name = this.#alias(reference);
    if (!this.#aliases.has(name)) {
      this.#aliases.set(name, undefined);
      this.#aliases.set(name, this.of(referredTo(this.root, reference), depth));
    }
    return this.#aliases.get(name) === undefined ? "unknown" : name;
  }

  /** Declares the aliases, and those that they bring in turn. */
  finish(): Code[] {
    for (const reference of this.#references.keys()) this.#declare(reference, 0);
    return [...this.#aliases].map(([name, type]) => `type ${name} = ${type};`);
  }

  #own(schema: Fields, depth: number): Code {
    const listed = "const" in schema ? [schema.const] : schema.enum;
    if (isArray(listed)) return union(listed.map((value) => typeOfValue(value, false)));
    const types = [schema.type ?? (schema.properties ? "object" : schema.items ? "array" : "any")].flat();
    return union(
      types.map((type) => {
        if (type === "object") return this.#object(schema, depth);
        if (type === "array")
          return `readonly ${arrayOf(schema.prefixItems ? "unknown" : this.of(schema.items, depth + 1, true))}`;
        if (type === "integer" || type === "number") return "number";
        if (type === "string") return schema.format === "date-time" ? "string | Date" : type;
        return type === "boolean" || type === "null" ? type : "unknown";
      }),
    );
  }

  #object({ properties, required, additionalProperties }: Fields, depth: number): Code {
    const needed = new Set(isArray(required) ? required : []);
    const fields = Object.entries(isObject(properties) ? properties : {}).map(
      ([key, schema]) => `${json(key)}${needed.has(key) ? "" : "?"}: ${this.of(schema, depth + 1, true)};`,
    );
    if (fields.length) return block("", fields).trimStart();
    return isObject(additionalProperties)
      ? `{ [key: string]: ${this.of(additionalProperties, depth + 1, true)} }`
      : "object";
  }
}
