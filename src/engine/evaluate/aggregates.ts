import { type Aggregator, aggregates, overList } from "../../language/model/aggregates.js";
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

export function compileAggregate(aggregate: NonNullable<GroupPlan["aggregate"]>, program: Program): CompiledAggregate {
  const [of, pick] = [aggregate.of, aggregate.pick].map((value) => value && program.expression(value));
  return {
    aggregator: aggregate.custom
      ? overList((values) => copyResult(program.settings.aggregators[aggregate.fold](values)))
      : aggregates[aggregate.fold],
    groups: aggregate.groups.map((value) => program.expression(value)),
    of: of ?? (() => true),
    pick,
  };
}
