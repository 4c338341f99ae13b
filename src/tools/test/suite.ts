import type { Ruleset } from "../../engine/api.js";
import type { EmbeddedTest } from "../../language/model/document.js";
import { Coverage, type RulePlace } from "./coverage.js";
import { type Outcome, runTest } from "./run.js";

export interface Place {
  file: string;
  line: number;
  column: number;
}

export const locationOf = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

export interface SuiteResult {
  tests: ({ name: string } & Place & Outcome)[];
  coverage?: { total: number; unmatched: (RulePlace & Place)[] };
}

/** Runs the tests of one ruleset. Those that give no time share one reading of the clock. */
export function runSuite(
  rules: Ruleset,
  tests: readonly EmbeddedTest[],
  placeOf: (pointer: string) => Place,
  withCoverage: boolean,
): SuiteResult {
  const clock = Date.now();
  const coverage = withCoverage ? new Coverage(rules) : undefined;
  const results = tests.map((test, index) => {
    const call = { now: test.now ?? clock, params: test.params };
    coverage?.add(test, call);
    return { name: test.name, ...placeOf(`/tests/${index}`), ...runTest(rules, test, call) };
  });
  if (!coverage) return { tests: results };
  const { total, unmatched } = coverage.result();
  return {
    tests: results,
    coverage: { total, unmatched: unmatched.map((rule) => ({ ...rule, ...placeOf(rule.pointer) })) },
  };
}
