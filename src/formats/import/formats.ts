// Tells the JSON formats apart by their shape.

import { type Fields, isArray, isObject } from "../../language/values/json.js";
import type { Imported } from "./findings.js";
import { fromFlagd } from "./flagd/index.js";
import { fromJsonLogic } from "./json-logic.js";
import { fromJsonRulesEngine } from "./json-rules-engine/index.js";
import { OPERATIONS } from "./logic/calls.js";
import { CONJUNCTIONS, readRulesetEngine } from "./ruleset-engine.js";

/** Each importer takes those that it has a use for. */
export interface ImportOptions {
  name?: string;
  strictTypes?: boolean;
}

interface Format {
  fits(source: unknown): boolean;
  convert(source: unknown, options: ImportOptions): Imported;
}

const has = (source: unknown, ...keys: string[]): source is Fields =>
  isObject(source) && keys.every((key) => Object.hasOwn(source, key));

function isJsonRulesEngine(source: unknown): boolean {
  const rules = has(source, "rules") ? source.rules : source;
  return [rules].flat().some((rule) => has(rule, "conditions", "event"));
}

function isJsonLogic(source: unknown): boolean {
  if (!isObject(source)) return false;
  const [name, second] = Object.keys(source);
  // Several other formats have an "all" of conditions on facts.
  return second === undefined && OPERATIONS.has(name) && ![source.all].flat().some((part) => has(part, "fact"));
}

/** A list with a misspelt first word still fits, so that the importer can point at it. */
function isRulesetEngine(source: unknown): boolean {
  const isPredicate = (part: unknown): boolean => has(part, "fact", "op");
  if (!isArray(source)) return isPredicate(source);
  return CONJUNCTIONS.includes(source[0]) || (typeof source[0] === "string" && source.some(isPredicate));
}

export const jsonFormats = {
  "json-rules-engine": { fits: isJsonRulesEngine, convert: fromJsonRulesEngine },
  "json-logic": { fits: isJsonLogic, convert: fromJsonLogic },
  "ruleset-engine": { fits: isRulesetEngine, convert: (source, { name }) => readRulesetEngine(source, name) },
  flagd: { fits: (source) => has(source, "flags"), convert: fromFlagd },
} satisfies Record<string, Format>;

export type JsonFormat = keyof typeof jsonFormats;

/** The formats that a value could be in. */
export function formatsOf(source: unknown): JsonFormat[] {
  return (Object.keys(jsonFormats) as JsonFormat[]).filter((name) => jsonFormats[name].fits(source));
}
