import { expect } from "vitest";
import { compile } from "../../src/index.js";

/** Compiles a document, and checks each of its embedded tests. */
export function expectEmbeddedTestsToPass(document) {
  const rules = compile(document);
  for (const { name, input, now, params, expect: expected } of document.tests ?? []) {
    const { events, facts } = rules.evaluate(input, { now, params });
    for (const [decision, value] of Object.entries(expected.decisions ?? {})) {
      expect(rules.decide(decision, input, { now, params }), `${name}: ${decision}`).toEqual(value);
    }
    for (const [key, value] of Object.entries(expected.facts ?? {}))
      expect(facts[key], `${name}: ${key}`).toEqual(value);
    const brief = (event) => ({ name: event.name, data: event.data ?? null });
    if (expected.events) expect(events.map(brief), `${name}: events`).toEqual(expected.events.map(brief));
  }
}
