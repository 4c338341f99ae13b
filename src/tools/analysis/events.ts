import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import { needsSession } from "../../engine/plan/needs.js";
import { createRuleset } from "../../engine/ruleset.js";
import { inAgendaOrder } from "../../engine/session/rule-base.js";
import { type Branch, type DecisionModel, literal, table } from "../../language/model/model.js";

/** The only decision of such a ruleset. */
export const EVENTS = "$events";

/**
 * Rules that have no patterns and only emit each fire once if they hold, by priority. Their events are then just a
 * `collect` decision, which can be proved. Undefined for any other rules.
 */
export function withEventsAsDecision(rules: Ruleset): Ruleset | undefined {
  const { model, reads, settings, backend } = internalsOf(rules).program;
  const enabled = inAgendaOrder(model.rules);
  const onlyEmits = enabled.every(
    (rule) =>
      rule.actions?.every(({ kind }) => kind === "emit") && !rule.batch && !rule.machine && !reads(rule).patterns,
  );
  const rest = { ...model, rules: [] };
  if (!onlyEmits || needsSession(rest) || Object.keys(model.collections).length) return undefined;
  const branches = enabled.flatMap(({ id, at, when, actions = [] }) =>
    actions.map((action): Branch => {
      const items = [literal(id), literal("name" in action ? action.name : null), action.value];
      return { id, at, enabled: true, when, result: { kind: "list", items } };
    }),
  );
  const events: DecisionModel = {
    name: EVENTS,
    at: "",
    mode: "collect",
    enabled: true,
    branches,
    fallback: literal([]),
  };
  return createRuleset({ ...rest, strata: [], decisions: table({ [EVENTS]: events }) }, settings, backend);
}
