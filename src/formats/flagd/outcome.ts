import { InputError } from "../../language/values/errors.js";
import { type Fields, isObject } from "../../language/values/json.js";

/** OpenFeature allows no other types in metadata. */
export type Metadata = Record<string, string | number | boolean>;

export interface Success {
  reason: "STATIC" | "DEFAULT" | "TARGETING_MATCH" | "SPLIT" | "DISABLED";
  /** Undefined where the caller's default applies. */
  value?: unknown;
  variant?: string;
  metadata: Metadata;
}

export interface Failure {
  reason: "ERROR";
  code: "FLAG_NOT_FOUND" | "PARSE_ERROR" | "INVALID_CONTEXT" | "GENERAL";
  /** It may quote the rules, so it is for their owner and not for a remote client. */
  error: unknown;
  metadata: Metadata;
}

export type Outcome = Success | Failure;

/** What the provider and the handler need of a ruleset or a flagd file. */
export interface FlagSet {
  keys: readonly string[];
  metadata: Metadata;
  /** Set if `resolve` reads only plain JSON as it should, and so not a Date. */
  needsJson?: boolean;
  /** The flags whose `flagSetId` this is, or with "" those that have none. */
  select?(flagSetId: string): FlagSet;
  /** Never throws. `now` is in epoch milliseconds. */
  resolve(key: string, context: Fields, now: number): Outcome;
}

export function failure(code: Failure["code"], error: unknown, metadata: Metadata = {}): Failure {
  return { reason: "ERROR", code, error, metadata };
}

export function notFound(key: string, metadata?: Metadata): Failure {
  return failure("FLAG_NOT_FOUND", new InputError(`There is no flag ${JSON.stringify(key)}.`), metadata);
}

export function metadataOf(written: unknown): Metadata {
  const fits = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);
  const entries = Object.entries(isObject(written) ? written : {});
  return Object.fromEntries(entries.filter(([, value]) => fits(value))) as Metadata;
}
