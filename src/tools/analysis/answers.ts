import type { Ruleset } from "../../engine/api.js";
import { givenTime } from "../../engine/evaluate/arguments.js";
import type { EmbeddedTest, RulesetDocument } from "../../language/model/document.js";
import type { Fields } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { step } from "../../language/values/path.js";
import { zoneOf } from "../../language/values/zone.js";
import { orError } from "../describe/or-error.js";

export interface Both<T> {
  before: T;
  after: T;
}

/** All that an answer depends on, besides the rules. */
export interface Case {
  input: Fields;
  params?: Fields;
  now?: number;
}

/** Something that callers see: a decision, the events, or the facts that rules write. */
export interface Output {
  kind: "decision" | "events" | "facts";
  name: string;
}

export type Answer = { value: unknown } | { error: string };

/** An input on which both versions were run, and gave different answers. */
export interface Difference extends Both<Answer> {
  input: Fields;
  params?: Fields;
  /** Present if it needs another clock than the report's. */
  now?: string;
}

function answerOf(rules: Ruleset, { kind, name }: Output, { input, ...call }: Case): Answer {
  return orError(() => ({
    value: kind === "decision" ? rules.decide(name, input, call) : rules.evaluate(input, call)[kind],
  }));
}

export function answersOf({ before, after }: Both<Ruleset>, output: Output, given: Case): Both<Answer> {
  return { before: answerOf(before, output, given), after: answerOf(after, output, given) };
}

/** Two failures are the same answer, however they are worded. */
export function differ({ before, after }: Both<Answer>): boolean {
  return ("value" in before || "value" in after) && canonical(before) !== canonical(after);
}

/** A case is one call, so it is given at once all that a test's steps would add. */
function inputOf(test: EmbeddedTest): Fields {
  let input = (test.input ?? {}) as Fields;
  for (const { set, insert = {} } of "steps" in test ? test.steps : []) {
    const lists = Object.entries(insert).map(([key, facts]) => [key, [step(input, key) ?? [], facts].flat()]);
    input = { ...input, ...set, ...Object.fromEntries(lists) };
  }
  return input;
}

export function casesOfTests({ tests = [], timeZone }: RulesetDocument<EmbeddedTest>): Case[] {
  return tests.map((test) => ({
    input: inputOf(test),
    params: test.params as Fields,
    now: givenTime(test.now, zoneOf(timeZone)),
  }));
}
