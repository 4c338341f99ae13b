import type { Ruleset } from "../../engine/api.js";
import { LiveSession } from "../../engine/session/session.js";
import { shown } from "../../engine/session/stored.js";
import type { RuleEvent, Session } from "../../engine/session/types.js";
import type { EmbeddedTest, Expectation } from "../../language/model/document.js";
import type { CallOptions } from "../../language/model/options.js";
import { RuleloomError } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { keyOf } from "../../language/values/key.js";
import { lazy } from "../../language/values/maps.js";
import { assess } from "../explain/assess.js";
import { explain } from "../explain/decision.js";
import { explainFact } from "../explain/fact.js";
import type { Explanation, FactExplanation } from "../explain/types.js";
import { type Difference, differences } from "./differences.js";
import { askingFor } from "./formulas.js";
import { expectationsOf, play, startOf } from "./steps.js";

const MAX_FACTS_EXPLAINED = 3;

export interface Failure {
  /** What was compared: `decisions.NAME`, `formulas.NAME`, `needs.NAME`, `facts.KEY` or `events`, after any `steps.N`. */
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

/** What a test's expectations are put to: one call, or a session after a step. */
interface Trial {
  /** The steps that lead to its subjects. */
  prefix: (string | number)[];
  /** Asks `rules`, or the same rules with one more decision. */
  decide(rules: Ruleset, name: string): { value: unknown; explain(): Explanation };
  needs(name: string): string[];
  events(): RuleEvent[];
  fact(key: string): unknown;
  session(): Session;
}

function trialOfCall(rules: Ruleset, input: object, call: CallOptions): Trial {
  const evaluation = lazy(() => rules.evaluate(input, call));
  return {
    prefix: [],
    decide: (asked, name) => ({
      value: asked.decide(name, input, call),
      explain: () => explain(asked, name, input, call),
    }),
    needs: (name) => assess(rules, name, input, call).needs,
    events: () => evaluation().events,
    fact: (key) => (Object.hasOwn(evaluation().facts, key) ? evaluation().facts[key] : undefined),
    session() {
      const session = rules.session(input, call);
      session.fire({ now: call.now });
      return session;
    },
  };
}

function trialOfStep(
  rules: Ruleset,
  session: Session,
  { params }: CallOptions,
  events: RuleEvent[],
  index: number,
): Trial {
  const { store } = LiveSession.engineOf(session as LiveSession);
  return {
    prefix: ["steps", index],
    decide(asked, name) {
      const own = asked === rules ? session : asked.restore(session.snapshot());
      return { value: own.decide(name, { params }), explain: () => explain(own, name, { params }) };
    },
    needs: (name) => assess(session, name, { params }).needs,
    events: () => events,
    fact: (key) =>
      store.isCollection(key) ? session.facts(key) : key in store.input ? shown(store.input[key]) : undefined,
    session: () => session,
  };
}

function* failuresOf(expect: Expectation, trial: Trial, rules: Ruleset, tolerance?: number): Iterable<Failure> {
  function compared(
    steps: string[],
    expected: unknown,
    actual: unknown,
    why?: () => Failure["explanations"],
  ): Failure[] {
    const found = differences(expected, actual, [...trial.prefix, ...steps], tolerance);
    const subject = [...trial.prefix, ...steps].join(".");
    return found.length ? [{ subject, expected, actual, differences: found, explanations: why?.() ?? [] }] : [];
  }

  for (const kind of ["decisions", "formulas"] as const) {
    for (const [name, expected] of Object.entries(expect[kind] ?? {})) {
      const asked = kind === "formulas" ? askingFor(rules, name) : { rules, decision: name };
      const { value, explain } = trial.decide(asked.rules, asked.decision);
      yield* compared([kind, name], expected, value, () => [explain()]);
    }
  }
  for (const [name, expected] of Object.entries(expect.needs ?? {}))
    yield* compared(["needs", name], expected, trial.needs(name));
  if (expect.events) {
    const brief = ({ name, data = null }: { name: string; data?: unknown }): unknown => ({ name, data });
    // The whole events say which rule emitted each.
    for (const failure of compared(["events"], expect.events.map(brief), trial.events().map(brief)))
      yield { ...failure, actual: trial.events() };
  }
  for (const [key, expected] of Object.entries(expect.facts ?? {})) {
    const actual = trial.fact(key);
    yield* compared(["facts", key], expected, actual, () => {
      if (!isArray(actual) || !isArray(expected)) return [];
      const wanted = new Set(expected.map(keyOf));
      const strays = actual.filter((fact) => !wanted.has(keyOf(fact))).slice(0, MAX_FACTS_EXPLAINED);
      const session = trial.session();
      return strays.map((fact) => explainFact(session, key, fact)).filter(({ steps }) => steps[0]?.rule);
    });
  }
}

export const HOW_TO_EXPECT = 'Name "decisions", "formulas", "needs", "events" or "facts" in "expect".';

/** An empty list of events is an expectation: that there are none. */
export function expectsNothing(test: EmbeddedTest): boolean {
  return expectationsOf(test).every(
    ({ decisions, formulas, needs, events, facts }) =>
      !events && !Object.keys({ ...decisions, ...formulas, ...needs, ...facts }).length,
  );
}

/** Runs one embedded test. `call` has its parameters and a fixed clock. */
export function runTest(rules: Ruleset, test: EmbeddedTest, call: CallOptions): Outcome {
  if (expectsNothing(test)) return { passed: false, failures: [], error: `It expects nothing. ${HOW_TO_EXPECT}` };
  const failures: Failure[] = [];
  const check = (expect: Expectation, trial: Trial): void => {
    for (const failure of failuresOf(expect, trial, rules, test.tolerance)) failures.push(failure);
  };
  try {
    if ("steps" in test) {
      const session = rules.session(test.input, { now: startOf(test, call.now) });
      play(test, session, (expect, events, index) => check(expect, trialOfStep(rules, session, call, events, index)));
    } else check(test.expect, trialOfCall(rules, test.input, call));
    return { passed: !failures.length, failures };
  } catch (error) {
    if (!(error instanceof RuleloomError)) throw error;
    return { passed: false, failures, error: error.message };
  }
}
