import type { Action } from "../model/document.js";
import { type ActionModel, holding, literal } from "../model/model.js";
import { quote } from "../values/suggest.js";
import { checkSpan } from "./collections.js";
import type { Binding, Scope } from "./scope.js";
import { checkFields, checkOptional, checkValue } from "./values.js";

/** `names` are those that `update` and `retract` can aim at. In a batch, they are not the ones that values see. */
function checkAction(action: Action, at: string, scope: Scope, names: Binding[]): ActionModel {
  const { checker } = scope;
  const nothing = literal(null);
  if ("halt" in action) return { kind: "halt", value: nothing };
  if ("cancel" in action) return { kind: "cancel", value: checkValue(action.cancel, `${at}/cancel`, scope) };
  if ("emit" in action)
    return { kind: "emit", name: action.emit, value: checkOptional(action, "data", at, scope) ?? nothing };
  if ("assign" in action) {
    checker.writes.push({ verb: "assign", key: action.assign, at: `${at}/assign` });
    return { kind: "assign", name: action.assign, value: holding(checkValue(action.value, `${at}/value`, scope)) };
  }
  if ("insert" in action) {
    const name = action.insert;
    checker.writes.push({ verb: "insert", key: name, at: `${at}/insert` });
    const value = holding(checkValue(action.fact, `${at}/fact`, scope));
    const timer = checkOptional(action, "timer", at, scope);
    if (action.after !== undefined) {
      const wait = checkSpan(action.after, `${at}/after`, checker);
      return { kind: "delay", name, wait, value: { kind: "list", items: [value, timer ?? nothing] } };
    }
    if (timer) checker.report("bad-value", `${at}/timer`, 'A "timer" needs "after".');
    return { kind: "insert", name, value };
  }
  const [kind, name] =
    "update" in action ? (["update", action.update] as const) : (["retract", action.retract] as const);
  const here = `${at}/${kind}`;
  const slot = scope.findBound(name, here, names);
  const { sources = [], onlyFacts = slot < 0 } = names[slot] ?? {};
  if (!onlyFacts) checker.report("read-only", here, `${quote(name)} is not a match on a collection.`);
  else for (const key of sources) checker.writes.push({ verb: "change", key, at: here });
  return { kind, slot, value: "set" in action ? checkFields(action.set, `${at}/set`, scope) : nothing };
}

export function checkActions(
  actions: readonly Action[] = [],
  at: string,
  scope: Scope,
  names = scope.bindings,
): ActionModel[] {
  return actions.map((action, index) => checkAction(action, `${at}/${index}`, scope, names));
}
