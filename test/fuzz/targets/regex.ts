import assert from "node:assert/strict";
import { validate } from "../../../src/index.js";
import { perhapsMutated } from "../mutate.js";
import { compileRule } from "../outcomes.js";

const ATOMS = String.raw`a a b A k ſ é 😀 . \. \\ \d \W \w \s \n \cJ \0 \x61 \u0062 \u{1F600} \ud83d\ude00 \ud83d \p{Lu}
  \P{L} [ab] [^a] [a-z] [\]|(] [\b] [\\] [a\-z] [^] []`.split(/\s+/);
const ASSERTIONS = ["^", "$", "\\b", "\\B"];
const REPEATS = ["*", "+", "?", "*?", "{0}", "{2}", "{2,}", "{0,2}", "{1,3}?"];
const WORDS = [...ATOMS, ...REPEATS, ..."()|[]", "(?<n>", "(?=", "(?<!", "\\1", "\\k<n>", "{999}"];
const LETTERS = [..."aaaabbAKkſÉé😀1 .-]\\\n\0", "\ud83d", "\ude00"];

function randomPattern(random, depth) {
  const group = () => `${random.pick(["(", "(?:"])}${randomPattern(random, depth - 1)})`;
  const atom = () => (depth && random.chance(25) ? group() : random.pick(ATOMS));
  const term = () => (random.chance(15) ? random.pick(ASSERTIONS) : atom() + random.maybe(40, random.pick(REPEATS)));
  return random.list(1, 2, () => random.list(0, 3, term).join("")).join("|");
}

function nativeOf(pattern, ignoreCase) {
  try {
    new RegExp(pattern, "u");
    // Left to search by itself, V8 also tries \B between the halves of a surrogate pair.
    return new RegExp(`^[^]*?(?:${pattern})`, ignoreCase ? "iu" : "u");
  } catch {
    return undefined;
  }
}

export const regex = {
  quick: 1000,
  generate: (random) => ({
    pattern: perhapsMutated(random, randomPattern(random, 2), WORDS),
    ignoreCase: random.chance(30),
    texts: random.list(8, 8, () => random.text(0, 6, LETTERS)),
  }),
  check({ pattern, ignoreCase, texts }) {
    const when = { fact: "text", op: "regex", value: { $literal: pattern }, ignoreCase };
    const matches = compileRule({ when });
    const native = nativeOf(pattern, ignoreCase);
    if (!matches) {
      const [{ help }] = validate({ conditions: { when } });
      return assert.match(help, native ? /cannot use|too/ : /^The pattern/);
    }
    const answers = texts.map((text) => matches({ text }));
    // Escaped punctuation is allowed here, and not under the u flag.
    if (!native) return assert.match(pattern, /\\[^\dA-Za-z]/);
    // The native engine backtracks, and may never finish a long pattern or a large count.
    if (pattern.length > 100 || /\{\d\d/.test(pattern)) return;
    assert.deepEqual(
      answers,
      texts.map((text) => native.test(text)),
    );
  },
};
