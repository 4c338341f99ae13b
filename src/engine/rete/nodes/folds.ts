import type { MatchOrder } from "../../../language/model/aggregates.js";
import { canonical, keyOf } from "../../../language/values/key.js";
import type { CompiledAggregate } from "../../evaluate/aggregates.js";
import { compileAggregate } from "../../evaluate/aggregates.js";
import type { Program } from "../../evaluate/program.js";
import type { GroupPlan } from "../../plan/steps.js";
import { Fact, identityOf } from "../facts.js";
import { bindingsOf, compareMatches } from "../tokens.js";
import type { Fold } from "./subquery.js";

const matchOrder = compareMatches as MatchOrder;

/** One row with no names, if there is a match or if there is none. */
function presence(wanted: boolean): Fold {
  return { row: ({ size }) => (size > 0 === wanted ? [] : null) };
}

/** One row for each distinct match of any branch. An optional match has a row of null where it has no other. */
function union({ fold, branches, width }: GroupPlan): Fold {
  return {
    partition(token, branch) {
      const bound = bindingsOf(token);
      const bindings = branches[branch].slots.map((slot) => bound[slot - width].alias());
      return { key: identityOf(bindings), bindings };
    },
    row({ size, bindings }, whole) {
      if (whole) return fold === "optional" && !size ? [new Fact(null)] : null;
      return size ? bindings : null;
    },
  };
}

/** One row with the result, or one for each group that has a match. */
function aggregation({ aggregator, groups, of, pick }: CompiledAggregate): Fold {
  const fold: Fold = {
    accumulate: () => aggregator(matchOrder),
    of,
    pick,
    row: ({ size, bindings, accumulator }, whole) =>
      accumulator && (whole || size) ? bindings.concat(new Fact(accumulator.result())) : null,
  };
  if (groups.length) {
    fold.partition = (_token, _branch, frame) => {
      const values = groups.map((group) => group(frame));
      const key = values.length > 1 ? canonical(values) : keyOf(values[0]);
      return { key, bindings: values.map((value) => new Fact(value)) };
    };
  }
  return fold;
}

export function foldOf(plan: GroupPlan, program: Program): Fold {
  if (plan.aggregate) return aggregation(compileAggregate(plan.aggregate, program));
  return plan.binds ? union(plan) : presence(plan.fold !== "not");
}
