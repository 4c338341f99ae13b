// What counts as a proper answer to bad input.
import assert from "node:assert/strict";
import { compile, EvaluationError, RuleloomError, RulesetError } from "../../src/index.js";

/** The engine's own words, which show that an exception was caught and passed off as a fault of the user's. */
const INTERNAL =
  /Cannot (read propert|set propert|convert|destructure)|is not (a function|iterable|defined)|Maximum call stack|Invalid (\w+ length|time value)|stack overflow/i;

export function checkDiagnostics(diagnostics) {
  for (const { message, help = "", pointer } of diagnostics) {
    assert.doesNotMatch(`${message} ${help}`, INTERNAL);
    assert.match(pointer, /^(\/|$)/);
  }
}

/** The result of a call, or undefined if it ends in one of our errors. No target has user code that could throw. */
export function attempt(call) {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof RuleloomError)) throw error;
    // JsonLogic coerces as JavaScript does, so json-logic-js too throws on an object whose `toString` is data.
    if (error instanceof EvaluationError && /convert object to primitive/.test(error.message)) return undefined;
    if (error instanceof EvaluationError) throw error.cause ?? error;
    if (error instanceof RulesetError) checkDiagnostics(error.diagnostics);
    else assert.doesNotMatch(error.message, INTERNAL);
  }
}

/** A function from an input to the value of one rule, or undefined if the rule is refused. */
export function compileRule(rule) {
  const rules = attempt(() => compile({ decisions: { d: { default: false, rules: [{ value: true, ...rule }] } } }));
  return rules && ((input, now = 0) => rules.decide("d", input, { now }));
}

/**
 * Whether an operator holds. The right side is given both in the input and in the document, which must agree,
 * and may be refused only if it does not hold.
 */
export function holds(left, op, right, now) {
  const computed = compileRule({ when: { fact: "left", op, value: "{{ right }}" } })({ left, right }, now);
  const written = compileRule({ when: { fact: "left", op, value: { $literal: right } } });
  assert.equal(written?.({ left }, now) ?? false, computed);
  return computed;
}

/** Whatever an importer is given, what it writes compiles and answers alike once saved, or the import is refused as a whole. */
export function checkImport(convert, input) {
  const imported = attempt(convert);
  if (!imported) return;
  checkDiagnostics(imported.diagnostics);
  const rules = compile(imported.document);
  const saved = compile(JSON.parse(JSON.stringify(imported.document)));
  const [first, second] = [rules, saved].map((each) => attempt(() => each.evaluate(input, { now: 0 })));
  assert.deepEqual(second, first);
}
