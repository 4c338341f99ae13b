import { operatorOf } from "../../engine/evaluate/tests.js";
import { BOOLEAN } from "../../language/model/functions/parameters.js";
import { truthy } from "../../language/model/logic.js";
import type { Comparison, Expression, Test } from "../../language/model/model.js";
import { fixedValue, operandOf } from "../../language/model/operands.js";
import { lowerCase } from "../../language/model/operators.js";
import { partsOf } from "../../language/model/reads.js";
import { inRollout, isRolloutKey } from "../../language/model/rollouts.js";
import { held } from "../../language/values/intake.js";
import { traitsOf } from "../describe/operators.js";
import { decisionsReadBy } from "../describe/walk.js";
import { fitted } from "./calls.js";
import { expectedLeft, expectedRight, noteOn, sampleOfFormula } from "./notes.js";
import { applyTo, bare, mayBeMissing, Open, undecided, type Verdict, verdictOf, waitsFor } from "./open.js";
import type { Sample } from "./probe.js";
import type { Values } from "./values.js";

/** Answers the tests that have no other tests in them. */
export class Leaves {
  constructor(readonly values: Values) {}

  verdict(test: Test, slots: readonly unknown[]): Verdict {
    const { values } = this;
    values.read = [];
    values.calculations = [];
    if (test.kind === "formula") return verdictOf(fitted(values.calculate(test.term, slots), BOOLEAN, values.answers));
    if (test.kind === "logic") {
      const result = values.value(test.logic, slots);
      return result instanceof Open ? undecided(result.needs) : truthy(result);
    }
    return verdictOf(test.kind === "rollout" ? this.#rollout(test, slots) : this.#compare(test as Comparison, slots));
  }

  #rollout({ by, percent, salt, scheme }: Test & { kind: "rollout" }, slots: readonly unknown[]): unknown {
    const [key, share] = [by, percent].map((side) => bare(this.values.value(side, slots)));
    if (
      !(key instanceof Open || isRolloutKey(key)) ||
      !(share instanceof Open || (typeof share === "number" && share > 0))
    )
      return false;
    return applyTo([key, share], ([given, size]) => inRollout(given, salt, size, scheme), [false, true]);
  }

  #compare(comparison: Comparison, slots: readonly unknown[]): unknown {
    const { values } = this;
    const { answers, program } = values;
    const { op, right, custom, ignoreCase, epoch } = comparison;
    const operator = operatorOf(comparison, program);
    let left = values.value(comparison.left, slots);
    if (left === null) return !!operator.ifMissing;
    if (!custom && !right)
      return left instanceof Open && mayBeMissing(left) ? undecided(left.needs) : !operator.ifMissing;
    let other = right && values.under(waitsFor(left), () => values.value(right, slots));
    if (other === null) return false;

    const fixed = fixedValue(right, program.model);
    const holds = ([value, given]: unknown[]): boolean => {
      const operand =
        fixed === undefined || custom
          ? operandOf(operator, given, comparison)
          : program.prepare(operator, fixed, comparison);
      const cased = ignoreCase && operator.textual ? lowerCase(value) : value;
      return value !== null && operand !== undefined && operator.holds(cased, operand, epoch, answers.context.now);
    };
    if (custom) return values.custom([left, other], holds);
    if (!answers.partial) return holds([left, other]);

    const expected = left instanceof Open ? undefined : expectedLeft(comparison, bare(left));
    if (expected) left = answers.refuse(left, expected);
    if (answers.placesOf(other).length && operandOf(operator, bare(other), comparison) === undefined) {
      other = answers.refuse(other, expectedRight(op));
    }
    const extent = answers.holdsObject(left) && answers.holdsObject(other) ? "whole" : "present";
    const sides = [left, other].map((side) => answers.settle(side, extent));
    const { orders, equates } = traitsOf(op);
    return applyTo(sides, holds, [false, true], !!(orders || equates));
  }

  /** The values behind the answer that `verdict` has just given, where nothing is open. */
  sample(test: Test, slots: readonly unknown[], holds: boolean): Sample {
    const { values } = this;
    const { read, calculations } = values;
    const lacking = !holds && read.some(([, value]) => held(value) === null);
    if (test.kind === "logic") return { actual: Object.fromEntries(read), note: lacking ? "missing" : undefined };
    if (test.kind === "formula") return sampleOfFormula(calculations[0]);
    values.calculations = [];
    if (test.kind === "rollout") {
      const actual = values.value(test.by, slots);
      const fits = typeof actual === "string" || typeof actual === "number";
      return {
        actual,
        note: actual === null || actual === "" ? "missing" : fits ? undefined : "type-mismatch",
        calculations,
      };
    }
    if (test.kind !== "compare") return {};
    const actual = values.value(test.left, slots);
    // With no left side, the engine never works out the right, so user code there must not run.
    const { right } = test;
    const barred = actual === null && right && !this.isPure(right);
    const expected = right && !barred ? values.value(right, slots) : undefined;
    return { actual, expected, note: noteOn(test, actual, expected, holds), calculations: values.calculations };
  }

  /** It calls no user code, by itself or through the decisions that it reads. */
  isPure(part: Test | Expression): boolean {
    const { program } = this.values;
    const parts = new Set<unknown>([part]);
    for (const each of parts) {
      const { custom, dynamic } = program.reads(each);
      const { operators, functions, aggregators } = program.settings;
      if (custom || (dynamic && Object.keys({ ...operators, ...functions, ...aggregators }).length)) return false;
      for (const decision of decisionsReadBy(each, program)) for (const inner of partsOf(decision)) parts.add(inner);
    }
    return true;
  }
}
