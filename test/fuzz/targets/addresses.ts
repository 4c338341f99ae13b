import assert from "node:assert/strict";
import { inAddressRange } from "../../reference/formats.js";
import { perhapsMutated } from "../mutate.js";
import { holds } from "../outcomes.js";

const WORDS = [..."0129afFg.:/%", "::", "ffff:", "255", "256", "1.2.3.4"];

function randomAddress(random) {
  const four = () => random.text(4, 4, ["0", "1", "10", "127", "128", "255"], ".");
  const groups = (least, most) => random.text(least, most, ["0", "0", "1", "db8", "00a", "8000", "ffff", "FFFF"], ":");
  return random.pick([
    four,
    () => groups(8, 8),
    () => `${groups(0, 4)}::${groups(0, 4)}`,
    () => `${groups(6, 6)}:${four()}`,
    () => `${groups(0, 3)}::${groups(1, 3)}:${four()}`,
    () => `::ffff:${four()}`,
  ])();
}

export const addresses = {
  quick: 1000,
  generate(random) {
    const address = randomAddress(random);
    const base = random.chance(60) ? address : randomAddress(random);
    const range = base + random.maybe(85, `/${random.below(random.pick([2, 34, 130]))}`);
    return { text: perhapsMutated(random, address, WORDS), range: perhapsMutated(random, range, WORDS) };
  },
  check({ text, range }) {
    // The reference, which reads addresses with node:net, allows a leading zero in the length of a prefix.
    assert.equal(holds(text, "cidr", range), inAddressRange(text, range) && !/\/0\d/.test(range));
  },
};
