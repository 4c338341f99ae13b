import type { DecisionModel, Expression, Model } from "../language/model.js";
import { fixedValue } from "../language/operands.js";
import { type Fields, isArray, isObject } from "../values/json.js";
import { obtain } from "../values/maps.js";
import { step } from "../values/path.js";
import { resultsOf } from "./decisions.js";
import { HEADER } from "./module.js";
import { block, type Code, json } from "./syntax.js";

/** Beyond these, types are widened, so that the compiler stays quick. */
const MAX_DEPTH = 16;
const MAX_MEMBERS = 200;

const INTERFACE = `export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface CallOptions {
  /** An ISO 8601 string, a Date or epoch milliseconds. By default, the wall clock. */
  now?: string | number | Date;
  params?: Readonly<Record<string, unknown>>;
}

export interface Resolution<Value> {
  value: Value;
  rules: string[];
  reason: "match" | "split" | "default" | "disabled";
}

/** The value of one decision. */
export function decide<Name extends keyof Decisions>(name: Name, input: Input, call?: CallOptions): Decisions[Name];

/** The value of one decision, with the rules that gave it. */
export function resolve<Name extends keyof Decisions>(
  name: Name,
  input: Input,
  call?: CallOptions,
): Resolution<Decisions[Name]>;

/** Runs all the rules, and then reads all the decisions but the queries. */
export function evaluate(input: Input, call?: CallOptions): Evaluation;`;

function union(types: Code[]): Code {
  const members = new Set(types);
  if (members.has("true") && members.has("false")) members.add("boolean");
  if (members.has("boolean")) for (const each of ["true", "false"]) members.delete(each);
  return [...members].join(" | ") || "never";
}

const arrayOf = (type: Code): Code => (/^\w+$/.test(type) ? `${type}[]` : `(${type})[]`);
const objectOf = (fields: Code[]): Code => (fields.length ? `{ ${fields.join("; ")} }` : "Record<string, never>");

/** `wide` gives `string` and `number` in place of the literals. */
function typeOfValue(value: unknown, wide: boolean, depth = 0): Code {
  if (depth > MAX_DEPTH) return "Json";
  if (isArray(value)) {
    return arrayOf(union(value.map((item) => typeOfValue(item, wide || value.length > MAX_MEMBERS, depth + 1))));
  }
  if (!isObject(value)) return wide && value !== null ? typeof value : json(value);
  return objectOf(Object.entries(value).map(([key, field]) => `${json(key)}: ${typeOfValue(field, wide, depth + 1)}`));
}

function typeOfExpression(expression: Expression, model: Model, wide: boolean, depth = 0): Code {
  const fixed = fixedValue(expression, model);
  if (fixed !== undefined) return typeOfValue(fixed, wide, depth);
  if (expression.kind === "template") return "string";
  if (depth > MAX_DEPTH || (expression.kind !== "list" && expression.kind !== "record")) return "Json";
  const items = expression.items.map((item) => typeOfExpression(item, model, wide, depth + 1));
  if (expression.kind === "list") return arrayOf(union(items));
  return objectOf(expression.keys.map((key, index) => `${json(key)}: ${items[index]}`));
}

function typeOfDecision({ mode, branches, fallback }: DecisionModel, model: Model): Code {
  const typesOf = (wide: boolean): Code[] => resultsOf(branches).map((each) => typeOfExpression(each, model, wide));
  const exact = typesOf(false);
  const results = new Set(exact).size > MAX_MEMBERS ? typesOf(true) : exact;
  const otherwise = typeOfExpression(fallback, model, mode === "sum");
  if (mode === "first") return union([...results, otherwise]);
  return union([mode === "sum" ? "number" : arrayOf(union(results)), ...(otherwise === "never[]" ? [] : [otherwise])]);
}

/** Turns a JSON Schema into types. What they cannot say is left open. */
class SchemaTypes {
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

  #find(reference: string): unknown {
    const [base, ...keys] = reference.split("/");
    const steps = keys.map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
    return base === "#" ? steps.reduce(step, this.root) : undefined;
  }

  #alias(reference: string): Code {
    return obtain(this.#references, reference, () => `Input${this.#references.size + 1}`);
  }

  /** Gives `unknown` for a reference that is met again while it is being declared. */
  #declare(reference: string, depth: number): Code {
    const name = this.#alias(reference);
    if (!this.#aliases.has(name)) {
      this.#aliases.set(name, undefined);
      this.#aliases.set(name, this.of(this.#find(reference), depth));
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

/** The declarations of the module that `writeModule` gives. */
export function writeTypes(model: Model): Code {
  const decisions = Object.values(model.decisions);
  const schema = new SchemaTypes(model.input);
  const input = schema.of(model.input);
  const queries = union(decisions.filter(({ params }) => params).map(({ name }) => json(name)));
  const sections = [
    HEADER,
    `export type Input = ${input === "unknown" ? "object" : input};`,
    ...schema.finish(),
    block(
      "export interface Decisions",
      decisions.map((decision) => `${json(decision.name)}: ${typeOfDecision(decision, model)};`),
    ),
    block("export interface Evaluation", [
      `decisions: ${queries === "never" ? "Decisions" : `Omit<Decisions, ${queries}>`};`,
      "events: { name: string; data: Json; rule: string }[];",
      "facts: Record<string, Json>;",
    ]),
    INTERFACE,
    "export {};",
  ];
  return `${sections.join("\n\n")}\n`;
}
