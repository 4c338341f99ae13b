import type { Branch, DecisionModel, Expression, Model } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { ANY_TYPE, TYPE } from "../describe/type-bits.js";
import type { Inferred } from "../describe/type-inference.js";
import { TypeInference } from "../describe/type-inference.js";
import { isCalculated, resultsOf } from "../describe/walk.js";
import { HEADER } from "./module.js";
import { SchemaTypes } from "./schema-types.js";
import { block, type Code, json } from "./syntax.js";
import { arrayOf, MAX_DEPTH, MAX_MEMBERS, objectOf, typeOfValue, union } from "./type-syntax.js";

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

const EXPLAINING = `export type Assessment<Value> = {
  needs: string[];
  invalid: { path: string; expected: string; help?: string }[];
} & ({ known: true; value: Value; possible?: undefined } | { known: false; value?: undefined; possible?: Value[] });

export interface Explanation<Value> extends Resolution<Value> {
  decision: string;
  tried: { rule: string; matched: boolean; trace: Json; working?: Json[]; incomplete?: string }[];
  unmet: string[];
  missing: string[];
  reasons: { text: string; pointer: string }[];
  needs: string[];
}

/** What is known of a decision when an absent key has not been answered yet. */
export function assess<Name extends keyof Decisions>(name: Name, input: object, call?: CallOptions): Assessment<Decisions[Name]>;

/** Why a decision has its value, or why a top-level rule has or lacks matches. */
export function explain<Name extends keyof Decisions>(name: Name, input: Input, call?: CallOptions): Explanation<Decisions[Name]>;
export function explain(rule: string, input: Input, call?: CallOptions): Explanation<Json>;`;

const MAX_INFERRED_DEPTH = 4;

/** The types of a formula's result, apart from null. */
function typesOfResult(inferred: Inferred, depth: number): Code[] {
  const { types, keys } = inferred;
  if (types === ANY_TYPE || depth > MAX_INFERRED_DEPTH) return ["Json"];
  const inner = (key?: string): Code => orNull(typesOfResult(inferred.member(key), depth + 1));
  const fields = (): Code =>
    keys && keys.length <= MAX_MEMBERS
      ? objectOf(keys.map((key) => `${json(key)}: ${inner(key)}`))
      : "{ [key: string]: Json }";
  return Object.entries(TYPE)
    .filter(([, bit]) => types & bit)
    .map(([name]) => (name === "array" ? arrayOf(inner()) : name === "object" ? fields() : name));
}

const orNull = (types: Code[]): Code => union(types.includes("Json") ? types : [...types, "null"]);

function typeOfExpression(expression: Expression, inference: TypeInference, wide: boolean, depth = 0): Code {
  const { model } = inference;
  if (isCalculated(expression)) return orNull(typesOfResult(inference.ofExpression(expression), 0));
  const fixed = fixedValue(expression, model);
  if (fixed !== undefined) return typeOfValue(fixed, wide, depth);
  if (expression.kind === "template") return "string";
  if (depth > MAX_DEPTH || (expression.kind !== "list" && expression.kind !== "record")) return "Json";
  const items = expression.items.map((item) => typeOfExpression(item, inference, wide, depth + 1));
  if (expression.kind === "list") return arrayOf(union(items));
  return objectOf(expression.keys.map((key, index) => `${json(key)}: ${items[index]}`));
}

function typeOfDecision({ mode, branches, fallback }: DecisionModel, inference: TypeInference): Code {
  const [{ result, needsValue } = {} as Branch] = branches;
  const typesOf = (wide: boolean): Code[] =>
    needsValue && isCalculated(result as Expression)
      ? typesOfResult(inference.ofExpression(result as Expression), 0)
      : resultsOf(branches).map((each) => typeOfExpression(each, inference, wide));
  const exact = typesOf(false);
  const results = new Set(exact).size > MAX_MEMBERS ? typesOf(true) : exact;
  const otherwise = typeOfExpression(fallback, inference, mode === "sum");
  if (mode === "first") return union([...results, otherwise]);
  return union([mode === "sum" ? "number" : arrayOf(union(results)), ...(otherwise === "never[]" ? [] : [otherwise])]);
}

/** The declarations of the module that `writeModule` gives. */
export function writeTypes(model: Model, explains = false): Code {
  const decisions = Object.values(model.decisions);
  const inference = new TypeInference(model);
  const schema = new SchemaTypes(model.input);
  const input = schema.of(model.input);
  const queries = union(decisions.filter(({ params }) => params).map(({ name }) => json(name)));
  const sections = [
    HEADER,
    `export type Input = ${input === "unknown" ? "object" : input};`,
    ...schema.finish(),
    block(
      "export interface Decisions",
      decisions.map((decision) => `${json(decision.name)}: ${typeOfDecision(decision, inference)};`),
    ),
    block("export interface Evaluation", [
      `decisions: ${queries === "never" ? "Decisions" : `Omit<Decisions, ${queries}>`};`,
      "events: { name: string; data: Json; rule: string }[];",
      "facts: Record<string, Json>;",
    ]),
    INTERFACE,
    ...(explains ? [EXPLAINING] : []),
    "export {};",
  ];
  return `${sections.join("\n\n")}\n`;
}
