// GrowthBook's conditions, which resemble MongoDB's queries.

import type { Condition } from "../../../language/model/document.js";
import { isArray, isPrimitive, type Json } from "../../../language/values/json.js";
import { quote } from "../../../language/values/suggest.js";
import { pathOf } from "../../../tools/describe/text.js";
import { allOf, anyOf, not, onAny } from "../flags/combine.js";
import type { Part } from "../flags/part.js";
import { isRecord } from "../json.js";
import {
  among,
  equalsLoosely,
  equalsStrictly,
  matching,
  ordering,
  spellingsOf,
  versionOrdering,
} from "./comparisons.js";
import type { Scope } from "./scope.js";
import { Subject } from "./subject.js";

/** Finds what a dotted path of a condition names. */
export type Lookup = (steps: string[], where: Part) => Subject;

type Operator = (subject: Subject, expected: Part, scope: Scope) => Condition;

const MAX_NESTED_GROUPS = 64;
const TYPES: readonly unknown[] = ["string", "number", "boolean", "array", "object"];

export const attribute: Lookup = (steps, where) =>
  /^(\$|$)/.test(steps[0])
    ? where.refuse(`The attribute ${quote(steps[0])} cannot be read.`, "Rename it.")
    : new Subject(steps);

function isOperators({ json }: Part): boolean {
  const keys = isRecord(json) ? Object.keys(json) : [];
  return keys.length > 0 && keys.every((key) => key.startsWith("$"));
}

/** `match` on a key of the input would make it a collection, which must be a list. So the list is bound first. */
function someMember(subject: Subject, scope: Scope, test: (member: Subject) => Condition): Condition {
  return scope.bind("list", (list) =>
    scope.bind("member", (as, member) => ({
      exists: [
        { let: list, value: `{{ ${subject.fact} }}` },
        { match: list, as, where: test(member) },
      ],
    })),
  );
}

function hasAll(subject: Subject, expected: Part, ignoreCase: boolean, scope: Scope): Condition {
  if (!isArray(expected.json)) return false;
  if (!expected.json.length) return subject.isOfType("array");
  const has = (wanted: Part): Condition => {
    if (typeof wanted.json !== "string")
      return someMember(subject, scope, (member) => valueTest(member, wanted, scope));
    const text = ignoreCase ? wanted.json.toLowerCase() : wanted.json;
    const spellings = spellingsOf(text, scope);
    if (spellings) return onAny(subject.fact, "hasAny", spellings, ignoreCase);
    return someMember(subject, scope, (member) =>
      scope.bind("text", (name, printed) => [
        { let: name, value: { $logic: member.textLogic(true) } },
        onAny(printed.fact, "in", [text], ignoreCase),
      ]),
    );
  };
  return allOf(expected.members().map(has));
}

function inSavedList(subject: Subject, id: string, values: readonly Json[], scope: Scope): Condition {
  scope.payload.constants.set(id, values.filter(isPrimitive));
  return among(subject, values, false, `{{ ${pathOf(["$const", id])} }}`);
}

/** An unknown group is empty. For one that is no list, neither `$inGroup` nor `$notInGroup` holds. */
function inGroup(subject: Subject, { json }: Part, scope: Scope, finish: (test: Condition) => Condition): Condition {
  const id = isPrimitive(json) ? String(json) : "";
  const group = scope.payload.savedGroups.field(id).json;
  if (group === undefined) return finish(false);
  const values = isRecord(group) && group.type === "list" ? group.values : group;
  return isArray(values) && finish(inSavedList(subject, id, values, scope));
}

const onList =
  (ignoreCase: boolean, finish: (test: Condition) => Condition): Operator =>
  (subject, { json }) =>
    isArray(json) && finish(among(subject, json, ignoreCase));

const asItIs = (test: Condition): Condition => test;

const OPERATORS: Record<string, Operator> = {
  $eq: equalsStrictly,
  $ne: (subject, expected) => not(equalsStrictly(subject, expected)),
  $lt: (subject, expected, scope) => ordering(subject, "<", expected, scope),
  $lte: (subject, expected, scope) => ordering(subject, "<=", expected, scope),
  $gt: (subject, expected, scope) => ordering(subject, ">", expected, scope),
  $gte: (subject, expected, scope) => ordering(subject, ">=", expected, scope),
  $veq: (subject, expected) => versionOrdering(subject, "==", expected),
  $vne: (subject, expected) => versionOrdering(subject, "!=", expected),
  $vlt: (subject, expected) => versionOrdering(subject, "<", expected),
  $vlte: (subject, expected) => versionOrdering(subject, "<=", expected),
  $vgt: (subject, expected) => versionOrdering(subject, ">", expected),
  $vgte: (subject, expected) => versionOrdering(subject, ">=", expected),
  $in: onList(false, asItIs),
  $ini: onList(true, asItIs),
  $nin: onList(false, not),
  $nini: onList(true, not),
  $inGroup: (subject, expected, scope) => inGroup(subject, expected, scope, asItIs),
  $notInGroup: (subject, expected, scope) => inGroup(subject, expected, scope, not),
  $all: (subject, expected, scope) => hasAll(subject, expected, false, scope),
  $alli: (subject, expected, scope) => hasAll(subject, expected, true, scope),
  $regex: (subject, expected, scope) => matching(subject, expected, false, scope),
  $regexi: (subject, expected, scope) => matching(subject, expected, true, scope),
  $exists: (subject, { json }) => subject.test(json ? "exists" : "missing"),
  $type: (subject, { json }) =>
    json === "null" ? subject.test("missing") : TYPES.includes(json) && subject.isOfType(`${json}`),
  $not: (subject, expected, scope) => not(valueTest(subject, expected, scope)),
  $size: (subject, expected, scope) =>
    allOf([subject.isOfType("array"), valueTest(subject.at("length"), expected, scope)]),
  $elemMatch: (subject, expected, scope) =>
    someMember(subject, scope, (member) =>
      allOf([
        member.test("exists"),
        isOperators(expected)
          ? valueTest(member, expected, scope)
          : conditionOf(expected, (steps) => member.at(...steps), scope),
      ]),
    ),
};

function valueTest(subject: Subject, expected: Part, scope: Scope): Condition {
  if (!isOperators(expected)) return equalsLoosely(subject, expected, scope);
  const test = ([name, operand]: [string, Part]): Condition => {
    if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name](subject, operand, scope);
    scope.differs(operand, `GrowthBook has no operator ${quote(name)}, so this test never holds.`);
    return false;
  };
  return allOf(expected.fields().map(test));
}

function subjectAt(path: string, where: Part, lookup: Lookup, scope: Scope): Subject {
  if (/\.(length|\d+)(\.|$)/.test(path))
    scope.differs(where, `If ${quote(path)} leads into a text, it finds a value here, and none in GrowthBook.`);
  return lookup(path.split("."), where);
}

/** A reference that is malformed, or leads to nothing usable, matches nobody. */
function savedGroup(reference: Part, lookup: Lookup, scope: Scope): Condition {
  const { id, attributeKey } = isRecord(reference.json) ? reference.json : { id: null, attributeKey: null };
  if (typeof id !== "string" || (attributeKey !== undefined && typeof attributeKey !== "string")) return false;
  const { savedGroups, conditions } = scope.payload;
  const group = savedGroups.field(id);
  if (!isRecord(group.json)) return false;
  const { type, values, condition, attributeKey: ownKey } = group.json;
  const key = attributeKey ?? ownKey;
  if (type === "list" && typeof key === "string" && isArray(values))
    return inSavedList(subjectAt(key, reference, lookup, scope), id, values, scope);
  if (type !== "condition" || isPrimitive(condition)) return false;

  if (lookup !== attribute) reference.refuse("A saved group with a condition can test only the attributes themselves.");
  if (scope.openGroups.has(id)) reference.refuse(`The saved group ${quote(id)} contains itself.`, undefined, "cycle");
  if (scope.openGroups.size >= MAX_NESTED_GROUPS)
    reference.refuse(`Saved groups are nested over ${MAX_NESTED_GROUPS} deep.`, undefined, "limit");
  scope.openGroups.add(id);
  if (!conditions.has(id)) conditions.set(id, conditionOf(group.field("condition"), attribute, scope));
  scope.openGroups.delete(id);
  return { ref: id };
}

/** A condition that is missing holds. */
export function conditionOf(condition: Part, lookup: Lookup, scope: Scope): Condition {
  const each = (list: Part): Condition[] => list.members().map((part) => conditionOf(part, lookup, scope));
  const either = (parts: Condition[]): Condition => !parts.length || anyOf(parts);
  const convert = ([key, part]: [string, Part]): Condition => {
    if (key === "$and") return allOf(each(part));
    if (key === "$or") return either(each(part));
    if (key === "$nor") return not(either(each(part)));
    if (key === "$not") return not(conditionOf(part, lookup, scope));
    if (key === "$savedGroup") return savedGroup(part, lookup, scope);
    return valueTest(subjectAt(key, part, lookup, scope), part, scope);
  };
  return allOf(condition.fields().map(convert));
}
