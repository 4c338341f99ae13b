import { frameOf } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import type { Branch, Model, Test } from "../../language/model/model.js";
import { LimitError } from "../../language/values/errors.js";
import { copy, type Fields } from "../../language/values/json.js";
import type { Answers, Invalid } from "../explain/answers.js";
import { interpret, valuesAsTheyStand } from "../explain/interpreter.js";
import { pathsOf } from "../explain/open.js";
import { outcomesOf } from "../explain/outcomes.js";
import type { RunResult } from "../explain/partial-world.js";
import { Reasons } from "../explain/reasons.js";
import type { Walker } from "../explain/walker.js";

/** Runs the action rules that a decision needs. */
export type RunRules = (program: Program, decision: string, answers: Answers) => RunResult | undefined;

export interface Screening {
  needs: string[];
  invalid: Invalid[];
  /** Only for a decision that needs nothing. `met` has the labels of the conditions that gave the value. */
  result(): { value: unknown; reasons: string[]; met: string[] };
}

/** A few seconds of work. */
const MAX_STEPS = 5_000_000;

/** The outermost labels of a condition that holds, which may be in the parts or the named condition that it needs. */
function labelsOf(test: Test, model: Model): string[] {
  if (test.label !== undefined) return test.label ? [test.label] : [];
  const inner = test.kind === "all" ? test.parts : test.kind === "ref" ? [model.conditions[test.name]] : [];
  return inner.flatMap((part) => labelsOf(part, model));
}

/** What `assess` and `explain` say of a decision, from the interpreter alone, so that a page need not carry the engines. */
export function screen(program: Program, name: string, input: Fields, now: number, runRules?: RunRules): Screening {
  const frame = frameOf(input, undefined, now, program.context());
  const run = (answers: Answers): RunResult | undefined => runRules?.(program, name, answers);
  const judgement = interpret(program, frame, new Map(), run, ({ values }) => values.sources.decision(name), MAX_STEPS);
  if (!judgement) throw new LimitError("Too many answers have the wrong type.");
  const { open, invalid, value } = judgement;
  const walker = judgement.walker as Walker;

  function result(): ReturnType<Screening["result"]> {
    const decision = program.modelOf(name);
    const winners = decision.enabled ? outcomesOf(decision, walker).winners : new Set();
    const wins = (branch: Branch): boolean => winners.has(branch) || !!branch.children?.some(wins);
    const labels = (branches: Branch[]): string[] =>
      branches
        .filter(wins)
        .flatMap(({ when, children = [] }) => [...labelsOf(when, program.model), ...labels(children)]);
    const reasons = new Reasons(walker, valuesAsTheyStand(walker.values, frame));
    reasons.ofDecision(decision, (branch) => decision.mode === "first" && wins(branch));
    return {
      value: copy(value),
      reasons: reasons.list.map(({ text }) => text),
      met: [...new Set(labels(decision.branches))],
    };
  }

  return { needs: pathsOf(open), invalid, result };
}
