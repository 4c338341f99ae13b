// Rollouts and splits. A key's hash under a salt and a scheme is one more unknown, the same wherever those are used.
import type { Scheme } from "../../../language/model/document.js";
import type { SplitModel } from "../../../language/model/model.js";
import { FULL_HASHES, hashOf, isAdmitted, isRolloutKey, variantAt } from "../../../language/model/rollouts.js";
import { toNumber } from "../../../language/values/fraction.js";
import { over } from "../solver/exact.js";
import { constant, type Linear, type Proposition, scaled, single } from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import { numbersIn } from "./comparisons.js";
import { areEqual } from "./equality.js";
import type { Numeric } from "./symbols.js";
import { casesOf, isKnown, known, type Value } from "./values.js";
import type { World } from "./world.js";

export interface Hashing {
  salt: string;
  scheme?: Scheme;
  /** The total weight of a split, where the hash depends on it. */
  total?: number;
}

const fullHash = (scheme?: Scheme): number => (scheme ? FULL_HASHES[scheme] : 2 ** 32);
const totalOf = (weights: readonly number[]): number => weights.reduce((a, b) => a + b);

/** The least hash and the greatest. */
function rangeOf({ scheme, total = 100 }: Hashing): [number, number] {
  if (scheme === "unleash") return [1, total];
  return [0, fullHash(scheme) - (scheme === "flagd-legacy" ? 0 : 1)];
}

export function hashingOf({ salt, scheme, weights }: SplitModel): Hashing {
  return { salt, scheme, total: scheme === "unleash" ? totalOf(weights) : undefined };
}

/** The hash of a key, where it is one. */
export function hashOfKey(world: World, key: Value, hashing: Hashing): Numeric {
  const { salt, scheme, total } = hashing;
  const [least, greatest] = rangeOf(hashing);
  const measure = (value: unknown): number => (isRolloutKey(value) ? hashOf(value, salt, scheme, total) : least);
  const isText = world.and(world.whenAny(casesOf(key, "string")), -areEqual(world, key, known("")));
  const when = world.or(isText, world.whenAny(casesOf(key, "number")));
  if (isKnown(key))
    return {
      when,
      sum: world.choice(key.map((each) => ({ when: each.when, sum: constant(measure(each.shape.value)) }))),
    };
  const sum = world.once(`hash ${JSON.stringify([salt, scheme, total])} ${world.keyOf(key)}`, (): Linear => {
    const variable = world.variable(true);
    world.assume(variable, world.between(single(variable), least, greatest));
    world.learn(variable, [key], ([value]) =>
      isRolloutKey(value) ? world.between(single(variable), measure(value)) : TRUE,
    );
    world.partOf(key)?.probes.push({ variable, measure, offers: () => [], isHash: true });
    return single(variable);
  });
  return { when, sum };
}

export function percentOf({ when, sum }: Numeric, scheme?: Scheme): Numeric {
  return { when, sum: scaled(sum, over(100, fullHash(scheme))) };
}

/** Where a hash is in a leading part of its range. The edge is found by asking the engine, which uses floating point. */
function isInLead(world: World, hash: Linear, hashing: Hashing, leads: (hash: number) => boolean): Proposition {
  let [inside, outside] = rangeOf(hashing);
  if (!leads(inside)) return FALSE;
  if (leads(outside)) return TRUE;
  while (outside - inside > 1) {
    const middle = inside + Math.floor((outside - inside) / 2);
    if (leads(middle)) inside = middle;
    else outside = middle;
  }
  return world.below(hash, constant(outside));
}

export function inRollout(world: World, hash: Numeric, hashing: Hashing, percent: Value): Proposition {
  const { scheme } = hashing;
  return numbersIn(world, world.number(hash), percent, (own, share) => {
    if (!share.terms.length)
      return isInLead(world, own, hashing, (each) => isAdmitted(each, toNumber(share.constant) as number, scheme));
    const limit = scaled(share, over(fullHash(scheme), 100));
    return scheme ? world.and(world.below(constant(0), share), world.atMost(own, limit)) : world.below(own, limit);
  });
}

/** Where a hash falls in each variant of a split. */
export function variantsOf(world: World, { sum }: Numeric, split: SplitModel): Proposition[] {
  const { weights, scheme } = split;
  const total = totalOf(weights);
  const upTo = weights.map((_, index) =>
    isInLead(world, sum, hashingOf(split), (hash) => variantAt(hash, weights, total, scheme) <= index),
  );
  return upTo.map((isReached, index) => {
    if (!index) return isReached;
    return isReached === upTo[index - 1] ? FALSE : world.and(-upTo[index - 1], isReached);
  });
}
