import type { Action, Rule } from "../language/document.js";
import { type ActionModel, literal, type RuleModel } from "../language/model.js";
import { quote } from "../values/suggest.js";
import type { Checker } from "./checker.js";
import { checkCondition } from "./conditions.js";
import { claimId } from "./decisions.js";
import { under } from "./detach.js";
import { Scope } from "./scope.js";
import { checkFields, checkOptional, checkValue } from "./values.js";

/** A top-level key that a rule changes. Whether it may is known only once all the rules have been seen. */
interface Write {
  verb: "derive" | "insert" | "change" | "assign";
  key: string;
  at: string;
}

function checkAction(action: Action, at: string, scope: Scope, writes: Write[]): ActionModel {
  const nothing = literal(null);
  if ("halt" in action) return { kind: "halt", value: nothing };
  if ("emit" in action)
    return { kind: "emit", name: action.emit, value: checkOptional(action, "data", at, scope) ?? nothing };
  if ("insert" in action) {
    writes.push({ verb: "insert", key: action.insert, at: `${at}/insert` });
    return { kind: "insert", name: action.insert, value: checkValue(action.fact, `${at}/fact`, scope) };
  }
  if ("assign" in action) {
    writes.push({ verb: "assign", key: action.assign, at: `${at}/assign` });
    return { kind: "assign", name: action.assign, value: checkValue(action.value, `${at}/value`, scope) };
  }
  const [kind, name] =
    "update" in action ? (["update", action.update] as const) : (["retract", action.retract] as const);
  const here = `${at}/${kind}`;
  const slot = scope.slotOf(name) ?? -1;
  const collections = scope.bindings[slot]?.collections;
  if (slot < 0) scope.checker.unknown("unbound-name", here, "bound name", name, () => scope.names);
  else if (!collections) scope.checker.report("read-only", here, `${quote(name)} is not a match on a collection.`);
  for (const key of collections ?? []) writes.push({ verb: "change", key, at: here });
  return { kind, slot, value: "set" in action ? checkFields(action.set, `${at}/set`, scope) : nothing };
}

function checkRule(rule: Rule, at: string, checker: Checker, writes: Write[]): RuleModel {
  const scope = new Scope(checker, "rule", rule.id, at);
  const start = writes.length;
  const acting = "then" in rule ? rule : undefined;
  return scope.rule(() => ({
    id: rule.id,
    at,
    enabled: rule.enabled !== false,
    when: checkCondition(rule.when, `${at}/when`, scope),
    names: scope.names,
    derives: Object.entries("derive" in rule ? rule.derive : {}).map(([collection, value]) => {
      const here = under(`${at}/derive`, collection);
      writes.push({ verb: "derive", key: collection, at: here });
      return { collection, value: checkValue(value, here, scope) };
    }),
    actions: acting?.then.map((action, index) => checkAction(action, `${at}/then/${index}`, scope, writes)),
    priority: acting?.priority ?? 0,
    newest: acting?.order === "newest",
    noLoop: !!acting?.noLoop,
    writes: writes.slice(start).map(({ key }) => key),
  }));
}

/** Checks the top-level rules. They come last, because what they may write depends on all the collections. */
export function checkRules(checker: Checker): void {
  const { model, document } = checker;
  const { collections } = model;
  const writes: Write[] = [];
  const ids = new Set<string>();
  for (const [index, rule] of (document.rules ?? []).entries()) {
    claimId(rule.id, ids, `/rules/${index}`, checker);
    model.rules.push(checkRule(rule, `/rules/${index}`, checker, writes));
  }
  model.assigned = [...new Set(writes.flatMap(({ verb, key }) => (verb === "assign" ? key : [])))];
  for (const { verb, key } of writes) {
    if (verb !== "assign") checker.noteCollection(key);
    if (verb === "derive") collections[key].derived = true;
  }
  for (const { verb, key, at } of writes) {
    const collection = collections[key];
    const refuse = (reason: string, help?: string): void =>
      checker.report("read-only", at, `${quote(key)} ${reason}.`, help);
    if (key[0] === "$") refuse("is reserved");
    else if (verb === "assign" && collection) refuse("is a collection, so it cannot be assigned", 'Use "insert".');
    else if (verb === "change" && collection.derived) refuse("is derived, so its facts cannot be changed");
    else if (verb === "insert" && collection.derived && !collection.open) {
      refuse("is derived, so facts cannot be stated in it", 'Mark it "open" in "collections".');
    }
  }
}
