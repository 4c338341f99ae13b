import assert from "node:assert/strict";
import { time, timeAgo } from "../../reference/formats.js";
import { perhapsMutated } from "../mutate.js";
import { holds } from "../outcomes.js";

const WORDS = [..."0123456789-:.,+TZPYMWDHS"];

function randomTime(random) {
  const below = (count) => `${random.below(count)}`.padStart(2, "0");
  const year = random.pick(["0000", "0099", "1900", "1969", "2000", "2023", "2024", "9999"]);
  const seconds = random.maybe(70, `:${below(61)}${random.maybe(50, `.${random.below(100_000)}`)}`);
  const offset = random.pick(["", "Z", `+${below(25)}:${below(61)}`, `-${below(24)}${below(60)}`, `+${below(24)}`]);
  const day = random.chance(50) ? below(33) : 28 + random.below(4);
  return `${year}-${below(14)}-${day}${random.maybe(70, `T${below(24)}:${below(61)}${seconds}${offset}`)}`;
}

function randomDuration(random) {
  const parts = (units) => [...units].map((unit) => random.maybe(40, random.below(40) + unit)).join("");
  return `P${parts("YMWD")}${random.maybe(50, `T${parts("HM")}${random.maybe(50, `${random.below(9999) / 100}S`)}`)}`;
}

/** The reference knows one spelling of each time, and takes 24:00 as Date does. */
function instantOf(written) {
  const text = written.toUpperCase().replace(/\s/, "T");
  const usual = text
    .replace(/(T\d\d:\d\d):60/, "$1:59")
    .replace(",", ".")
    .replace(/(T.*[+-]\d\d)(\d\d)?$/, (_, hours, rest = "00") => `${hours}:${rest}`);
  // V8 misreads a long fraction that starts with zeros.
  return text.includes("T24") ? Number.NaN : time(usual.replace(/(\.\d{3})\d+/, "$1"));
}

export const times = {
  quick: 400,
  generate: (random) => ({
    text: perhapsMutated(random, randomTime(random), WORDS),
    duration: perhapsMutated(random, randomDuration(random), WORDS),
    now: Date.UTC(2023, random.below(24), 26 + random.below(6), random.below(24)),
  }),
  check({ text, duration, now }) {
    const instant = instantOf(text);
    const iso = (milliseconds) => new Date(milliseconds).toJSON();
    const isInRange = (milliseconds) => /^\d/.test(iso(milliseconds - 1)) && /^\d/.test(iso(milliseconds + 1));
    if (Number.isNaN(instant))
      assert.equal(holds("2000-01-01", "before", text) || holds(text, "before", iso(now)), false);
    else if (isInRange(instant)) {
      assert.ok(holds(text, "after", iso(instant - 1)) && holds(iso(instant + 1), "after", text));
    }

    const isOlder = (milliseconds) => holds(iso(milliseconds), "olderThan", duration, now);
    // The reference reads a bare point, as in "PT.5S", which ISO 8601 does not allow.
    const start = /\D[.,]|[.,]\D/.test(duration) ? Number.NaN : timeAgo(now, duration.replace(",", "."));
    if (Number.isNaN(start)) assert.equal(isOlder(Date.UTC(100)), false);
    else if (isInRange(start)) assert.deepEqual([Math.floor(start), Math.floor(start) + 1].map(isOlder), [true, false]);
  },
};
