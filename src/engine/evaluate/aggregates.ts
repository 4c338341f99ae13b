import { type Aggregator, aggregates, overList } from "../../language/model/aggregates.js";
import type { UserCode } from "../../language/model/settings.js";
import { copyResult } from "../../language/values/json.js";
import type { GroupPlan } from "../plan/steps.js";
import type { Evaluate } from "./frame.js";
import type { Program } from "./program.js";

export interface CompiledAggregate {
  aggregator: Aggregator;
  groups: Evaluate[];
  of: Evaluate;
  pick?: Evaluate;
}

export const customAggregator = (fold: UserCode): Aggregator => overList((values) => copyResult(fold(values)));

export function compileAggregate(aggregate: NonNullable<GroupPlan["aggregate"]>, program: Program): CompiledAggregate {
  const [of, pick] = [aggregate.of, aggregate.pick].map((value) => value && program.expression(value));
  return {
    aggregator: aggregate.custom
      ? customAggregator(program.settings.aggregators[aggregate.fold])
      : aggregates[aggregate.fold],
    groups: aggregate.groups.map((value) => program.expression(value)),
    of: of ?? (() => true),
    pick,
  };
}
