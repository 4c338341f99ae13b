import { bucketOf, fnv1a, murmur3 } from "../values/hash.js";
import { isArray } from "../values/json.js";
import type { Scheme } from "./document.js";

/** The hash that stands for 100% in each scheme. */
export const FULL_HASHES: Record<Scheme, number> = {
  "flagd-legacy": 2 ** 31,
  unleash: 100,
  "growthbook-1": 1000,
  "growthbook-2": 10_000,
};

const UNLEASH_VARIANT_SEED = 86028157;

/** Whether a value can place someone in a rollout or a split. */
export function isRolloutKey(key: unknown): key is string | number {
  return typeof key === "number" || (typeof key === "string" && key !== "");
}

/** The whole number that places a key. A split gives its total weight, which only Unleash has a use for. */
export function hashOf(key: string | number, salt: string, scheme?: Scheme, total?: number): number {
  if (!scheme) return murmur3(salt, `${key}`);
  if (scheme === "flagd-legacy") return Math.abs(murmur3(salt, `${key}`, 0, 0xffff) | 0);
  if (scheme === "unleash")
    return (murmur3(`${salt}:`, `${key}`, total && UNLEASH_VARIANT_SEED, 0xff) % (total ?? 100)) + 1;
  return fnv1a(scheme === "growthbook-1" ? key + salt : `${fnv1a(salt + key)}`) % FULL_HASHES[scheme];
}

export function percentAt(hash: number, scheme?: Scheme): number {
  return (hash * 100) / (scheme ? FULL_HASHES[scheme] : 2 ** 32);
}

export function isAdmitted(hash: number, percent: number, scheme?: Scheme): boolean {
  return scheme ? percent > 0 && percentAt(hash, scheme) <= percent : hash < (percent / 100) * 2 ** 32;
}

export function inRollout(key: unknown, salt: string, percent: unknown, scheme?: Scheme): boolean {
  return isRolloutKey(key) && typeof percent === "number" && isAdmitted(hashOf(key, salt, scheme), percent, scheme);
}

/** Shares are added up in floating point where a scheme's own system does so, since that moves its edges. */
export function variantAt(hash: number, weights: readonly number[], total: number, scheme?: Scheme): number {
  const isWhole = !scheme || scheme === "unleash";
  const isLegacy = scheme === "flagd-legacy";
  const scale = isLegacy ? 100 : 1;
  const point = scheme ? (isWhole ? hash - 1 : (hash * scale) / FULL_HASHES[scheme]) : bucketOf(hash, total);
  let index = 0;
  for (let edge = 0; index < weights.length - 1; index++) {
    edge += isWhole ? weights[index] : (weights[index] * scale) / total;
    if (isLegacy ? point <= edge : point < edge) break;
  }
  return index;
}

/** The index of the variant that a key falls in. The weights add up to more than 0. */
export function variantOf(key: string | number, salt: string, weights: readonly number[], scheme?: Scheme): number {
  let total = 0;
  for (const weight of weights) total += weight;
  return variantAt(hashOf(key, salt, scheme, total), weights, total, scheme);
}

/** flagd's `fractional`. It is given the flag's key and the targeting key before its own arguments. */
export function fractional(flagKey: unknown, targetingKey: unknown, ...args: unknown[]): unknown {
  const keyed = typeof args[0] === "string";
  if (!keyed && (typeof targetingKey !== "string" || !targetingKey)) return null;
  const buckets = keyed || args[0] === null ? args.slice(1) : args;
  const weights: number[] = [];
  let total = 0;
  for (const bucket of buckets) {
    if (!isArray(bucket) || bucket.length < 1 || bucket.length > 2) return null;
    const [variant, weight] = [bucket[0], bucket[1] ?? 1];
    if ((variant && typeof variant === "object") || !Number.isInteger(weight)) return null;
    weights.push(Math.max(weight as number, 0));
    total += weights[weights.length - 1];
  }
  if (total < 1 || total >= 2 ** 31) return null;
  const index = keyed ? variantOf(args[0] as string, "", weights) : variantOf(`${targetingKey}`, `${flagKey}`, weights);
  return (buckets[index] as unknown[])[0];
}
