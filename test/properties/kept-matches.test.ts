import { deepStrictEqual } from "node:assert";
import { test } from "vitest";
import { compile } from "../../src/index.js";
import { patternCases } from "../arbitraries/index.js";
import { engineOptions, forAll, fromReference, plain } from "./harness.js";

// A single call scans most rules, and a session always keeps its matches.
test("decisions in a session agree with the reference", () =>
  forAll(patternCases, 300, ({ document, inputs, call }) => {
    const answers = (rules) =>
      inputs.map((input) => {
        const session = rules.session(input, { now: call.now });
        return Object.keys(document.decisions).map((name) => session.resolve(name, { params: call.params }));
      });
    deepStrictEqual(plain(answers(compile(document, engineOptions))), plain(fromReference(document, answers)));
  }));
