// Random features and users, answered by GrowthBook's own SDK and by the imported document.

import { GrowthBookClient } from "@growthbook/growthbook";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { fromGrowthBook } from "../../../src/entries/import.js";
import { compile } from "../../../src/index.js";
import { built } from "../../arbitraries/dice.js";
import { NUMBERS, payloadOf, SIGNS, user } from "../../arbitraries/growthbook.js";
import { runs } from "../../support/runs.js";

function expectAgreement(payload, users, options = {}) {
  const { document, diagnostics } = fromGrowthBook(payload, options);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const rules = compile(document);
  const client = new GrowthBookClient().initSync({ payload });
  const names = Object.keys(payload.features);
  for (const attributes of users) {
    const wanted = JSON.stringify(names.map((name) => client.evalFeature(name, { attributes }).value));
    const found = JSON.stringify(names.map((name) => rules.decide(name, attributes)));
    if (found !== wanted) expect.fail(`${found}, and not ${wanted}, for ${JSON.stringify(attributes)}`);
  }
}

// The SDK complains of weights and coverages that it replaces.
vi.spyOn(console, "error").mockImplementation(() => {});

test("10,000 random users get the SDK's values", () => {
  const users = fc.sample(built(user), { ...runs(0), numRuns: 10_000 });
  let next = 0;
  const agrees = (payload) =>
    expectAgreement(
      payload,
      Array.from({ length: 25 }, () => users[next++ % users.length]),
    );
  fc.assert(fc.property(built(payloadOf), agrees), runs(800));
}, 600_000);

test.each([1, 2])(
  "nobody at an edge changes sides, with hash version %i",
  (hashVersion) => {
    const rules = [
      ...[0.07, 0.29, 0.57, 0.00001].map((coverage) => ({ force: true, coverage })),
      ...[1, 0.57].map((coverage) => ({ variations: [1, 2, 3], weights: [0.1, 0.2, 0.7], coverage })),
      { variations: [1, 2, 3] },
    ];
    const features = Object.fromEntries(rules.map((each, index) => [index, { rules: [{ ...each, hashVersion }] }]));
    expectAgreement(
      { features },
      Array.from({ length: 40_000 }, (_, id) => ({ id })),
    );
  },
  60_000,
);

test("with strictTypes, attributes of the right types get the SDK's values", () => {
  const types = { text: ["US", "us", "1", ""], number: NUMBERS, flag: [true, false] };
  const conditions = [
    ...Object.entries(types).flatMap(([path, values]) => values.map((value) => ({ [path]: value }))),
    ...SIGNS.flatMap((sign) => NUMBERS.map((value) => ({ number: { [`$${sign}`]: value } }))),
    ...["^u", "ul", "S"].map(($regex) => ({ text: { $regex } })),
  ];
  const features = Object.fromEntries(conditions.map((each, at) => [at, { rules: [{ condition: each, force: 1 }] }]));
  const users = Object.entries(types).flatMap(([path, values]) => values.map((value) => ({ [path]: value })));
  expectAgreement({ features }, users, { strictTypes: true });
  expect(JSON.stringify(fromGrowthBook({ features }, { strictTypes: true }))).not.toContain("logic");
});
