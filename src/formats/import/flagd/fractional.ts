import { isArray, isScalar, type Json } from "../../../language/values/json.js";
import { legacyKeyOf, legacyWeightOf } from "../../flagd/legacy.js";
import { argumentPointer, callOf, factOf, type Placed } from "../logic/calls.js";

/** What a `fractional` hashes. */
type BucketKey =
  /** The flag's key and `targetingKey`. */
  | { kind: "shorthand" }
  /** A value of the input, which is hashed only if it is a string. */
  | { kind: "fact"; fact: string }
  /** Logic that always gives a string that is not empty. */
  | { kind: "text"; logic: Json };

export interface Fractional {
  key: BucketKey;
  buckets: { variant: Placed; weight: number }[];
}

function keyOf(logic: Json): BucketKey | undefined {
  if (logic === null || isArray(logic)) return { kind: "shorthand" };
  const fact = factOf(logic);
  if (fact !== undefined) return { kind: "fact", fact };
  const call = callOf(logic);
  const salted = call?.name === "cat" && call.args.some((part) => isScalar(part) && part !== "");
  return salted ? { kind: "text", logic } : undefined;
}

/** Legacy weights may have decimals, and a split's may not. */
function withWholeWeights(buckets: Fractional["buckets"]): Fractional["buckets"] {
  const isWhole = (scale: number): boolean =>
    buckets.every(({ weight }) => Math.round(weight * scale) / scale === weight);
  const scale = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].find(isWhole);
  return scale ? buckets.map(({ variant, weight }) => ({ variant, weight: Math.round(weight * scale) })) : [];
}

/** Reads a `fractional` that a split can stand for: its buckets are written out, and flagd accepts them. */
export function fractionalOf({ logic, at }: Placed, isLegacy: boolean): Fractional | undefined {
  const call = callOf(logic);
  const key =
    call?.name === "fractional" && call.args.length
      ? keyOf(isLegacy ? legacyKeyOf(call.args[0]) : call.args[0])
      : undefined;
  if (!call || !key) return undefined;
  if (isLegacy && (call.args.length < 2 || call.args[0] === null)) return undefined;
  let buckets: Fractional["buckets"] = [];
  for (let index = isArray(call.args[0]) ? 0 : 1; index < call.args.length; index++) {
    const bucket = call.args[index];
    if (!isArray(bucket) || bucket.length > 2) return undefined;
    const [variant, weight] = [bucket[0], bucket[1] ?? 1];
    const isWritten = isLegacy
      ? (legacyWeightOf(bucket) ?? -1) >= 0
      : (variant === null || isScalar(variant)) && Number.isInteger(weight);
    if (!isWritten) return undefined;
    const placed = { logic: variant, at: `${argumentPointer(call, at, index)}/0` };
    buckets.push({ variant: placed, weight: Math.max(weight as number, 0) });
  }
  if (isLegacy) buckets = withWholeWeights(buckets);
  const total = buckets.reduce((sum, { weight }) => sum + weight, 0);
  return total > 0 && total < 2 ** 31 ? { key, buckets } : undefined;
}
