import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { describe, test } from "vitest";
import { derivationCases, ruleCases, sessionCases } from "../arbitraries/index.js";
import { engines, publishedEngines } from "./engines.js";
import { answers, engineOptions, forAll, fromReference, playsLikeReference } from "./harness.js";

/** Cases with `reordered`: the same rules, where only those with actions are sure to keep their order. */
const reorderedCases = fc
  .tuple(sessionCases, fc.array(fc.nat(20), { minLength: 12, maxLength: 12 }))
  .map(([each, places]) => {
    const reordered = each.document.rules.filter((rule) => rule.then);
    for (const [index, rule] of each.document.rules.filter(({ derive }) => derive).entries()) {
      reordered.splice(places[index] % (reordered.length + 1), 0, rule);
    }
    return { ...each, reordered };
  });

describe.each([...engines, ...publishedEngines])("$name", ({ compile }) => {
  const agreesWithReference = (manner) => playsLikeReference(compile, manner);

  test("decide, resolve and evaluate agree with the reference once rules have run", () =>
    forAll(ruleCases, 50, (each) => {
      const expected = fromReference(each.document, (rules) => answers(rules, each));
      deepStrictEqual(answers(compile(each.document, engineOptions), each), expected);
    }));

  test("a session agrees with the reference after every step", () => forAll(sessionCases, 30, agreesWithReference({})));

  test("a session agrees with the reference when it is seldom read", () =>
    forAll(sessionCases, 70, agreesWithReference({ seldom: true })));

  test("derived facts follow every change", () => forAll(derivationCases, 30, agreesWithReference({})));

  test("the order of derivation rules does not matter", () =>
    forAll(reorderedCases, 40, agreesWithReference({ seldom: true })));

  test("going on from a snapshot changes nothing", () =>
    forAll(sessionCases, 70, agreesWithReference({ seldom: true, restoring: true })));
});
