import type { XmlElement } from "@rgrove/parse-xml";
import { isScalar, type Json } from "../../../language/values/json.js";
import { elementsOf } from "../xml.js";

/** What is known of a FEEL value. Times are ISO 8601 text in a formula, so only this tells them from strings. */
export interface FeelType {
  kind: "any" | "number" | "string" | "boolean" | "date" | "time" | "dateTime" | "duration" | "list" | "context";
  item?: FeelType;
  fields?: Map<string, FeelType>;
  choices?: Json[];
}

export const UNTYPED: FeelType = { kind: "any" };

export const isTemporal = ({ kind }: FeelType): boolean => kind === "date" || kind === "time" || kind === "dateTime";

/** FEEL's names for its types, and those that Camunda adds. */
const KINDS: [RegExp, FeelType["kind"]][] = [
  [/^(number|integer|long|double)$/i, "number"],
  [/^string$/i, "string"],
  [/^boolean$/i, "boolean"],
  [/^date$/i, "date"],
  [/^time$/i, "time"],
  [/^date( and )?time$/i, "dateTime"],
  [/duration$/i, "duration"],
  [/^list$/i, "list"],
];

function choicesIn(definition: XmlElement): Json[] | undefined {
  try {
    const choices = JSON.parse(`[${elementsOf(definition, "allowedValues")[0]?.text ?? ""}]`);
    return choices.length && choices.every(isScalar) ? choices : undefined;
  } catch {
    return undefined;
  }
}

/** The item definitions of a model. */
export class Types {
  readonly #definitions: Map<string, XmlElement>;
  readonly #known = new Map<XmlElement, FeelType>();
  /** The names of all fields, which may have spaces and signs in them. */
  readonly fieldNames = new Set<string>();

  constructor(definitions: XmlElement[]) {
    this.#definitions = new Map(definitions.map((definition) => [nameIn(definition), definition]));
    for (const definition of definitions) this.#define(definition);
  }

  named(reference = ""): FeelType {
    const name = reference.trim().replace(/^\w+:/, "");
    const definition = this.#definitions.get(name);
    return definition
      ? this.#define(definition)
      : { kind: KINDS.find(([spelling]) => spelling.test(name))?.[1] ?? "any" };
  }

  /** The type of an element's variable, or else its own. */
  of(element: XmlElement | undefined): FeelType {
    return this.named((elementsOf(element, "variable")[0] ?? element)?.attributes.typeRef);
  }

  #define(definition: XmlElement): FeelType {
    const known = this.#known.get(definition);
    if (known) return known;
    // A type that holds itself is known only to that depth.
    this.#known.set(definition, UNTYPED);
    const components = elementsOf(definition, "itemComponent");
    for (const component of components) this.fieldNames.add(nameIn(component));
    const fields = new Map(components.map((component) => [nameIn(component), this.#define(component)]));
    const base = this.named(elementsOf(definition, "typeRef")[0]?.text ?? definition.attributes.typeRef);
    const item: FeelType = fields.size
      ? { kind: "context", fields }
      : { ...base, choices: choicesIn(definition) ?? base.choices };
    const type: FeelType = definition.attributes.isCollection === "true" ? { kind: "list", item } : item;
    this.#known.set(definition, type);
    return type;
  }
}

/** Types that use each other can double at each level, so the schema stops here. */
const MAX_SCHEMA_DEPTH = 5;

export function schemaOf({ kind, item, fields, choices }: FeelType, depth = 0): Json {
  if (depth > MAX_SCHEMA_DEPTH || kind === "any") return {};
  if (kind === "list") return { type: "array", items: schemaOf(item ?? UNTYPED, depth + 1) };
  if (kind === "date") return { type: "string", format: "date" };
  if (kind === "number" || kind === "boolean" || kind === "string")
    return { type: kind, ...(choices && { enum: choices }) };
  if (kind !== "context") return { type: "string" };
  const properties = [...(fields ?? [])].map(([name, field]) => [name, schemaOf(field, depth + 1)]);
  return { type: "object", properties: Object.fromEntries(properties) };
}

/** DMN requires a name on much that a file may still leave without one. */
export function nameIn(element: XmlElement | undefined): string {
  return element?.attributes.name ?? "";
}
