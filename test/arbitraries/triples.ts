// Rules that derive into the one open collection "t", and negate parts of it. The field p keeps those parts apart.
import { smallNumber } from "./inputs.js";
import { template } from "./values.js";

/** By level. A rule may match its own level, and negate only lower ones. */
const PREDICATES = [["p0"], ["p1", "q1"], ["p2"], ["p3", "q3"]];

export const triple = (dice) => ({
  p: dice.chance(70) ? "p0" : dice.pick(PREDICATES.flat()),
  k: smallNumber(dice),
  v: smallNumber(dice),
});

export function tripleRule(dice) {
  const level = 1 + dice.below(3);
  const upTo = (dice, most) => dice.pick(PREDICATES[dice.chance(50) ? most : dice.below(most + 1)]);
  const field = (dice) => template(`x.${dice.pick(["k", "v"])}`);
  const joined = (dice, most) => ({ p: upTo(dice, most), [dice.pick(["k", "v"])]: field(dice) });
  const lower = (dice) => ({ match: "t", with: joined(dice, level - 1) });
  const test = (dice, index) =>
    dice.oneOf(
      [4, (dice) => ({ not: lower(dice) })],
      [1, (dice) => ({ match: "t", with: joined(dice, level) })],
      [1, (dice) => ({ every: "t", as: `e${index}`, with: joined(dice, level - 1), must: `e${index}.k <= x.v` })],
      [1, (dice) => ({ ...lower(dice), as: `o${index}`, optional: true })],
      [
        1,
        (dice) => [
          { aggregate: "count", over: { ...lower(dice), as: `m${index}` }, as: `n${index}` },
          `n${index} == ${dice.below(2)}`,
        ],
      ],
    );
  const first = dice.chance(15) ? { match: "a", as: "x" } : { match: "t", as: "x", with: { p: upTo(dice, level) } };
  const second = dice.list(0, 1, (dice) => ({ match: "t", as: "y", with: joined(dice, level) }));
  return {
    when: [first, ...second, ...dice.list(0, 2, test)],
    derive: {
      t: { p: dice.pick(PREDICATES[level]), k: field(dice), v: second.length ? template("y.v") : field(dice) },
    },
  };
}
