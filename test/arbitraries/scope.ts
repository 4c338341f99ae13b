/**
 * Collections by stratum. Stratum 0 is only stated. Those of "n" and "h" are scalars and the others objects.
 */
export const STRATA = [["a", "b", "c", "n"], ["d", "e"], ["f", "g"], ["h"]];

export const kindOf = (collection) => (["n", "h"].includes(collection) ? "scalar" : "fact");

/**
 * What a condition may use at some place.
 * - `names`: the visible `{ name, kind, collection? }`; a kind is "fact", "scalar", "list" (of scalars) or "any".
 * - `stratum`: the highest that it may match. `settled`: the highest that it may negate, fold or read as a path.
 * - `conditions`: the `{ name, stratum, patterns, hasParam }` that it may refer to.
 * - `formulas`: the `{ name, stratum, hasParam }` that it may read or call, up to the stratum `settled`.
 * - `scalars`: further paths, such as parameters and decisions.
 */
export function createScope({ letter = "x", ...settings }) {
  let count = 0;
  const freshName = () => `${letter}${++count}`;
  return {
    names: [],
    conditions: [],
    formulas: [],
    scalars: [],
    stratum: 0,
    settled: 0,
    patterns: true,
    ...settings,
    freshName,
  };
}

/** Names added to the result stay inside it. */
export const inside = (scope) => ({ ...scope, names: [...scope.names] });

/** For places through which a collection must not depend on itself. */
export const negated = (scope) => ({ ...inside(scope), stratum: scope.settled });

export const namesOfKind = (scope, kind) => scope.names.filter((each) => each.kind === kind).map(({ name }) => name);

/** Favours the last options: the newest names and the highest strata. */
export const pickLate = (dice, options) => (dice.chance(50) ? options.at(-1) : dice.pick(options));

export function collectionUpTo(dice, stratum) {
  const names = pickLate(dice, STRATA.slice(0, stratum + 1));
  return dice.pick([names[0], ...names]);
}
