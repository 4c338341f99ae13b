import { arranger, sumOf } from "../../engine/evaluate/results.js";
import { NUMBER } from "../../language/model/functions/parameters.js";
import type { Branch, DecisionModel, Expression, SplitModel } from "../../language/model/model.js";
import { isRolloutKey, variantOf } from "../../language/model/rollouts.js";
import { equal } from "../../language/values/order.js";
import type { Answers } from "./answers.js";
import { unlessMissing } from "./calculator.js";
import { fitted } from "./calls.js";
import { rowRejecter } from "./cells.js";
import { bare, mayBeMissing, Open, waitsFor } from "./open.js";
import { type Doubts, doubting, type Row, START, slotsOf } from "./rows.js";
import type { Values } from "./values.js";
import type { Walker } from "./walker.js";

/** What one match of a decision's rule gives. */
interface Outcome {
  value: unknown;
  doubts: Doubts;
}

/** Up to this many matches that are in doubt are tried in every combination. */
const MAX_DOUBTS_COMBINED = 5;

function splitOutcome(
  { by, salt, scheme, weights, values: variants }: SplitModel,
  slots: unknown[],
  values: Values,
): Outcome | undefined {
  const key = bare(values.value(by, slots));
  if (!(key instanceof Open)) {
    return isRolloutKey(key)
      ? { value: values.value(variants[variantOf(key, salt, weights, scheme)], slots), doubts: {} }
      : undefined;
  }
  const possible = values.under(key.needs, () =>
    variants.filter((_, index) => weights[index]).map((each) => values.value(each, slots)),
  );
  return { value: values.answers.either(key.needs, possible), doubts: { absent: key.needs } };
}

function outcomeOf({ result, needsValue }: Branch, row: Row, values: Values): Outcome[] {
  const slots = slotsOf(row);
  let outcome = values.under(row.guard, () =>
    result?.kind === "split"
      ? splitOutcome(result, slots, values)
      : { value: values.value(result as Expression, slots), doubts: {} },
  );
  const value = outcome?.value;
  if (needsValue && mayBeMissing(value)) {
    outcome = value instanceof Open ? { value: unlessMissing(value), doubts: { absent: value.needs } } : undefined;
  }
  return outcome ? [{ value: outcome.value, doubts: doubting(row, outcome.doubts).doubts as Doubts }] : [];
}

/** In order. For a decision that takes the first, they end where one is sure to have come about. */
export function outcomesOf(
  { branches, mode, table }: DecisionModel,
  walker: Walker,
): { outcomes: Outcome[]; ends: boolean; winners: Set<Branch> } {
  const outcomes: Outcome[] = [];
  /** The rules that are sure to give a value. */
  const winners = new Set<Branch>();
  const guarded = (row: Row): Row =>
    mode === "first" && outcomes.length ? { ...row, guard: row.guard ?? outcomes[0].doubts.absent } : row;

  const rejects = table && rowRejecter(walker);

  function visit(siblings: Branch[], start: Row[]): boolean {
    return siblings.some((branch) => {
      if (rejects?.(branch)) return false;
      const rows = branch.enabled ? walker.matches(branch.when, start.map(guarded)) : [];
      if (branch.children) return rows.length > 0 && visit(branch.children, rows);
      const unordered = rows.length > 1 && rows.some(({ doubts }) => doubts?.unordered);
      let isSure = false;
      for (const row of rows) {
        const found = outcomeOf(branch, guarded(row), walker.values);
        outcomes.push(
          ...found.map((each) => (unordered ? each : { ...each, doubts: { ...each.doubts, unordered: undefined } })),
        );
        if (found.some(({ doubts }) => !doubts.absent)) winners.add(branch);
        isSure = mode === "first" && winners.has(branch);
        if (isSure && !unordered) break;
      }
      return isSure;
    });
  }

  return { ends: visit(branches, [START]), outcomes, winners };
}

/** Works backwards, so that the rules which could only give what would come anyway need nothing. */
function firstOf(outcomes: Outcome[], answers: Answers): unknown {
  const last = outcomes[outcomes.length - 1].value;
  const isLast = ({ value }: Outcome): boolean =>
    answers.isClosed(last) && answers.isClosed(value) && equal(answers.settle(value), answers.settle(last));
  const rivals = outcomes.slice(
    0,
    outcomes.findLastIndex((outcome, index) => index < outcomes.length - 1 && !isLast(outcome)) + 1,
  );
  if (!rivals.length) return last;
  const needs = [...rivals.map(({ doubts }) => doubts.absent), ...outcomes.map(({ doubts }) => doubts.unordered)];
  // Where the order is open, any of them may come first, and whether the later ones are there matters too.
  const later = outcomes.some(({ doubts }) => doubts.unordered)
    ? outcomes.map(({ doubts }) => doubts.absent)
    : undefined;
  return answers.either([needs, later], [...rivals.map(({ value }) => value), last]);
}

function combined(decision: DecisionModel, outcomes: Outcome[], fallback: () => unknown, values: Values): unknown {
  const { answers } = values;
  const { mode, distinct, orderBy } = decision;
  if (!outcomes.length) return fallback();
  const looks = mode === "sum" || distinct || orderBy?.length;
  const members = outcomes.map(({ value }) =>
    looks ? answers.settle(mode === "sum" ? fitted(value, NUMBER, answers) : value, "copied") : value,
  );
  const doubt = outcomes.map(({ doubts }) => doubts.absent);
  const guard = doubt.every(Boolean) ? doubt : undefined;
  const counts = [decision.offset, decision.limit].map((count) =>
    count ? bare(values.under(guard, () => values.value(count, []))) : null,
  );
  const finish = (list: unknown[]): unknown =>
    !list.length
      ? values.under(doubt, fallback)
      : mode === "sum"
        ? sumOf(list)
        : arranger(decision)(list, counts[0], counts[1]);

  const unsettled = [
    ...outcomes.flatMap(({ doubts }) => [
      doubts.repeated,
      mode === "sum" ? undefined : doubts.unordered,
      doubts.many ? doubts.absent : undefined,
    ]),
    ...[...(looks ? members : []), ...counts].map(waitsFor),
  ];
  const doubtful = outcomes.flatMap((_, index) => (doubt[index] ? [index] : []));
  if (unsettled.some(Boolean) || doubtful.length > MAX_DOUBTS_COMBINED) {
    const contents = answers.settle(members, "present");
    return new Open([doubt, unsettled, waitsFor(contents)]);
  }
  if (!doubtful.length) return finish(members);
  const results = Array.from({ length: 2 ** doubtful.length }, (_, leftOut) =>
    finish(members.filter((_, index) => !doubt[index] || !(leftOut & (1 << doubtful.indexOf(index))))),
  );
  return answers.either(doubt, results);
}

/** The value of a decision, as far as the input settles it. */
export function valueOfDecision(decision: DecisionModel, walker: Walker): unknown {
  const { values } = walker;
  const fallback = (): unknown => values.value(decision.fallback, []);
  if (!decision.enabled) return fallback();
  const { outcomes, ends } = outcomesOf(decision, walker);
  if (decision.mode !== "first") return combined(decision, outcomes, fallback, values);
  if (!ends) outcomes.push({ value: values.under(outcomes[0]?.doubts.absent, fallback), doubts: {} });
  return firstOf(outcomes, values.answers);
}
