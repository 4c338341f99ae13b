// The functions of formulas that are linear in each of their cases.
import { safeInteger } from "../../../language/values/rounding.js";
import { over } from "../solver/exact.js";
import { constant, difference, keyOfLinear, type Linear, scaled, single, sumOf } from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import { rounded } from "./rounding.js";
import { hasFractions } from "./symbols.js";
import { casesOf, fixedIn, isKnown, MISSING, sumIn, type Value } from "./values.js";
import type { World } from "./world.js";

/** A product is split into a case for each known factor, up to this many. */
const MAX_FACTORS = 64;

/** Missing unless all the arguments are numbers. */
export function onNumbers(world: World, args: Value[], apply: (sums: Linear[]) => Linear): Value {
  const numbers = args.map((arg) => world.numeric(arg));
  const when = world.all(numbers.map((each) => each.when));
  return when === FALSE ? MISSING : world.number({ when, sum: apply(numbers.map(({ sum }) => sum)) });
}

/** Undefined unless the numbers of `factor` are few and known. */
function byKnown(
  world: World,
  value: Value,
  factor: Value,
  apply: (sum: Linear, factor: Linear["constant"]) => Linear | null,
): Value | undefined {
  const factors = casesOf(factor, "number");
  if (!isKnown(factors) || factors.length > MAX_FACTORS) return undefined;
  const { when, sum } = world.numeric(value);
  return world.map(factors, (shape) => {
    const result = apply(sum, sumIn(shape).constant);
    return result ? world.number({ when, sum: result }) : MISSING;
  });
}

/** A product of two sums is a variable. Once a solution has fixed either, it is linear in the other. */
function productOf(world: World, factors: Linear[], mayBeFraction: boolean): Linear {
  return world.once(`product ${factors.map(keyOfLinear).sort()}`, () => {
    const variable = world.variable(false);
    variable.isFraction = mayBeFraction;
    variable.sources = factors.flatMap((factor) => world.sourcesOf(factor));
    world.checks.set(variable, ({ assignment }) => {
      const [own, other] = factors;
      const fixed = assignment.sum(own);
      // A factor of zero would stop the other from making any difference, so 1 is offered first.
      return (fixed === 0 ? [1, 0] : [fixed]).map((value) => ({
        given: world.between(own, value),
        follows: world.equal(single(variable), scaled(other, value)),
      }));
    });
    return single(variable);
  });
}

export function product(world: World, a: Value, b: Value): Value {
  return (
    byKnown(world, a, b, scaled) ??
    byKnown(world, b, a, scaled) ??
    onNumbers(world, [a, b], (sums) => productOf(world, sums, sums.some(hasFractions)))
  );
}

export function quotient(world: World, a: Value, b: Value): Value {
  const linear = byKnown(world, a, b, (sum, divisor) => (divisor === 0 ? null : scaled(sum, over(1, divisor))));
  if (linear) return linear;
  const [top, bottom] = [world.numeric(a), world.numeric(b)];
  const sum = world.once(`quotient ${keyOfLinear(top.sum)} ${keyOfLinear(bottom.sum)}`, () => {
    const variable = world.variable(false);
    variable.isFraction = true;
    variable.sources = [top, bottom].flatMap((side) => world.sourcesOf(side.sum));
    world.checks.set(variable, ({ assignment }) => {
      const divisor = assignment.sum(bottom.sum);
      return [
        {
          given: world.between(bottom.sum, divisor),
          follows: divisor === 0 ? TRUE : world.equal(scaled(single(variable), divisor), top.sum),
        },
      ];
    });
    return single(variable);
  });
  return world.number({ when: world.all([top.when, bottom.when, -world.between(bottom.sum, 0)]), sum });
}

export function remainder(world: World, a: Value, b: Value): Value | undefined {
  return byKnown(world, a, b, (sum, divisor) =>
    divisor === 0 ? null : difference(sum, scaled(rounded(world, "floor", scaled(sum, over(1, divisor))), divisor)),
  );
}

export function rounding(world: World, way: string, [value, places]: Value[]): Value | undefined {
  const digits = places ? safeInteger(fixedIn(places)) : 0;
  if (digits === null || Math.abs(digits) > 15) return undefined;
  const unit = +`1e${-digits}`;
  return onNumbers(world, [value], ([sum]) => scaled(rounded(world, way, scaled(sum, over(1, unit))), unit));
}

/** The least of some sums, or the greatest. */
export function extreme(world: World, sums: Linear[], isLeast: boolean): Linear {
  return sums.reduce((best, sum) =>
    world.eitherSum(isLeast ? world.atMost(best, sum) : world.atMost(sum, best), best, sum),
  );
}

export const total = (sums: Linear[]): Linear => sums.reduce(sumOf, constant(0));
