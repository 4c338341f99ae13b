import assert from "node:assert/strict";
import { internalsOf } from "../../../src/engine/internals.js";
import { jit } from "../../../src/entries/jit.js";
import { compile, validate } from "../../../src/index.js";
import { printTerm } from "../../../src/language/formula/print.js";
import { functions } from "../../../src/language/model/functions/table.js";
import { writeTypes } from "../../../src/tools/build/types.js";
import { lint } from "../../../src/tools/check/index.js";
import { perhapsMutated } from "../mutate.js";
import { attempt, checkDiagnostics } from "../outcomes.js";

const INPUT = {
  n: 2,
  x: -0.7,
  huge: 1e308,
  tiny: 5e-324,
  s: "a b",
  ok: true,
  day: "2024-02-29",
  at: "2026-03-29T02:30:00",
  last: "9999-12-31T23:59:59-23:59",
  zone: "Pacific/Apia",
  span: "-P99999999999999999999Y1DT1S",
  unit: "months",
  list: [3, 1.5, 2],
  mixed: [null, "a", [1], { k: 1 }],
  scale: { 0: 0.1, 10: 0.2 },
  dated: { "2020-01-01": 1 },
};
const ATOMS = [
  ...Object.keys(INPUT),
  "absent",
  "null",
  "0",
  "-1",
  "30%",
  "1e3",
  "(1 / 3)",
  "(7 ** 99)",
  "'P1M'",
  "'09:00'",
  "$now",
  "$input",
];
const NAMES = Object.keys(functions).filter((name) => /^\w+$/.test(name));
const SIGNS = ["+", "-", "*", "/", "**", "==", "!=", "<", ">=", "in", "not in", "and", "or", "??"];

function formula(random, depth) {
  if (!depth || random.chance(20)) return random.pick(ATOMS);
  const inner = () => formula(random, depth - 1);
  return random.pick([
    () => `${random.pick(NAMES)}(${random.list(1, 3, inner)})`,
    () => `${random.pick(NAMES)}(${random.list(1, 2, inner)})`,
    () => `(${inner()} ${random.pick(SIGNS)} ${inner()})`,
    () => `${inner()} ${random.pick(SIGNS)} ${random.pick(["", "", "-", "not "])}${inner()}`,
    () => `(if ${inner()} then ${inner()} else ${inner()})`,
    () => `[${inner()} + m${depth} for m${depth} in ${inner()}${random.maybe(30, ` if ${inner()}`)}]`,
    () => `${inner()}${random.pick([".k", ".length", `[${inner()}]`, " is not missing"])}`,
    () => `{ k: [${inner()}], "__proto__": ${inner()} }`,
  ])();
}

const documentOf = (text) => ({
  timeZone: "Europe/London",
  formulas: { f: text },
  decisions: { d: { formula: "f" }, t: { when: text } },
});
const answer = (rules) => attempt(() => rules.evaluate(INPUT, { now: 1_774_747_800_000 }).decisions);

export const formulas = {
  quick: 3000,
  generate: (random) => perhapsMutated(random, formula(random, 3), [...SIGNS, ..."()[]{}'\\\"%.,$_", " for ", " if "]),
  /** A formula is refused at a place inside it, or else it answers alike when printed, generated or lowered. */
  check(text) {
    const document = documentOf(text);
    const faults = validate(document);
    checkDiagnostics(faults);
    for (const { offset, code } of faults) assert.ok((offset >= 0 && offset <= text.length) || code === "cycle");
    if (faults.length) return;
    const rules = compile(document);
    const { model } = internalsOf(rules).program;
    const answers = answer(rules);
    assert.equal(answers?.t, answers && answers.d === true);
    assert.deepEqual(answer(jit(rules)), answers);
    assert.deepEqual(answer(compile(documentOf(printTerm(model.formulas.f.term)))), answers);
    checkDiagnostics(lint(rules, document));
    writeTypes(model);
  },
};
