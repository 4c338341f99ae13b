import { deepStrictEqual } from "node:assert";
import { describe, test } from "vitest";
import { machineCases, timedCallCases, timedCases } from "../arbitraries/index.js";
import { engines, publishedEngines, statelessEngines } from "./engines.js";
import { answers, engineOptions, forAll, fromReference, playsLikeReference } from "./harness.js";

describe.each([...engines, ...publishedEngines])("$name", ({ compile }) => {
  describe.each([
    ["keys, expiry, events, timers, $previous and batches", timedCases],
    ["machines", machineCases],
  ])("with %s", (_, cases) => {
    test("a session agrees with the reference after every step", () =>
      forAll(cases, 15, playsLikeReference(compile, {})));

    test("firings that fail are handed over, and inspect shows what waits", () =>
      forAll(cases, 20, playsLikeReference(compile, { seldom: true, asking: true, handsOver: true })));

    test("going on from a snapshot changes nothing", () =>
      forAll(cases, 30, playsLikeReference(compile, { seldom: true, restoring: true })));
  });
});

test.each(statelessEngines)("$name: decide, resolve and evaluate agree with the reference", ({ compile, cases }) =>
  forAll(timedCallCases, cases / 10, (each) => {
    const expected = fromReference(each.document, (rules) => answers(rules, each));
    deepStrictEqual(answers(compile(each.document, engineOptions), each), expected);
  }),
);
