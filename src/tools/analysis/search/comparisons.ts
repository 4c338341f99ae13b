import type { Comparison } from "../../../language/model/model.js";
import { operandOf } from "../../../language/model/operands.js";
import { operators } from "../../../language/model/operators.js";
import { equal } from "../../../language/values/order.js";
import { parseTime } from "../../../language/values/time.js";
import { testOfLeft, traitsOf } from "../../describe/operators.js";
import type { Demand, Draft } from "./draft.js";
import { type Scope, type Term, termOf } from "./terms.js";
import { valuesFor } from "./values.js";

/** Settles a term for good, since something else is about to be chosen to fit it. */
function settle(draft: Draft, term: Term, fresh: unknown): unknown {
  if (term && "value" in term) return term.value;
  if (!term || !("place" in term)) return undefined;
  const value = draft.valueAt(term.place) ?? fresh;
  return draft.demand(term.place, { accepts: (other) => equal(other, value), offers: [value] }) ? value : null;
}

function freshFor(op: string, draft: Draft, clock: string): unknown {
  const { left, equates } = traitsOf(op);
  if (left === "number") return [100, 10, 1000, 100_000][draft.choose(4)];
  if (left === "time") return clock;
  const id = `id-${draft.serial()}`;
  return equates === "members" ? [id] : id;
}

/** What the left side must be for a comparison to give `wanted`. Undefined if the search cannot tell. */
export function demandOf(
  test: Comparison,
  wanted: boolean,
  scope: Scope,
  draft: Draft,
  start: number,
): Demand | undefined {
  const { op, ignoreCase, epoch, zone } = test;
  if (test.custom) return undefined;
  const operator = operators[op];
  const clock = new Date(start).toISOString();
  const now = (operator.timely && parseTime(settle(draft, { place: ["now"] }, clock), "ms")) || start;
  const rightTerm = termOf(test.right, scope);
  const onClock = rightTerm && "place" in rightTerm && rightTerm.place[0] === "now";
  const fresh = onClock ? (traitsOf(op).left === "number" ? start : clock) : freshFor(op, draft, clock);
  const right = test.right ? settle(draft, rightTerm, fresh) : true;
  if (right === undefined) return undefined;
  const holds = testOfLeft(test, operandOf(operator, right, { ignoreCase, epoch, zone, fixed: true }), now);
  // The clock is never missing.
  const needed = test.left.root === "$now" || test.left.root === "$nowMs";
  return {
    accepts: (left) => holds(left) === wanted && !(needed && left === null),
    offers: valuesFor(op, right, now, epoch),
  };
}
