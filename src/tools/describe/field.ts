import { choicesOf, expanded, schemasAt, typesOf } from "../../language/model/input-schema.js";
import type { Model } from "../../language/model/model.js";
import { type Fields, isObject } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { type Expectation, expectationsOf } from "./expectations.js";
import { filledKeys } from "./filled.js";
import { TYPE } from "./type-bits.js";

/** What the `input` schema and the rules know about a part of the input. */
export class Field {
  /** The keys that rules read under this one. */
  private readonly read = new Map<string, Field>();
  private readonly schemas: Fields[];
  /** What the rules take it to be. */
  expectation: Expectation | undefined;

  constructor(
    private readonly root: unknown,
    schemas: readonly unknown[] = [root],
  ) {
    this.schemas = expanded(root, schemas);
  }

  get choices(): unknown[] {
    return choicesOf(this.schemas);
  }

  /** Whether it may be something else too, as a number may beside the constant "unknown". */
  get goesBeyondChoices(): boolean {
    const isFree = (branch: unknown): boolean => {
      const schemas = expanded(this.root, [branch]);
      return !choicesOf(schemas).length && [...typesOf(schemas)].some((type) => type !== "null");
    };
    return this.schemas.some(
      (schema) => !choicesOf([schema]).length && [schema.anyOf, schema.oneOf].flat().some(isFree),
    );
  }

  get types(): Set<unknown> {
    return typesOf(this.schemas);
  }

  /** The first `title` or `description` that the schema has for it. */
  wording(keyword: "title" | "description"): string | undefined {
    // Beside a `const` among others, the words are for that choice.
    const own = this.schemas.filter((schema, index) => !index || !("const" in schema));
    return own.map((schema) => schema[keyword]).find((text) => typeof text === "string");
  }

  /** The `title` that the schema has beside a `const`. */
  titleOf(choice: unknown): string | undefined {
    const title = this.schemas.find((schema) => "const" in schema && schema.const === choice)?.title;
    return typeof title === "string" ? title : undefined;
  }

  /** The first value that the schema has for a keyword. */
  keyword(name: string): unknown {
    return this.schemas.find((schema) => name in schema)?.[name];
  }

  get isList(): boolean {
    const { types } = this;
    return types.size ? types.has("array") : this.expectation?.types === TYPE.array || this.read.has("0");
  }

  /** Whether it is made of fields, and not given as one value. */
  get isRecord(): boolean {
    return !this.isList && (this.types.has("object") || this.keys.some((key) => key !== "length"));
  }

  get isTime(): boolean {
    return this.schemas.some(({ format }) => format === "date" || format === "date-time");
  }

  get keys(): string[] {
    const declared = this.schemas.flatMap(({ properties }) => (isObject(properties) ? Object.keys(properties) : []));
    return [...new Set([...declared, ...this.read.keys()])];
  }

  child(key: string): Field {
    const known = this.read.get(key);
    if (known) return known;
    const field = new Field(this.root, schemasAt(this.schemas, key));
    // What the rules read of the first member of a list, they read of each.
    const first = /^\d+$/.test(key) ? this.read.get("0") : undefined;
    field.expectation = first?.expectation;
    for (const [name, inner] of first?.read ?? []) field.read.set(name, inner);
    return field;
  }

  at(steps: readonly (string | number)[]): Field {
    return steps.reduce<Field>((from, key) => from.child(`${key}`), this);
  }

  /** Adds the paths that rules read from the input. */
  learn(model: Model): void {
    for (const key of filledKeys(model)) this.add([key]);
    for (const expectation of expectationsOf(model)) this.add(expectation.steps).expectation = expectation;
  }

  private add(steps: readonly string[]): Field {
    return steps.reduce<Field>(
      (from, key) => obtain(from.read, key, () => new Field(this.root, schemasAt(from.schemas, key))),
      this,
    );
  }
}
