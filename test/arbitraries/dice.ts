import fc from "fast-check";

const blank = () => ({ rolls: [], parts: [] });

/**
 * Choices for a builder, recorded as a tree. With `random` it draws them. Without, it replays the record, and
 * takes the first option where that runs out. So builders put their simplest option first.
 */
function createDice(record, random) {
  let [nextRoll, nextPart] = [0, 0];
  function child() {
    if (random) record.parts.push(blank());
    return record.parts[nextPart++] ?? blank();
  }
  const dice = {
    below(count) {
      if (random) record.rolls.push(random.nextInt(0, count - 1));
      return (record.rolls[nextRoll++] ?? 0) % count;
    },
    chance: (percent) => dice.below(100) >= 100 - percent,
    pick: (options) => options[dice.below(options.length)],
    /** `fields` to spread into an object, or nothing. */
    maybe: (percent, fields) => (dice.chance(percent) ? fields : {}),
    /** Runs one of the `[weight, build]` options. A weight of 0 or false rules it out. */
    oneOf: (...options) => dice.part(dice.pick(options.flatMap(([weight, build]) => Array(+weight).fill(build)))),
    part: (build) => build(createDice(child(), random)),
    list(least, most, build) {
      const list = child();
      if (random) {
        list.isList = true;
        list.parts = Array.from({ length: random.nextInt(least, most) }, blank);
      }
      const length = Math.min(most, Math.max(least, list.parts.length));
      return Array.from({ length }, (_, index) => build(createDice(list.parts[index] ?? blank(), random), index));
    },
  };
  return dice;
}

const isBlank = ({ rolls, parts }) => rolls.length === 0 && parts.length === 0;
const descendants = (record, depth) =>
  depth === 0 ? [] : record.parts.flatMap((part) => [part, ...descendants(part, depth - 1)]);

/** Smaller records, the boldest cuts first. */
function* simpler(record) {
  const { rolls, parts, isList } = record;
  for (const [index, part] of parts.entries()) {
    if (isList) yield { ...record, parts: parts.toSpliced(index, 1) };
    else if (!isBlank(part)) yield { ...record, parts: parts.with(index, blank()) };
  }
  for (const [index, part] of parts.entries()) {
    for (const smaller of simpler(part)) yield { ...record, parts: parts.with(index, smaller) };
  }
  if (!isList) yield* descendants(record, 3).filter((inner) => !inner.isList && inner.parts.length > 0);
  for (const [index, roll] of rolls.entries()) if (roll > 0) yield { ...record, rolls: rolls.with(index, 0) };
}

/**
 * An arbitrary from a builder. Shrinking cuts the record and builds again, so a shrunk document is as valid as
 * a fresh one, which cutting the document itself could not promise.
 */
export const built = (build) =>
  new (class extends fc.Arbitrary {
    generate(random) {
      const record = blank();
      return new fc.Value(build(createDice(record, random)), record);
    }
    canShrinkWithoutContext() {
      return false;
    }
    shrink(value, record) {
      const seen = new Set([JSON.stringify(value)]);
      const isNew = (text) => !seen.has(text) && seen.add(text);
      return fc
        .stream(simpler(record))
        .map((smaller) => new fc.Value(build(createDice(smaller)), smaller))
        .filter((candidate) => isNew(JSON.stringify(candidate.value)));
    }
  })();
