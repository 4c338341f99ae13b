import type { Ruleset } from "../../engine/api.js";
import { givenTime } from "../../engine/evaluate/arguments.js";
import type { RulesetDocument } from "../../language/model/document.js";
import { RuleloomError } from "../../language/values/errors.js";
import type { Fields } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { zoneOf } from "../../language/values/zone.js";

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
  try {
    return { value: kind === "decision" ? rules.decide(name, input, call) : rules.evaluate(input, call)[kind] };
  } catch (error) {
    if (error instanceof RuleloomError) return { error: error.message };
    throw error;
  }
}

export function answersOf({ before, after }: Both<Ruleset>, output: Output, given: Case): Both<Answer> {
  return { before: answerOf(before, output, given), after: answerOf(after, output, given) };
}

/** Two failures are the same answer, however they are worded. */
export function differ({ before, after }: Both<Answer>): boolean {
  return ("value" in before || "value" in after) && canonical(before) !== canonical(after);
}

export function casesOfTests({ tests = [], timeZone }: RulesetDocument): Case[] {
  return tests.map(({ input = {}, params, now }) => ({
    input: input as Fields,
    params: params as Fields,
    now: givenTime(now, zoneOf(timeZone)),
  }));
}
