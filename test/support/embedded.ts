import { expect } from "vitest";
import { compile } from "../../src/index.js";
import { runTest } from "../../src/tools/test/run.js";

/** Compiles a document, and checks each of its embedded tests. */
export function expectEmbeddedTestsToPass(document) {
  const rules = compile(document);
  for (const test of document.tests ?? []) {
    const outcome = runTest(rules, test, { now: test.now ?? Date.now(), params: test.params });
    expect(outcome, test.name).toEqual({ passed: true, failures: [] });
  }
}
