import { bucketOf, murmur3 } from "../values/hash.js";
import { isArray } from "../values/json.js";

/** Whether a value can place someone in a rollout or a split. */
export function isRolloutKey(key: unknown): key is string | number {
  return typeof key === "number" || (typeof key === "string" && key !== "");
}

export function inRollout(key: unknown, salt: string, percent: unknown): boolean {
  return isRolloutKey(key) && typeof percent === "number" && murmur3(salt, `${key}`) < (percent / 100) * 2 ** 32;
}

/** The index of the variant that a key falls in. The weights add up to more than 0. */
export function variantOf(key: string | number, salt: string, weights: readonly number[]): number {
  let total = 0;
  for (const weight of weights) total += weight;
  let index = 0;
  for (let rest = bucketOf(murmur3(salt, `${key}`), total); rest >= weights[index]; index++) rest -= weights[index];
  return index;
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
