import type { Branch, DecisionModel, SplitModel } from "../../language/model/model.js";
import { isRolloutKey, variantOf } from "../../language/model/rollouts.js";
import { indexRules } from "../plan/rule-index.js";
import { blame } from "./blame.js";
import type { Evaluate, Frame } from "./frame.js";
import { indexed } from "./lookup.js";
import type { Decide, Program, Trail } from "./program.js";
import { arranger, sumOf } from "./results.js";

/**
 * Tries a rule, or a list of them. Where there is a list to collect into, it adds the value of each match.
 * Otherwise it gives the value of the first, or undefined.
 */
export type Attempt = (frame: Frame, collected: unknown[] | undefined, trail: Trail | undefined) => unknown;

/** Gives undefined where there is no key. */
function compileSplit({ by, salt, scheme, weights, values }: SplitModel, program: Program): Evaluate {
  const read = program.expression(by);
  const variants = values.map((value) => program.expression(value));
  return (frame) => {
    const key = read(frame);
    return isRolloutKey(key) ? variants[variantOf(key, salt, weights, scheme)](frame) : undefined;
  };
}

export function noteMatch(trail: Trail, id: string, split: boolean): void {
  if (trail.rules.at(-1) !== id) trail.rules.push(id);
  if (trail.reason !== "split") trail.reason = split ? "split" : "match";
}

function compileResult({ id, result, children = [], needsValue }: Branch, decision: string, program: Program): Attempt {
  if (!result) return compileBranches(children, decision, program);
  const split = result.kind === "split";
  const evaluate = split ? compileSplit(result, program) : program.expression(result);
  return (frame, collected, trail) => {
    const value = evaluate(frame);
    if (value === undefined || (needsValue && value === null)) return undefined;
    if (trail) noteMatch(trail, id, split);
    collected?.push(value);
    return collected ? undefined : value;
  };
}

function compileBranch(branch: Branch, decision: string, program: Program): Attempt {
  const route = program.matcher.route(branch, decision);
  const holds = program.test(route?.guard ?? branch.when);
  const fixed = !route && !branch.needsValue && branch.result?.kind === "literal" ? branch.result.literal : undefined;
  const result = compileResult(branch, decision, program);
  const matches = branch.children ? undefined : route?.matches;
  const onward: Attempt = !matches
    ? result
    : (frame, collected, trail) => {
        let first: unknown;
        matches(frame, !collected, () => {
          first = result(frame, collected, trail);
        });
        return first;
      };
  return (frame, collected, trail) => {
    try {
      if (!holds(frame)) return undefined;
      return fixed === undefined || collected || trail ? onward(frame, collected, trail) : fixed;
    } catch (error) {
      throw blame(error, branch.id, decision);
    }
  };
}

function compileBranches(branches: Branch[], decision: string, program: Program): Attempt {
  const enabled = branches.filter((branch) => branch.enabled);
  const index = indexRules(
    enabled.map(({ when }) => when),
    program,
  );
  if (index) {
    // Most rules of a large table are never reached, so each is compiled when it first is.
    const compiled = new Array<Attempt>(enabled.length);
    const subjects = index.subjects.map((subject) => program.expression(subject));
    return indexed(index.root, subjects, (position, frame, collected, trail) => {
      compiled[position] ??= compileBranch(enabled[position], decision, program);
      return compiled[position](frame, collected, trail);
    });
  }
  const attempts = enabled.map((branch) => compileBranch(branch, decision, program));
  if (attempts.length === 1) return attempts[0];
  return (frame, collected, trail) => {
    let value: unknown;
    for (let index = 0; value === undefined && index < attempts.length; index++) {
      value = attempts[index](frame, collected, trail);
    }
    return value;
  };
}

export function compileDecision(decision: DecisionModel, program: Program): Decide {
  const { name, mode } = decision;
  const [fallback, offset, limit] = [decision.fallback, decision.offset, decision.limit].map(
    (value) => value && program.expression(value),
  );
  const otherwise = fallback as Evaluate;
  if (!decision.enabled) {
    return (frame, trail) => {
      if (trail) trail.reason = "disabled";
      return otherwise(frame);
    };
  }
  const attempt = compileBranches(decision.branches, name, program);
  if (mode === "first") {
    return (frame, trail) => {
      const value = attempt(frame, undefined, trail);
      return value === undefined ? otherwise(frame) : value;
    };
  }
  const arrange = arranger(decision);
  return (frame, trail) => {
    const collected: unknown[] = [];
    attempt(frame, collected, trail);
    if (!collected.length) return otherwise(frame);
    return mode === "sum" ? sumOf(collected) : arrange(collected, offset?.(frame), limit?.(frame));
  };
}
