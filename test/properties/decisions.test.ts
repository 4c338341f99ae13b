import { deepStrictEqual } from "node:assert";
import { describe, test } from "vitest";
import { patternCases, treeCases } from "../arbitraries/index.js";
import { statelessEngines } from "./engines.js";
import { answers, engineOptions, forAll, fromReference } from "./harness.js";

describe.each(statelessEngines)(
  "$name and the reference agree on decide, resolve and evaluate",
  ({ compile, cases }) => {
    function agree(each) {
      const expected = fromReference(each.document, (rules) => answers(rules, each));
      deepStrictEqual(answers(compile(each.document, engineOptions), each), expected);
    }

    test("for trees", () => forAll(treeCases, cases, agree));
    test("for patterns", () => forAll(patternCases, cases, agree));
  },
);
