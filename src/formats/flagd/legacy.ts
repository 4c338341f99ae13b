// flagd before 0.15 had another hash, and other ideas of what `fractional` may be given. flagd-core 1.3.0 is followed.

import { expectOption, expectOptions } from "../../engine/evaluate/arguments.js";
import { variantOf } from "../../language/model/rollouts.js";
import { isArray, isObject, isScalar, type Json } from "../../language/values/json.js";
import { nullAsText } from "./spellings.js";

export interface FlagdOptions {
  /** `"legacy"` keeps the buckets of flagd before 0.15, and of flagd-core before 3. */
  buckets?: "legacy" | "current";
}

export function wantsLegacy(options: FlagdOptions | undefined): boolean {
  // As the callback of `map`, a reader is given an index here.
  const { buckets = "current" } = expectOptions(typeof options === "number" ? {} : options, ["buckets"]);
  expectOption(buckets === "legacy" || buckets === "current", "buckets", '"legacy" or "current"');
  return buckets === "legacy";
}

/** The weight of a bucket, which need not be whole, or undefined if the bucket is malformed. */
export function legacyWeightOf(bucket: unknown): number | undefined {
  if (!isArray(bucket) || bucket.length > 2 || typeof bucket[0] !== "string") return undefined;
  const weight = bucket.length === 2 ? bucket[1] : 1;
  return typeof weight === "number" ? weight : undefined;
}

export function legacyFractional(flagKey: string, targetingKey: unknown, args: readonly unknown[]): unknown {
  const keyed = typeof args[0] === "string";
  if (args.length < 2 || (!keyed && (typeof targetingKey !== "string" || !targetingKey))) return null;
  const buckets = keyed ? args.slice(1) : args;
  const weights = buckets.map((bucket) => legacyWeightOf(bucket) ?? Number.NaN);
  if (!weights.reduce((sum, weight) => sum + weight)) return null;
  const key = keyed ? `${args[0]}` : flagKey + targetingKey;
  return (buckets[variantOf(key, "", weights, "flagd-legacy")] as unknown[])[0];
}

/** A key that is joined by `cat` had "null" in the place of a missing part, where it now has nothing. */
export function legacyKeyOf(key: Json): Json {
  if (!isObject(key) || !isArray(key.cat)) return key;
  const spelt = (part: Json): Json => (isScalar(part) ? part : nullAsText(part));
  return { ...key, cat: (key.cat as Json[]).map(spelt) } as Json;
}

export function withLegacyKeys(logic: Json): Json {
  if (isArray(logic)) return logic.map(withLegacyKeys);
  if (!isObject(logic)) return logic;
  const adapted = ([name, args]: [string, Json]): [string, Json] =>
    name === "fractional" && isArray(args) ? [name, args.map(legacyKeyOf)] : [name, withLegacyKeys(args)];
  return Object.fromEntries(Object.entries(logic as Record<string, Json>).map(adapted));
}
