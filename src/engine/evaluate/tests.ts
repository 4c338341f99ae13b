import { truthy } from "../../language/model/logic.js";
import type { Comparison, Test } from "../../language/model/model.js";
import { fixedValue, operandOf } from "../../language/model/operands.js";
import { lowerCase, type Operator, operators } from "../../language/model/operators.js";
import { inRollout } from "../../language/model/rollouts.js";
import { isArray } from "../../language/values/json.js";
import { clockOf, type Evaluate, type Holds, memoOf } from "./frame.js";
import { type MemoKey, recall } from "./memo.js";
import type { Program } from "./program.js";

export function operatorOf({ op, custom }: Comparison, program: Program): Operator {
  if (!custom) return operators[op];
  const holds = program.settings.operators[op];
  return { operand: (value) => [value], holds: (left, [right]: unknown[]) => !!holds(left, right), textual: true };
}

/** Below this length, preparing a list again costs less than remembering it. */
const LONG_LIST = 32;

/** Prepares a computed `value`. Many facts may be tested against one long list, so a call keeps the last. */
function compileOperand(comparison: Comparison, operator: Operator, evaluate: Evaluate): Evaluate {
  const key: MemoKey<{ list?: unknown; operand?: unknown }> = {};
  return (frame) => {
    const value = evaluate(frame);
    if (!isArray(value) || value.length < LONG_LIST) return operandOf(operator, value, comparison);
    const last = recall(memoOf(frame), key, () => ({}));
    if (last.list !== value) last.operand = operandOf(operator, value, comparison);
    last.list = value;
    return last.operand;
  };
}

function compileComparison(comparison: Comparison, program: Program): Holds {
  const { right, ignoreCase, epoch } = comparison;
  const operator = operatorOf(comparison, program);
  const { holds, timely, ifMissing = false } = operator;
  const path = comparison.left;
  // A collection exists if its length does, and a session knows that without listing it.
  const testsPresence = operator === operators.exists || operator === operators.missing;
  const counted = testsPresence && !path.steps.length && path.root in program.model.collections;
  const read = program.expression(counted ? { ...path, steps: ["length"] } : path);
  const left: Evaluate = ignoreCase && operator.textual ? (frame) => lowerCase(read(frame)) : read;

  const fixed = fixedValue(right, program.model);
  const computed =
    right && fixed === undefined ? compileOperand(comparison, operator, program.expression(right)) : undefined;
  const prepared = right ? !computed && program.prepare(operator, fixed, comparison) : operator.operand(undefined, {});
  if (!computed && !timely && prepared !== undefined) {
    return (frame) => {
      const value = left(frame);
      return value === null ? ifMissing : holds(value, prepared, epoch, 0);
    };
  }
  return (frame) => {
    const value = left(frame);
    if (value === null) return ifMissing;
    const operand = computed ? computed(frame) : prepared;
    return operand !== undefined && holds(value, operand, epoch, timely ? clockOf(frame) : 0);
  };
}

/** Compiles a test that has no other tests in it. */
export function compileLeaf(test: Test, program: Program): Holds {
  switch (test.kind) {
    case "logic": {
      const logic = program.expression(test.logic);
      return (frame) => truthy(logic(frame));
    }
    case "formula": {
      const term = program.term(test.term);
      return (frame) => term(frame) === true;
    }
    case "ref": {
      const holds = program.condition(test.name);
      const params = program.expression(test.params);
      return (frame) => holds(frame, params(frame));
    }
    case "rollout": {
      const { salt, scheme } = test;
      const key = program.expression(test.by);
      const percent = program.expression(test.percent);
      return (frame) => inRollout(key(frame), salt, percent(frame), scheme);
    }
    case "let": {
      const { slot } = test;
      const value = program.expression(test.value);
      return (frame) => {
        frame.slots[slot] = value(frame);
        return true;
      };
    }
    default:
      return compileComparison(test as Comparison, program);
  }
}
