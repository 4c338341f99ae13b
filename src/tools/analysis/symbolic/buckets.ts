// Rollouts and splits. A key's hash under a salt is one more unknown, the same wherever that salt is used.
import { isRolloutKey } from "../../../language/model/rollouts.js";
import { type Exact, toNumber } from "../../../language/values/fraction.js";
import { murmur3 } from "../../../language/values/hash.js";
import { over, times } from "../solver/exact.js";
import { constant, type Linear, type Proposition, scaled, single } from "../solver/linear.js";
import { TRUE } from "../solver/propositions.js";
import { numbersIn } from "./comparisons.js";
import { areEqual } from "./equality.js";
import type { Numeric } from "./symbols.js";
import { casesOf, isKnown, known, type Value } from "./values.js";
import type { World } from "./world.js";

const HASHES = 2 ** 32;

/** The hash of a key, where it is one. */
export function hashOf(world: World, key: Value, salt: string): Numeric {
  const measure = (value: unknown): number => (isRolloutKey(value) ? murmur3(salt, `${value}`) : 0);
  const isText = world.and(world.whenAny(casesOf(key, "string")), -areEqual(world, key, known("")));
  const when = world.or(isText, world.whenAny(casesOf(key, "number")));
  if (isKnown(key))
    return {
      when,
      sum: world.choice(key.map((each) => ({ when: each.when, sum: constant(measure(each.shape.value)) }))),
    };
  const sum = world.once(`hash ${JSON.stringify(salt)} ${world.keyOf(key)}`, (): Linear => {
    const variable = world.variable(true);
    world.assume(variable, world.between(single(variable), 0, HASHES - 1));
    world.learn(variable, [key], ([value]) =>
      isRolloutKey(value) ? world.between(single(variable), measure(value)) : TRUE,
    );
    world.partOf(key)?.probes.push({ variable, measure, offers: () => [], isHash: true });
    return single(variable);
  });
  return { when, sum };
}

export const percentOf = ({ when, sum }: Numeric): Numeric => ({ when, sum: scaled(sum, over(100, HASHES)) });

export function inRollout(world: World, hash: Numeric, percent: Value): Proposition {
  // The engine works a fixed limit out in floating point.
  const limitOf = (share: Linear): Linear =>
    share.terms.length
      ? scaled(share, HASHES / 100)
      : constant(Math.min(Math.max((toNumber(share.constant) as number) / 100, 0), 1) * HASHES);
  const isBelow = (own: Linear, share: Linear): Proposition =>
    !share.terms.length && limitOf(share).constant === HASHES ? TRUE : world.below(own, limitOf(share));
  return numbersIn(world, world.number(hash), percent, isBelow);
}

/** Where a hash falls in each variant of a split. */
export function variantsOf(world: World, { sum }: Numeric, weights: readonly number[]): Proposition[] {
  const total = weights.reduce((a, b) => a + b);
  const edge = (before: number): Linear => constant(over(times(before, HASHES) as Exact, total));
  let before = 0;
  return weights.map((weight) => {
    const isPastStart = before ? world.atMost(edge(before), sum) : TRUE;
    before += weight;
    return weight ? world.and(isPastStart, before < total ? world.below(sum, edge(before)) : TRUE) : -TRUE;
  });
}
