import type { Evaluation, Ruleset } from "../../engine/api.js";
import type { RulesetTest } from "../../language/model/document.js";
import type { CallOptions } from "../../language/model/options.js";
import { RuleloomError } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { keyOf } from "../../language/values/key.js";
import { assess } from "../explain/assess.js";
import { explain } from "../explain/decision.js";
import { explainFact } from "../explain/fact.js";
import type { Explanation, FactExplanation } from "../explain/types.js";
import { type Difference, differences } from "./differences.js";
import { askingFor } from "./formulas.js";

const MAX_FACTS_EXPLAINED = 3;

export interface Failure {
  /** What was compared: `decisions.NAME`, `formulas.NAME`, `needs.NAME`, `facts.KEY` or `events`. */
  subject: string;
  expected: unknown;
  actual: unknown;
  differences: Difference[];
  /** Why the decision has its value, or why facts that were not expected are there. */
  explanations: (Explanation | FactExplanation)[];
}

export interface Outcome {
  passed: boolean;
  failures: Failure[];
  /** What stopped the test, if it did not come to an end. */
  error?: string;
}

function compared(
  { tolerance }: RulesetTest,
  steps: string[],
  expected: unknown,
  actual: unknown,
  why: () => Failure["explanations"],
): Failure[] {
  const found = differences(expected, actual, steps, tolerance);
  return found.length ? [{ subject: steps.join("."), expected, actual, differences: found, explanations: why() }] : [];
}

function eventFailures(test: RulesetTest, { events }: Evaluation): Failure[] {
  const expected = test.expect.events;
  const brief = ({ name, data = null }: { name: string; data?: unknown }): unknown => ({ name, data });
  const failures = expected ? compared(test, ["events"], expected.map(brief), events.map(brief), () => []) : [];
  // The whole events say which rule emitted each.
  return failures.map((failure) => ({ ...failure, actual: events }));
}

function factFailures(rules: Ruleset, test: RulesetTest, call: CallOptions, { facts }: Evaluation): Failure[] {
  return Object.entries(test.expect.facts ?? {}).flatMap(([key, expected]) => {
    const actual = Object.hasOwn(facts, key) ? facts[key] : undefined;
    return compared(test, ["facts", key], expected, actual, () => {
      if (!isArray(actual) || !isArray(expected)) return [];
      const wanted = new Set(expected.map(keyOf));
      const strays = actual.filter((fact) => !wanted.has(keyOf(fact))).slice(0, MAX_FACTS_EXPLAINED);
      const session = rules.session(test.input, call);
      session.fire({ now: call.now });
      return strays.map((fact) => explainFact(session, key, fact)).filter(({ steps }) => steps[0]?.rule);
    });
  });
}

export const HOW_TO_EXPECT = 'Name "decisions", "formulas", "needs", "events" or "facts" in "expect".';

/** An empty list of events is an expectation: that there are none. */
export function expectsNothing({ expect: { decisions, formulas, needs, events, facts } }: RulesetTest): boolean {
  return !events && !Object.keys({ ...decisions, ...formulas, ...needs, ...facts }).length;
}

/** Runs one embedded test. `call` has its parameters and a fixed clock. */
export function runTest(rules: Ruleset, test: RulesetTest, call: CallOptions): Outcome {
  if (expectsNothing(test)) return { passed: false, failures: [], error: `It expects nothing. ${HOW_TO_EXPECT}` };
  const { input, expect } = test;
  const decisions = Object.entries(expect.decisions ?? {});
  const failures: Failure[] = [];
  try {
    for (const [name, expected] of decisions) {
      const actual = rules.decide(name, input, call);
      failures.push(
        ...compared(test, ["decisions", name], expected, actual, () => [explain(rules, name, input, call)]),
      );
    }
    for (const [name, expected] of Object.entries(expect.formulas ?? {})) {
      const asked = askingFor(rules, name);
      const actual = asked.rules.decide(asked.decision, input, call);
      failures.push(
        ...compared(test, ["formulas", name], expected, actual, () => [
          explain(asked.rules, asked.decision, input, call),
        ]),
      );
    }
    for (const [name, expected] of Object.entries(expect.needs ?? {})) {
      const { needs } = assess(rules, name, input, call);
      failures.push(...compared(test, ["needs", name], expected, needs, () => []));
    }
    if (expect.events || expect.facts) {
      const evaluation = rules.evaluate(input, call);
      failures.push(...eventFailures(test, evaluation), ...factFailures(rules, test, call, evaluation));
    }
    return { passed: !failures.length, failures };
  } catch (error) {
    if (!(error instanceof RuleloomError)) throw error;
    return { passed: false, failures, error: error.message };
  }
}
