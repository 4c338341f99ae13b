import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { runSuite } from "../../src/tools/test/suite.js";

const states = { open: { after: { wait: "PT1H", to: "closed", then: [{ emit: "closed" }] } }, closed: {} };
const rules = compile({
  formulas: { double: "2 * limit" },
  decisions: { over: { when: "count(xs) > limit" } },
  machines: { m: { events: "es", initial: "open", states } },
});
const run = (steps, more) => runSuite(rules, [{ name: "t", steps, ...more }], () => ({}), true);

test("steps reach a time-out, and count for coverage", () => {
  const { tests, coverage } = run(
    [
      { now: "2020-01-01", insert: { es: ["go"], xs: [1, 2] }, expect: { events: [], needs: { over: ["limit"] } } },
      {
        wait: "PT59M",
        set: { limit: 1 },
        expect: { formulas: { double: 2 }, decisions: { over: true }, facts: { limit: 1 } },
      },
      { wait: "PT1M", retract: { xs: 2 }, expect: { events: [{ name: "closed" }], facts: { xs: [1] } } },
    ],
    { input: { other: 1 } },
  );
  expect([tests[0].failures, tests[0].error, coverage]).toEqual([[], undefined, { total: 2, unmatched: [] }]);
});

test("a failure names its step, and explains the decision", () => {
  const [{ passed, failures }] = run([{}, { expect: { decisions: { over: true } } }]).tests;
  expect(passed).toBe(false);
  expect(failures).toMatchObject([
    { differences: [{ path: "steps[1].decisions.over" }], explanations: [{ decision: "over" }] },
  ]);
});

test.each([
  [{ now: "2019-01-01" }, "cannot go back"],
  [{ now: "soon" }, '"now" must be'],
  [{ now: "2021-01-01", wait: "P1D" }, "Keep one"],
  [{ wait: "P1M" }, "without years or months"],
  [{ retract: { xs: { id: 1 } } }, 'No fact of "xs" fits'],
  [{ update: { xs: { id: 1 } } }, '"with" and "set"'],
])("the step %j is refused", (step, message) => {
  const [{ error }] = run([{ now: "2020-01-01", expect: { events: [] } }, step]).tests;
  expect(error).toMatch(/^steps\[1\]: /);
  expect(error).toContain(message);
});

test("steps that expect nothing fail", () => {
  expect(run([{ wait: "P1D" }]).tests[0].error).toContain("expects nothing");
});
