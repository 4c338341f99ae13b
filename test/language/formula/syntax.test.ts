import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { internalsOf } from "../../../src/engine/internals.js";
import { loadRuleset } from "../../../src/entries/node.js";
import { compile, validate } from "../../../src/index.js";
import { printTerm } from "../../../src/language/formula/print.js";
import { scratchDirectory } from "../../support/command.js";

const faultsOf = (formula) => validate({ formulas: { f: formula } });
const printed = (formula) =>
  printTerm(internalsOf(compile({ formulas: { f: formula } })).program.model.formulas.f.term);

test.each([
  ["a && b", 2, /Write "and"/],
  ["a || b", 2, /Write "or"/],
  ["!a", 0, /Write "not"/],
  ["a = 1", 2, /Write "=="/],
  ["a !== 1", 2, /Write "!="/],
  ["a ? 1 : 2", 2, /if a then b else c/],
  ["a?.b", 1, /just missing/],
  ["a % 2", 2, /mod\(a, b\)/],
  ["10%3", 2, /mod\(a, b\)/],
  ["a != null", 2, /is not missing/],
  ["a is null", 5, /is missing/],
  ["user.first-name", 10, /\["first-name"\]/],
  ["a + b ?? 0", 6, /brackets/],
  ["if a then 1", 11, /else null/],
  ["1 + if a then 1 else 2", 4, /in brackets/],
  ["1,000 + a", 1, /1_000/],
  ["$5 + a", 0, /without its currency/],
  [".5 * a", 0, /0\.5/],
  ["2a", 0, /2 \* a/],
  ["a AND b", 2, /small letters/],
  ["net income > 1", 4, /\$input\["a b"\]/],
  ["name.lower()", 4, /lower\(name\)/],
  ["{{ a }} + 1", 0, /without \{\{/],
  ["a in (1, 2)", 7, /square brackets/],
  ["a < b is true", 6, /brackets/],
  ["max(x for x in a, 1)", 16, /square brackets/],
  ["'open", 0, /never closed/],
  ["'\\d'", 1, /backslash/],
  ["{ a: 1, a: 2 }", 8, /twice/],
  ["round(a, 1, 2)", 0, /takes 1 or 2 arguments, not 3/],
  ["len(a)", 0, /Did you mean "count"/],
  ["1 + rond(a)", 4, /Did you mean "round"/],
  ["round(a, 0.5)", 9, /whole number from -15 to 15/],
  ["a and 1", 6, /needs a boolean/],
  ["sum([1, 'a'])", 4, /needs a number/],
  ["1 + 'a'", 2, /cannot mix/],
  ["regex(a, b)", 9, /computed value/],
  ["bracket({ low: 1 }, a)", 8, /keys are numbers/],
  ["[x for x in a for x in x]", 18, /already bound/],
  ["$params.p", 0, /bare name/],
  [`${"(".repeat(5000)}1`, 50, /nests over/],
  [`1${" + a".repeat(5000)}`, 17_998, /write a long sum/],
])("%.40s is refused at %i", (formula, offset, words) => {
  const [fault, ...others] = faultsOf(formula);
  expect(`${fault.message} ${fault.help}`).toMatch(words);
  expect([fault.offset, fault.pointer, others]).toEqual([offset, "/formulas/f", []]);
});

test.each([
  "a - (b - c) * -d ** 2",
  "(-2) ** 2 + (a ** b) ** c",
  "a not in b and c is not missing or not (a < b)",
  "18 <= age < 65",
  "(a ?? 30%) + (if a then 1 else if b then 2 else 3)",
  'sum(m.pay[0]["a b"] for m in $input["the list"] ?? [] if m.ok)',
  '{ total: a[b + 1].c, "a b": [1, "x"] }',
  "größe * count + count(list.in)",
])("%s is printed as it was written", (formula) => {
  expect(printed(formula)).toBe(formula);
});

test("the printer leaves out brackets that change nothing", () => {
  expect(printed("((a * b)) + (c)and(not(d))")).toBe("a * b + c and not d");
});

test.each([
  ["rules.json", '{\n  "formulas": { "f": "\\"\\u00e9\\" + rond(a)" }\n}', 2, 36],
  ["rules.yaml", "formulas:\n  f: 1 + rond(a)\n", 2, 10],
  ["rules.yaml", "formulas:\n  f: 'b+''a'' + rond(a)'\n", 2, 17],
  ["rules.yaml", "formulas:\n  f: >- # rond\n    1 +\n    2 +\n      rond(a)\n", 5, 7],
  ["rules.yaml", "formulas:\r\n  f: |\r\n    1 +\r\n    rond(a)\r\n", 4, 5],
  ["rules.yaml", "formulas:\n  f: 1 +\n    rond(a)\n", 3, 5],
  ["rules.yaml", "decisions:\n  d:\n    when:\n      - a > 1 and rond(a)\n", 4, 19],
])("the loader points inside the string in %s: %j", (name, text, line, column) => {
  const path = join(scratchDirectory(), name);
  writeFileSync(path, text);
  expect(() => loadRuleset(path)).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining({ line, column })] }),
  );
});

test.each(["f: 'a' + b", "f: [1, 2][a]", "f: if a then { b: 1 } else null"])(
  "YAML that trips on %s says to use >-",
  (line) => {
    const path = join(scratchDirectory(), "rules.yaml");
    writeFileSync(path, `formulas:\n  ${line}\n`);
    expect(() => loadRuleset(path)).toThrow(/under >-/);
  },
);
