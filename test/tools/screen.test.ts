import { deepStrictEqual } from "node:assert";
import { test } from "vitest";
import { Program } from "../../src/engine/evaluate/program.js";
import { internalsOf } from "../../src/engine/internals.js";
import { needsOf } from "../../src/engine/plan/needs.js";
import { assess, compile, explain } from "../../src/index.js";
import { screen } from "../../src/tools/ask/screen.js";
import { takesRun } from "../../src/tools/build/screener.js";
import { runFor } from "../../src/tools/explain/observed.js";
import { derivedCases, patternCases, ruleCases, treeCases, tripleCallCases } from "../arbitraries/index.js";
import { answers, engineOptions, forAll, fromReference } from "../properties/harness.js";

const runRules = (program, name, given) => runFor(program, needsOf(program.model, program.reads)(name), given);

test.each([
  ["trees", treeCases, 100],
  ["patterns", patternCases, 60],
  ["derivations", derivedCases, 30],
  ["triples", tripleCallCases, 20],
  ["actions", ruleCases, 20],
])("a page says of %s what assess and explain do", (_, cases, count) =>
  forAll(cases, count, (each) => {
    fromReference(each.document, (rules) => answers(rules, each));
    const rules = compile(each.document, engineOptions);
    const whole = internalsOf(rules).program;
    const alone = new Program(whole.model, whole.settings, {}, () => ({}));
    const now = Date.parse(each.call.now);
    for (const input of each.inputs) {
      for (const name of Object.keys(each.document.decisions)) {
        const { needs, result } = takesRun(needsOf(whole.model, whole.reads)(name))
          ? screen(whole, name, input, now, runRules)
          : screen(alone, name, input, now);
        const expected = assess(rules, name, input, { now });
        deepStrictEqual(needs, expected.needs);
        if (!expected.known) continue;
        const { value, reasons } = result();
        deepStrictEqual(
          [value, reasons],
          [expected.value, explain(rules, name, input, { now }).reasons.map(({ text }) => text)],
        );
      }
    }
  }),
);

test("a division by zero in JsonLogic is missing to the interpreter, as it is to the engine", () => {
  const ratio = { $logic: [{ "/": [1, { var: "by" }] }] };
  const rules = compile({ decisions: { d: { rules: [{ when: "asked", value: ratio }], default: 0 } } });
  deepStrictEqual(assess(rules, "d", { by: 0 }).possible, [0, [null]]);
});
