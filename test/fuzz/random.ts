import { murmur3 } from "../../src/language/values/hash.js";

/** Choices that follow from a seed alone. */
export function createRandom(seed) {
  let draws = 0;
  const random = {
    below: (count) => murmur3(`${seed}:`, `${draws++}`) % count,
    chance: (percent) => random.below(100) < percent,
    pick: (options) => options[random.below(options.length)],
    list: (least, most, build) => Array.from({ length: least + random.below(most - least + 1) }, build),
    /** Some of the parts, joined. */
    text: (least, most, parts, between = "") => random.list(least, most, () => random.pick(parts)).join(between),
    maybe: (percent, text) => (random.chance(percent) ? text : ""),
  };
  return random;
}
