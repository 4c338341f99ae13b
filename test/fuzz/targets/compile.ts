import assert from "node:assert/strict";
import { internalsOf } from "../../../src/engine/internals.js";
import { jit } from "../../../src/entries/jit.js";
import { compile, explain, explainFact, formatExplanation, validate } from "../../../src/index.js";
import { writeTypes } from "../../../src/tools/build/types.js";
import { lint } from "../../../src/tools/check/index.js";
import { built } from "../../tools/build/built.js";
import { documents, NOW, OPTIONS } from "../fixtures.js";
import { mutateJson, placesIn, renameWord } from "../mutate.js";
import { attempt, checkDiagnostics } from "../outcomes.js";

const DAY = 86_400_000;
const donors = documents.flatMap(({ tests, ...document }) => placesIn(document));

function checkSession(rules, input, call, facts) {
  const session = attempt(() => rules.session(input, call));
  if (!session) return;
  attempt(() => session.fire({ now: call.now }));
  for (const [name, list] of Object.entries(facts)) {
    if (Array.isArray(list) && list.length) attempt(() => explainFact(session, name, list.at(-1)));
  }
  const fireLater = (each) => attempt(() => each.fire({ now: NOW + 30 * DAY }));
  assert.deepEqual(fireLater(rules.restore(session.snapshot())), fireLater(session));
}

export const compiling = {
  quick: 300,
  generate(random) {
    const original = random.pick(documents);
    const { tests, ...document } = original;
    const { input = {}, params = {}, now = NOW } = random.pick(tests ?? [{}]);
    const sample = {
      document: mutateJson(random, random.chance(10) ? original : document, donors),
      input: random.chance(30) ? mutateJson(random, input, donors) : input,
    };
    const renamed = random.chance(25) ? renameWord(random, [sample.document, sample.input]) : Object.values(sample);
    // A module takes as long to write as all the rest together.
    return { document: renamed[0], input: renamed[1], call: { params, now }, builds: random.chance(20) };
  },
  check({ document, input, call, builds }) {
    const faults = validate(document);
    checkDiagnostics(faults);
    const rules = attempt(() => compile(document, OPTIONS));
    assert.equal(!rules, faults.length > 0);
    if (!rules) return;
    checkDiagnostics(lint(rules, document));
    const evaluate = (engine) => attempt(() => engine.evaluate(input, call));
    const result = evaluate(rules);
    assert.deepEqual(evaluate(jit(rules)), result);
    for (const name of Object.keys(rules.plan.decisions)) {
      const explanation = attempt(() => explain(rules, name, input, call));
      if (explanation) formatExplanation(explanation);
      const value = attempt(() => rules.decide(name, input, call));
      if (result && explanation) assert.deepEqual(explanation.value, value);
      if (result && Object.hasOwn(result.decisions, name)) assert.deepEqual(value, result.decisions[name]);
    }
    checkSession(rules, input, call, result?.facts ?? {});
    if (!builds) return;
    writeTypes(internalsOf(rules).program.model);
    const module = built(document, OPTIONS);
    // A module has error classes of its own, so it is run only where nothing should be thrown.
    if (result) assert.deepEqual(module.evaluate(input, call), result);
  },
};
