import type { Ruleset } from "../../engine/api.js";
import { trial, type Validate } from "../../engine/input-schema/admit.js";
import { internalsOf } from "../../engine/internals.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { DecisionModel } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { copy, type Fields } from "../../language/values/json.js";
import { stepsOf } from "../../language/values/pointer.js";
import { objectionTo } from "../ask/form.js";
import { orError } from "../describe/or-error.js";
import { pathOf } from "../describe/text.js";
import { readsClock } from "../describe/walk.js";
import { assess } from "../explain/assess.js";
import { explain } from "../explain/decision.js";
import { tableView } from "./table.js";
import type { AnswersRequest, AnswersView, Case, DecisionView, KeepRequest } from "./types.js";

const MAX_RULES_TOLD = 100;

function decisionView(
  rules: Ruleset,
  decision: DecisionModel,
  given: Case,
  page: number | undefined,
): Omit<DecisionView, "isRanked" | "name"> {
  const { input, ...call } = given;
  const explanation = explain(rules, decision.name, input, call);
  const { value, possible, needs, invalid } = assess(rules, decision.name, input, call);
  // A table shows its other rows itself.
  const told = explanation.tried.filter(({ matched }, index) => matched || (!decision.table && index < MAX_RULES_TOLD));
  const tried = told.slice(0, 2 * MAX_RULES_TOLD);
  return {
    value,
    possible,
    needs,
    invalid,
    reasons: explanation.reasons.map(({ text }) => text),
    tried,
    untold: (decision.table ? told : explanation.tried).length - tried.length,
    table: decision.table && tableView(rules, decision, given, explanation, page),
  };
}

function effectsOf(rules: Ruleset, { input, now }: Case): Exclude<AnswersView["effects"], { error: string }> {
  if (!internalsOf(rules).program.model.rules.length) return undefined;
  const { events, facts } = rules.evaluate(input, { now });
  return { events: events.map(({ name, data }) => ({ name, data })), facts };
}

export function answersOf(
  rules: Ruleset,
  document: RulesetDocument,
  validate: Validate,
  { input, now = Date.now(), params, pages }: AnswersRequest,
): AnswersView {
  const given = { input, now, params };
  const wanted = new Map(pages);
  const nothing = { needs: [], invalid: [], reasons: [], tried: [], untold: 0 };
  // What is only absent is among the needs, if it matters.
  const faults = trial(validate, input).faults.filter(({ keyword }) => keyword !== "required" && keyword !== "if");
  return {
    decisions: Object.values(internalsOf(rules).program.model.decisions).map((decision) => ({
      name: decision.name,
      description: document.decisions?.[decision.name].description,
      isRanked: decision.mode === "collect",
      ...nothing,
      ...orError(() => decisionView(rules, decision, given, wanted.get(decision.name))),
    })),
    effects: orError(() => effectsOf(rules, given)),
    objections: faults.map((fault) => [pathOf(stepsOf(fault.instancePath)), objectionTo(fault)]),
  };
}

/** The test that holds the rules to what they say now: the values that are known, and what the others need. */
export function testOf(rules: Ruleset, { name, input, params, now = new Date().toJSON() }: KeepRequest): Fields {
  const { program } = internalsOf(rules);
  const assessed = Object.keys(program.model.decisions).map((decision) => ({
    decision,
    ...assess(rules, decision, input, { now, params }),
  }));
  const some = (entries: [string, unknown][]): Fields | undefined =>
    entries.length ? Object.fromEntries(entries) : undefined;
  const { events, facts = {} } = effectsOf(rules, { input, now }) ?? {};
  const expect = {
    decisions: some(assessed.flatMap(({ decision, known, value }) => (known ? [[decision, value]] : []))),
    needs: some(assessed.flatMap(({ decision, known, needs }) => (known ? [] : [[decision, needs]]))),
    events: program.model.rules.some(({ actions }) => actions) ? events : undefined,
    facts: some(Object.entries(facts)),
  };
  if (!Object.values(expect).some(Boolean)) throw new InputError("These rules give no answer to keep.");
  return copy({
    name,
    now: readsClock(program) ? now : undefined,
    input,
    params: some(Object.entries(params ?? {})),
    expect,
  }) as Fields;
}
