// Tells the JSON formats apart by their shape.

import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { crowdedOperation, OPERATIONS } from "../../tools/describe/logic.js";
import { parseEmbedded } from "../files/includes.js";
import { isManifest } from "../flagd/kubernetes.js";
import type { FlagdOptions } from "../flagd/legacy.js";
import type { Imported } from "./findings.js";
import { readFlagdFile } from "./flagd/index.js";
import { fromGrowthBook } from "./growthbook/index.js";
import { fromJsonLogic, isWrapped } from "./json-logic.js";
import { fromJsonRulesEngine } from "./json-rules-engine/index.js";
import { CONJUNCTIONS, readRulesetEngine } from "./ruleset-engine.js";
import { fromUnleash } from "./unleash/index.js";

/** Each importer takes those that it has a use for. */
export interface ImportOptions extends FlagdOptions {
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
  const rules = isObject(source) ? (source.rules ?? source.decisions ?? source) : source;
  return [rules].flat().some((rule) => has(rule, "conditions", "event"));
}

function isJsonLogic(source: unknown): boolean {
  if (!isObject(source)) return false;
  if (isWrapped(source)) return true;
  const [name, second] = Object.keys(source);
  // Several other formats have an "all" of conditions on facts.
  return (
    (second === undefined ? OPERATIONS.has(name) : !!crowdedOperation(source)) &&
    ![source.all].flat().some((part) => has(part, "fact"))
  );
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
  flagd: {
    fits: (source) => has(source, "flags") || isManifest(source),
    convert: (source, { buckets }) => readFlagdFile(source, { buckets }, parseEmbedded),
  },
  growthbook: {
    fits: (source) => (has(source, "features") && isObject(source.features)) || has(source, "encryptedFeatures"),
    convert: (source, { strictTypes }) => fromGrowthBook(source, { strictTypes }),
  },
  unleash: { fits: (source) => has(source, "features") && isArray(source.features), convert: fromUnleash },
} satisfies Record<string, Format>;

export type JsonFormat = keyof typeof jsonFormats;

/** The formats that a value could be in. */
export function formatsOf(source: unknown): JsonFormat[] {
  return (Object.keys(jsonFormats) as JsonFormat[]).filter((name) => jsonFormats[name].fits(source));
}
