import { aggregates } from "../model/aggregates.js";
import type {
  AggregateCondition,
  Condition,
  EveryCondition,
  Formula,
  MatchCondition,
  RolloutCondition,
  UnionCondition,
} from "../model/document.js";
import {
  type Aggregate,
  type Comparison,
  type Form,
  holding,
  type Path,
  type Pattern,
  type Sequence,
  type Test,
  type Union,
} from "../model/model.js";
import { canonical } from "../values/key.js";
import { parsePath } from "../values/path.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import { paramsOf } from "./calls.js";
import { checkComparison, checkOperand } from "./comparisons.js";
import { checkTerm } from "./formulas.js";
import { checkLogic } from "./logic.js";
import { testOfTerm } from "./lower-formula.js";
import { checkOtherwise } from "./otherwise.js";
import { checkMemberSteps, checkPath } from "./paths.js";
import type { Binding, Scope } from "./scope.js";
import { checkFields, checkOptional, checkResult, checkValue } from "./values.js";

function isList(condition: Condition): condition is readonly Condition[] {
  return Array.isArray(condition);
}

function checkAll(parts: readonly Condition[], at: string, scope: Scope): Form {
  return { kind: "all", parts: parts.map((part, index) => checkCondition(part, under(at, index), scope)) };
}

function checkEnclosed(condition: Condition, at: string, scope: Scope): Test {
  return scope.inside(() => checkCondition(condition, at, scope));
}

function checkSource(text: string, as: string | undefined, at: string, scope: Scope): string | Path {
  const [name, ...rest] = parsePath(text) ?? [];
  const isPath = !name || rest.length || name[0] === "$" || scope.slotOf(name) !== undefined;
  if (isPath || paramsOf(name, scope.checker)) return checkPath(text, at, scope);
  // A member may take the name of its collection.
  if (name !== as) scope.noteRead(name, at);
  scope.checker.noteCollection(name);
  return name;
}

/** Compares the member that is about to be bound with an earlier name. */
function checkSequence(op: Sequence["op"], member: Binding, name: string, at: string, scope: Scope): Test[] {
  const { bindings, checker } = scope;
  const slot = scope.findBound(name, at);
  const { onlyFacts, array, sources = [] } = bindings[slot] ?? member;
  if (member.array ? member.array !== array : !onlyFacts)
    checker.report(
      "bad-value",
      at,
      `${quote(name)} is not a match on ${member.array ? "the same array" : "a collection"}.`,
    );
  const own = member.sources?.[0];
  if (op === "after" && own && sources.some((source) => source !== own))
    checker.model.sequenced = [...(checker.model.sequenced ?? []), ...sources, own];
  // Facts of two collections differ, even if both are derived and equal.
  if (op === "otherThan" && own && !sources.includes(own)) return [];
  const fact = (root: number, text: string): Path => ({ kind: "path", root, steps: [], text, at, isFact: true });
  return [{ kind: "sequence", op, left: fact(bindings.length, member.name), right: fact(slot, name), at }];
}

/** Checks a pattern and binds its member. */
function checkPattern(condition: MatchCondition | EveryCondition, at: string, scope: Scope): Pattern {
  const { as } = condition;
  const [key, text] = "match" in condition ? ["match", condition.match] : ["every", condition.every];
  const source = checkSource(text, as, under(at, key), scope);
  const slot = scope.bindings.length;
  const where = Object.entries(condition.with ?? {}).map(([field, value]): Test => {
    const here = under(`${at}/with`, field);
    const steps = checkMemberSteps(field, here, scope.checker);
    const rest = !steps.length ? "" : field[0] === "[" ? field : `.${field}`;
    const left: Path = { kind: "path", root: slot, steps, text: (as ?? text) + rest, at: here };
    const equality: Comparison = {
      kind: "compare",
      op: "eq",
      left,
      right: checkValue(value, here, scope),
      custom: false,
    };
    checkOperand(equality, here, scope.checker);
    return { ...equality, at: here };
  });
  const member: Binding =
    typeof source === "string"
      ? { name: as ?? "", sources: [source], onlyFacts: true }
      : { name: as ?? "", array: canonical([source.root, source.steps]) };
  for (const op of ["otherThan", "after"] as const) {
    for (const name of [(condition as MatchCondition)[op] ?? []].flat())
      where.push(...checkSequence(op, member, name, `${at}/${op}`, scope));
  }
  scope.bind(member, `${at}/as`);
  if (condition.where !== undefined) where.push(checkEnclosed(condition.where, `${at}/where`, scope));
  return { source, slot, as, where };
}

function checkAggregate(condition: AggregateCondition, at: string, scope: Scope): Aggregate {
  const { checker } = scope;
  const { aggregate: fold, groupBy = {} } = condition;
  const custom = fold in checker.settings.aggregators;
  const width = scope.bindings.length;
  const parts = scope.inside(() => {
    const over = checkCondition(condition.over, `${at}/over`, scope);
    if (scope.bindings.length === width) {
      const help = 'Name its pattern with "as".';
      checker.report("unbound-name", `${at}/over`, '"over" binds no name, so it has one match at most.', help);
    }
    const of = checkOptional(condition, "of", at, scope);
    return {
      over,
      of: custom || (fold !== "sum" && fold !== "avg") ? holding(of) : of,
      pick: holding(checkOptional(condition, "pick", at, scope)),
      groups: Object.keys(groupBy).map((name) => checkValue(groupBy[name], under(`${at}/groupBy`, name), scope)),
    };
  });
  if (!custom && !Object.hasOwn(aggregates, fold)) {
    const known = (): string[] => Object.keys({ ...aggregates, ...checker.settings.aggregators });
    checker.unknown("unknown-operator", `${at}/aggregate`, "aggregate", fold, known);
  } else if (!parts.of && (custom || fold !== "count")) {
    checker.report("bad-value", at, `"${fold}" needs "of", the value to take from each match.`);
  } else if (parts.pick && (custom || (fold !== "min" && fold !== "max"))) {
    checker.report("bad-value", `${at}/pick`, '"pick" goes only with "min" and "max".');
  }
  for (const name of Object.keys(groupBy)) scope.bind({ name }, under(`${at}/groupBy`, name));
  scope.bind({ name: condition.as }, `${at}/as`);
  return { kind: "aggregate", fold, custom, ...parts, names: scope.names.slice(width) };
}

function checkUnion(condition: UnionCondition, at: string, scope: Scope): Union {
  const width = scope.bindings.length;
  const checked = condition.union.map((branch, index) =>
    scope.inside(() => {
      const body = checkCondition(branch, under(`${at}/union`, index), scope);
      const bound = scope.bindings.slice(width).map((binding, offset) => ({ ...binding, slot: width + offset }));
      return { body, bound: new Map(bound.map((binding) => [binding.name, binding])) };
    }),
  );
  const kept = [...(checked[0]?.bound.keys() ?? [])].filter(
    (name) => scope.slotOf(name) === undefined && checked.every(({ bound }) => bound.has(name)),
  );
  for (const name of kept) {
    const all = checked.flatMap(({ bound }) => bound.get(name) ?? []);
    const sources = all.flatMap((binding) => binding.sources ?? []);
    scope.bind({ name, sources, onlyFacts: all.every(({ onlyFacts }) => onlyFacts) }, at);
  }
  const branches = checked.map(({ body, bound }) => ({
    body,
    slots: kept.flatMap((name) => bound.get(name)?.slot ?? []),
  }));
  return { kind: "union", branches, names: kept };
}

function checkFormulaTest(written: Formula, at: string, testAt: string, scope: Scope): Form {
  return testOfTerm(checkTerm(written, at, scope, { isTest: true }), testAt, scope.checker);
}

function checkRollout(condition: RolloutCondition, at: string, scope: Scope): Form {
  const { scheme, salt = scope.owner.name + (scheme ? "" : ":rollout:") } = condition;
  const percent = checkValue(condition.rollout, `${at}/rollout`, scope);
  if (percent.kind === "literal" && percent.literal !== null && typeof percent.literal !== "number") {
    const help = 'Write 25 for 25%, or work it out with {"$formula": …}.';
    scope.checker.report("bad-value", `${at}/rollout`, '"rollout" needs a number from 0 to 100.', help);
  }
  return { kind: "rollout", by: checkPath(condition.by, `${at}/by`, scope), salt, scheme, percent };
}

function checkForm(condition: Condition, at: string, scope: Scope): Form {
  if (typeof condition === "boolean") return { kind: "constant", holds: condition };
  if (typeof condition === "string") return checkFormulaTest(condition, at, at, scope);
  if (isList(condition)) return checkAll(condition, at, scope);
  if ("fact" in condition) return checkComparison(condition, at, scope);
  if ("logic" in condition) return { kind: "logic", logic: checkLogic(condition.logic, `${at}/logic`, scope) };
  if ("all" in condition) return checkAll(condition.all, `${at}/all`, scope);
  if ("any" in condition) {
    const parts = condition.any.map((part, index) => checkEnclosed(part, under(`${at}/any`, index), scope));
    return { kind: "any", parts };
  }
  if ("not" in condition) return { kind: "not", body: checkEnclosed(condition.not, `${at}/not`, scope) };
  if ("exists" in condition) return { kind: "exists", body: checkEnclosed(condition.exists, `${at}/exists`, scope) };
  if ("ref" in condition) {
    const name = condition.ref;
    if (scope.checker.expectDefined("conditions", name, `${at}/ref`)) {
      scope.owner.uses.push({ target: under("/conditions", name), at });
    }
    return { kind: "ref", name, params: checkFields(condition.params ?? {}, `${at}/params`, scope) };
  }
  if ("rollout" in condition) return checkRollout(condition, at, scope);
  if ("let" in condition) {
    const value = holding(checkResult(condition, at, scope));
    return { kind: "let", slot: scope.bind({ name: condition.let }, `${at}/let`), as: condition.let, value };
  }
  if ("formula" in condition) return checkFormulaTest(condition.formula, `${at}/formula`, at, scope);
  if ("match" in condition) {
    const check = (): Form => ({
      kind: "match",
      optional: !!condition.optional,
      ...checkPattern(condition, at, scope),
    });
    return condition.as === undefined ? { kind: "exists", body: { ...scope.inside(check), at } } : check();
  }
  if ("every" in condition) {
    return scope.inside(() => ({
      kind: "every",
      ...checkPattern(condition, at, scope),
      must: checkCondition(condition.must, `${at}/must`, scope),
    }));
  }
  return "union" in condition ? checkUnion(condition, at, scope) : checkAggregate(condition, at, scope);
}

/** Checks a condition, and leaves the names that it binds in the scope. */
export function checkCondition(condition: Condition, at: string, scope: Scope): Test {
  const { label, otherwise: text } = condition as { label?: string; otherwise?: string };
  // It sees the names from before the condition, since one that fails binds none.
  const otherwise = text === undefined ? text : checkOtherwise(text, `${at}/otherwise`, scope);
  return Object.assign(checkForm(condition, at, scope), { at, label }, otherwise && { otherwise });
}
