import type { Expression, Model } from "../../../language/model/model.js";
import { type Fields, isArray, isObject } from "../../../language/values/json.js";
import { obtain } from "../../../language/values/maps.js";
import { step } from "../../../language/values/path.js";

/** What the `input` schema and the rules know about a part of the input. */
export class Field {
  /** The keys that rules read under this one. */
  private readonly read = new Map<string, Field>();
  private readonly schemas: Fields[] = [];

  constructor(
    private readonly root: unknown,
    schemas: readonly unknown[] = [root],
  ) {
    // A set goes on to what is added while it is walked, and ends even if references go round.
    const pending = new Set(schemas);
    for (const schema of pending) {
      if (!isObject(schema)) continue;
      this.schemas.push(schema);
      for (const part of [this.target(schema.$ref), schema.allOf, schema.anyOf, schema.oneOf].flat()) pending.add(part);
    }
  }

  /** The values that `enum` and `const` list. */
  get choices(): unknown[] {
    return this.schemas.flatMap((schema) => ("const" in schema ? [schema.const] : (schema.enum ?? [])));
  }

  get types(): Set<unknown> {
    const listed = this.choices.map((choice) => (choice === null ? "null" : typeof choice));
    return new Set([...this.schemas.flatMap((schema) => schema.type ?? []), ...listed]);
  }

  get isTime(): boolean {
    return this.schemas.some(({ format }) => format === "date" || format === "date-time");
  }

  get keys(): string[] {
    const declared = this.schemas.flatMap(({ properties }) => (isObject(properties) ? Object.keys(properties) : []));
    return [...new Set([...declared, ...this.read.keys()])];
  }

  child(key: string): Field {
    const parts = ({ properties, prefixItems, items, additionalProperties }: Fields): unknown =>
      step(properties, key) ??
      (/^\d+$/.test(key) ? (step(prefixItems, key) ?? items) : undefined) ??
      additionalProperties;
    return this.read.get(key) ?? new Field(this.root, this.schemas.map(parts));
  }

  /** Adds the paths that rules read from the input. */
  learn(model: Model): void {
    for (const pending: unknown[] = [model.conditions, model.decisions, model.rules]; pending.length; ) {
      const part = pending.pop();
      if (!isObject(part) && !isArray(part)) continue;
      const node = part as Expression;
      if (node.kind === "literal") continue;
      if ((node.kind === "path" || node.kind === "variable") && typeof node.root === "string" && node.root[0] !== "$")
        this.add([node.root, ...node.steps]);
      else if (isObject(part) && typeof part.source === "string" && part.source[0] !== "$") this.add([part.source]);
      for (const member of Object.values(part)) pending.push(member);
    }
  }

  private add(steps: string[]): void {
    steps.reduce<Field>((field, key) => obtain(field.read, key, () => field.child(key)), this);
  }

  private target(reference: unknown): unknown {
    if (typeof reference !== "string" || !/^#(\/|$)/.test(reference)) return undefined;
    const keys = reference.split("/").slice(1);
    return keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~")).reduce(step, this.root);
  }
}
