import { compareExact, toNumber } from "../../../language/values/fraction.js";
import {
  constant,
  difference,
  isIntegral,
  keyOfLinear,
  type Linear,
  type Proposition,
  scaled,
  shifted,
  single,
  sumOf,
} from "../solver/linear.js";
import { TRUE } from "../solver/propositions.js";
import { hasFractions, type Symbols } from "./symbols.js";

/** For each way to round, what holds of a sum and the whole number that it gives. */
export const ROUNDINGS: Record<string, (symbols: Symbols, sum: Linear, whole: Linear) => Proposition> = {
  floor: (symbols, sum, whole) => symbols.and(symbols.atMost(whole, sum), symbols.below(sum, shifted(whole, 1))),
  ceil: (symbols, sum, whole) => symbols.and(symbols.atMost(sum, whole), symbols.below(shifted(whole, -1), sum)),
  round(symbols, sum, whole) {
    const isNegative = symbols.below(sum, constant(0));
    const [low, high] = [shifted(whole, -0.5), shifted(whole, 0.5)];
    const tie = symbols.either(isNegative, symbols.below(low, sum), symbols.below(sum, high));
    return symbols.all([symbols.atMost(low, sum), symbols.atMost(sum, high), tie]);
  },
  roundEven(symbols, sum, whole) {
    const [low, high] = [shifted(whole, -0.5), shifted(whole, 0.5)];
    const isEven = symbols.equal(whole, scaled(rounded(symbols, "floor", scaled(whole, 0.5)), 2));
    const tie = symbols.or(isEven, symbols.and(symbols.below(low, sum), symbols.below(sum, high)));
    return symbols.all([symbols.atMost(low, sum), symbols.atMost(sum, high), tie]);
  },
};

export function rounded(symbols: Symbols, way: string, sum: Linear): Linear {
  if (isIntegral(sum)) return sum;
  return symbols.once(`${way} ${keyOfLinear(sum)}`, () => {
    const usual = sum.terms.reduce((total, [{ usual }, factor]) => total + usual * (toNumber(factor) as number), 0);
    const whole = symbols.variable(true, Math.floor(usual));
    symbols.assume(whole, ROUNDINGS[way](symbols, sum, single(whole)));
    symbols.rising(way, sum, whole);
    return single(whole);
  });
}

export function magnitudeOf(symbols: Symbols, sum: Linear): Linear {
  return symbols.eitherSum(symbols.below(sum, constant(0)), scaled(sum, -1), sum);
}

/** The nearest number, as an amount becomes when it leaves formulas. A decimal is taken to be short enough to stay. */
export function nearest(symbols: Symbols, sum: Linear): Linear {
  if (!hasFractions(sum)) return sum;
  return symbols.once(`nearest ${keyOfLinear(sum)}`, () => {
    const variable = symbols.variable(false);
    const [near, error] = [single(variable), scaled(magnitudeOf(symbols, sum), 1e-15)];
    symbols.assume(
      variable,
      symbols.and(symbols.atMost(difference(sum, error), near), symbols.atMost(near, sumOf(sum, error))),
    );
    symbols.rising("nearest", sum, variable);
    // Rounding never takes a value past a number.
    symbols.checks.set(variable, ({ assignment }) =>
      [sum, near].flatMap((side) => {
        const exact = assignment.sum(side);
        const edge = constant(toNumber(exact) as number);
        const stays = [
          symbols.implies(symbols.atMost(sum, edge), symbols.atMost(near, edge)),
          symbols.implies(symbols.atMost(edge, sum), symbols.atMost(edge, near)),
        ];
        const isMoved = side === sum && compareExact(exact, edge.constant) !== 0;
        const landing = isMoved ? [{ given: symbols.between(sum, exact), follows: symbols.equal(near, edge) }] : [];
        return [{ given: TRUE, follows: symbols.all(stays) }, ...landing];
      }),
    );
    return near;
  });
}
