import { deepStrictEqual, ok } from "node:assert";
import fc from "fast-check";
import { describe, test } from "vitest";
import { derivationCases, ruleCases, sessionCases, tripleCallCases, tripleCases } from "../arbitraries/index.js";
import { canonical } from "../reference/values.js";
import { engines, publishedEngines, statelessEngines } from "./engines.js";
import { answers, attempt, engineOptions, forAll, fromReference, play, playsLikeReference } from "./harness.js";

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

/** Values that may repeat. Removing one that is not there fails. */
class Bag {
  constructor(values = []) {
    this.texts = values.map(canonical);
  }
  add(...values) {
    this.texts.push(...values.map(canonical));
  }
  remove(...values) {
    for (const text of values.map(canonical)) {
      ok(this.texts.includes(text), `${text} went, and had not come`);
      this.texts.splice(this.texts.indexOf(text), 1);
    }
  }
}

test.each(statelessEngines)("$name: a call agrees with the reference on negation within a collection", ({ compile }) =>
  forAll(tripleCallCases, 15, (each) => {
    const expected = fromReference(each.document, (rules) => answers(rules, each));
    deepStrictEqual(answers(compile(each.document, engineOptions), each), expected);
  }),
);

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

  test("queries and inspect agree with the reference, and change nothing", () =>
    forAll(sessionCases, 30, agreesWithReference({ seldom: true, asking: true, using: true })));

  test("negation within a collection follows every change", () =>
    forAll(tripleCases, 60, agreesWithReference({ seldom: true })));

  test("listeners can keep a copy of the derived facts, and a watch of the matches", () =>
    forAll(fc.oneof(sessionCases, tripleCases), 30, (each) => {
      fromReference(each.document, (rules) => play(rules, each, { asking: true }));
      const rules = compile(each.document, engineOptions);
      const session = rules.session({}, { now: each.call.now });
      const params = { params: each.call.params };
      const [derived, matches] = [new Bag(), new Bag(session.query(each.query, params))];
      const names = Object.keys(each.document.collections);
      const derivedNow = () =>
        names.flatMap((collection) =>
          session
            .facts(collection)
            .slice(session.entries(collection).length)
            .map((fact) => ({ collection, fact })),
        );
      derived.add(...derivedNow());
      session.on("derive", (news) => derived.add(news));
      session.on("underive", (news) => derived.remove(news));
      session.watch(
        each.query,
        ({ added, removed }) => {
          matches.remove(...removed);
          matches.add(...added);
        },
        params,
      );
      for (const step of each.script) {
        attempt(session, step);
        if (step.restore) step.read ? session.reset() : session.use(rules);
        if (step.op !== "fire" || step.restore) continue;
        deepStrictEqual(derived.texts.toSorted(), new Bag(derivedNow()).texts.toSorted());
        deepStrictEqual(matches.texts.toSorted(), new Bag(session.query(each.query, params)).texts.toSorted());
      }
    }));

  test("going on from a snapshot changes nothing", () =>
    forAll(sessionCases, 70, agreesWithReference({ seldom: true, restoring: true })));
});
