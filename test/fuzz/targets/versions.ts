import assert from "node:assert/strict";
import { inVersionRange } from "../../reference/formats.js";
import { perhapsMutated } from "../mutate.js";
import { compileRule, holds } from "../outcomes.js";

const SIGNS = ["=", "!=", "<", "<=", ">", ">="];
const WORDS = [...SIGNS, ..."0129.-+v x"];

function randomVersion(random) {
  const core = random.text(random.chance(80) ? 3 : 1, 3, ["0", "1", "1", "2", "10"], ".");
  const suffix = (sign) => random.maybe(35, sign + random.text(1, 3, ["0", "2", "11", "a", "rc", "A", "1a", "-"], "."));
  return random.maybe(20, "v") + core + suffix("-") + suffix("+");
}

/** The reference is for versions that are well formed, so SemVer's finer rules are applied here. */
function isWellFormed(text) {
  const [, core, pre = "0", build = "0"] = /^v?([\d.]+)(?:-([^+]*))?(?:\+(.*))?$/s.exec(text) ?? [];
  if (!core?.split(".").every((part) => Number.isSafeInteger(+part))) return false;
  return !pre.split(".").some((part) => /^(0\d+)?$/.test(part)) && !`${core}.${build}`.split(".").includes("");
}

/** With a small v, a sign before each version, and no space after a sign. */
const usual = (text) => text.replace(/(?<=^|[\s<>=])V/g, "v");
const termsOf = (range) =>
  usual(range)
    .trim()
    .replace(/([<>=])\s+(?=[v\d])/g, "$1")
    .split(/\s+/)
    .map((term) => (/^[v\d]/.test(term) ? `=${term}` : term));

export const versions = {
  quick: 1000,
  generate(random) {
    const range = random.list(1, 2, () => random.pick(SIGNS) + randomVersion(random)).join(" ");
    return { text: perhapsMutated(random, randomVersion(random), WORDS), range: perhapsMutated(random, range, WORDS) };
  },
  check({ text, range }) {
    const actual = holds(text, "semver", range);
    compileRule({ when: { logic: { sem_ver: [text, range.slice(0, 1), range.slice(1)] } } })({});
    // The reference holds the numbers of a pre-release as doubles.
    if (/\d{16}/.test(text) && /\d{16}/.test(range)) return;
    const terms = termsOf(range);
    const sound = [usual(text), ...terms.map((term) => term.replace(/^[!<>=]+/, ""))].every(isWellFormed);
    assert.equal(actual, sound && inVersionRange(usual(text), terms.join(" ")));
  },
};
