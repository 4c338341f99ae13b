import { deepStrictEqual } from "node:assert";
import { test } from "vitest";
import { joinCases, joinSessionCases } from "../arbitraries/joins.js";
import { engines, publishedEngines, statelessEngines } from "./engines.js";
import { answers, engineOptions, forAll, fromReference, playsLikeReference } from "./harness.js";

test.each(statelessEngines)("$name and the reference agree on shuffled joins", ({ compile, cases }) =>
  forAll(joinCases, Math.ceil(cases / 8), (each) => {
    const expected = fromReference(each.document, (rules) => answers(rules, each));
    deepStrictEqual(answers(compile(each.document, engineOptions), each), expected);
  }),
);

test.each([...engines, ...publishedEngines])("a session of $name does too, and fires in order", ({ compile, cases }) =>
  forAll(joinSessionCases, Math.ceil(cases / 25), playsLikeReference(compile, {})),
);
