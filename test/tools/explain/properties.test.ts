import { deepStrictEqual, ok, strictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "vitest";
import { compile, explain, explainFact, formatExplanation } from "../../../src/index.js";
import { derivationCases, patternCases, ruleCases, treeCases, tripleCases } from "../../arbitraries/index.js";
import { engineOptions, forAll, fromReference, play } from "../../properties/harness.js";

function tracesAgree({ document, inputs, call }) {
  fromReference(document, (rules) => inputs.map((input) => rules.evaluate(input, call)));
  const rules = compile(document, engineOptions);
  for (const input of inputs) {
    for (const name of Object.keys(document.decisions)) {
      const explanation = explain(rules, name, input, call);
      const { value, reason, tried } = explanation;
      deepStrictEqual({ value, rules: explanation.rules, reason }, rules.resolve(name, input, call));
      for (const id of explanation.rules) ok(tried.some(({ rule, matched }) => rule === id && matched));
      for (const [index, { matched, trace, incomplete }] of tried.entries()) {
        strictEqual(incomplete, undefined);
        const nests = tried[index + 1]?.trace.pointer.startsWith(trace.pointer.replace(/when$/, "rules/"));
        const written = trace.pointer
          .replace(/\/when$/, "")
          .split("/")
          .slice(1)
          .reduce((part, key) => part?.[key], document);
        if (matched || !(nests || written?.rules)) strictEqual(trace.holds, matched, formatExplanation(explanation));
      }
    }
  }
}

test("traces of trees agree with the engine", () => forAll(treeCases, 30, tracesAgree));
test("traces of patterns agree with the engine", () => forAll(patternCases, 50, tracesAgree));
test("traces agree with the engine once rules have run", () => forAll(ruleCases, 15, tracesAgree));

test("after any changes, every derived fact is explained without a circle", () =>
  forAll(fc.oneof(derivationCases, tripleCases), 30, (each) => {
    fromReference(each.document, (rules) => play(rules, each, { seldom: true }));
    const rules = compile(each.document, engineOptions);
    const session = rules.session(each.input, { now: each.call.now });
    play({ session: () => session }, each);
    for (const collection of Object.keys(each.document.collections)) {
      for (const fact of session.facts(collection).slice(0, 5)) {
        const { holds, steps } = explainFact(session, collection, fact);
        const founded = new Set();
        for (const _ of steps) {
          for (const [place, { from }] of steps.entries()) if (from.every((at) => founded.has(at))) founded.add(place);
        }
        ok(holds);
        strictEqual(founded.size, steps.length);
        for (const { rule, from } of steps) {
          const first = each.document.rules.find(({ id }) => id === rule)?.when?.[0];
          if (first?.match in each.document.collections && !first.optional) ok(from.length > 0);
        }
      }
    }
  }));
