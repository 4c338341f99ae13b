import fc from "fast-check";
import { expect, test } from "vitest";
import { compileRegex } from "../../../src/language/values/regex/index.js";
import { runs } from "../../support/runs.js";

const atom = fc.constantFrom(
  ...String.raw`a b A k ſ é 😀 - . \. \\ \d \W \w \s \n \cJ \x61 \u0062 \u{1F600} \ud83d\ude00 \ud83d (?:\0) \p{Lu}
    \P{L} [ab] [^a] [a-z] [\]|(] [\b] [\\] [a\-z] [^] []`.split(/\s+/),
);
const quantifier = fc.constantFrom(
  "",
  "",
  "",
  "*",
  "+",
  "?",
  "*?",
  "+?",
  "??",
  "{0}",
  "{2}",
  "{2,}",
  "{0,2}",
  "{1,3}?",
);
const { pattern } = fc.letrec((tie) => ({
  pattern: fc
    .array(fc.array(tie("term"), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((branches) => branches.map((terms) => terms.join("")).join("|")),
  term: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: fc.tuple(atom, quantifier).map((parts) => parts.join("")) },
    fc.constantFrom("^", "$", "\\b", "\\B"),
    fc.tuple(fc.constantFrom("(", "(?:"), tie("pattern"), fc.constant(")"), quantifier).map((parts) => parts.join("")),
  ),
}));
const text = fc.string({ unit: fc.constantFrom(..."aaabbAKkKſÉé😀1 .-]\\\n\0\x80", "\ud83d", "\ude00"), maxLength: 6 });

test("agrees with the native engine", () => {
  fc.assert(
    fc.property(pattern, fc.boolean(), fc.boolean(), fc.array(text, { minLength: 10 }), (body, whole, fold, texts) => {
      const source = whole ? `^(?:${body})$` : body;
      // Left to search by itself, V8 also tries \B between the halves of a surrogate pair.
      const native = new RegExp(`^[^]*?(?:${source})`, fold ? "iu" : "u");
      const matches = compileRegex(source, fold);
      expect(texts.map((each) => matches(each))).toEqual(texts.map((each) => native.test(each)));
    }),
    runs(1000),
  );
});

test("gives a matcher or a SyntaxError for any pattern", () => {
  const noise = fc.string({ unit: fc.constantFrom(..."()[]{}\\|?*+^$.,<>=!:-12abkpu") });
  fc.assert(
    fc.property(noise, (source) => {
      try {
        return typeof compileRegex(source, false)("ab") === "boolean";
      } catch (error) {
        return error instanceof SyntaxError && /^The pattern .*\.$/.test(error.message);
      }
    }),
    runs(2000),
  );
});

test("takes named groups and needless escapes", () => {
  expect(compileRegex(String.raw`^(?<name>\w+)\-\@\_\ [\#\-\&]$`, false)("ab-@_ -")).toBe(true);
  expect(compileRegex(String.raw`[\#\-\&]`, false)("$")).toBe(false);
});

test.each([
  ["an open group", "(a", "not valid: unterminated group"],
  ["an unknown escape", "\\q", "not valid"],
  ["a back-reference", "(a)\\1", "back-references"],
  ["a named back-reference", "(?<x>a)\\k<x>", "back-references"],
  ["look-ahead", "a(?!b)", "look-around"],
  ["look-behind", "(?<=a)b>", "look-around"],
  ["nested counts", "(a{1000}){1000}", "repeats too much"],
  ["many copies of nothing", "(){99999999999}", "repeats too much"],
  ["many empty alternatives", `(${"|".repeat(5000)}){5000}`, "repeats too much"],
  ["deep groups", "(".repeat(4000) + ")".repeat(4000), "nested too deeply"],
  ["a flood of brackets", "(".repeat(100_000), "too long"],
])("refuses %s", (_, source, reason) => {
  expect(() => compileRegex(source, false)).toThrow(SyntaxError);
  expect(() => compileRegex(source, false)).toThrow(reason);
});

test("answers where backtracking would not end", () => {
  const long = `${"a".repeat(200_000)}!`;
  for (const source of ["^(a+)+$", "(a|aa)*b", "(a*)*b", `${"(".repeat(200)}a${")+".repeat(200)}$`]) {
    expect(compileRegex(source, false)(long)).toBe(false);
  }
});

test("counts exactly in a long repeat", () => {
  const matches = compileRegex("a{9900}b", false);
  const texts = [`${"a".repeat(9899)}b`, `${"a".repeat(9900)}b`, "a".repeat(1_000_000)];
  expect(texts.map(matches)).toEqual([false, true, false]);
});

test("stays right when there are more states than it keeps", () => {
  const source = "^b[ab]*a[ab]{14}$";
  const matches = compileRegex(source, false);
  const letters = fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 200, size: "max" });
  fc.assert(
    fc.property(letters, (each) => matches(each) === new RegExp(source).test(each)),
    runs(400),
  );
});
