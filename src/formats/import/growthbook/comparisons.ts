// GrowthBook compares as JavaScript does, coercions included. Where a native operator would not, JsonLogic does,
// unless the user has promised that attributes have the types that they are compared with.

import { literalText } from "../../../language/formula/print.js";
import type { Condition } from "../../../language/model/document.js";
import { operations } from "../../../language/model/logic.js";
import { isArray, isPrimitive, type Json } from "../../../language/values/json.js";
import { compare } from "../../../language/values/order.js";
import { compileRegex } from "../../../language/values/regex/index.js";
import { paddedVersion } from "../../../language/values/version.js";
import { twinsOf } from "../../flagd/spellings.js";
import { anyOf, not, onAny } from "../flags/combine.js";
import type { Part } from "../flags/part.js";
import { asLiteral, isRecord } from "../json.js";
import { fromJavaScriptPattern } from "../patterns.js";
import type { Scope } from "./scope.js";
import type { Subject } from "./subject.js";

export type Sign = "<" | "<=" | ">" | ">=";

const NATIVE_ORDERINGS = { "<": "lt", "<=": "lte", ">": "gt", ">=": "gte" };
const OPPOSITES = { "<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==" };
const FALSY = [false, 0, ""];

const holds = (sign: string, left: Json, right: Json): boolean => !!operations[sign](left as number, right as number);

const labelled = (subject: Subject, sign: string, value: Json, logic: Json): Condition => ({
  label: `${subject.fact} ${sign} ${JSON.stringify(value)}`,
  logic,
});

/** The values that JavaScript prints as a text, or undefined where there are too many to list. */
export function spellingsOf(text: string, { strictTypes }: Scope): Json[] | undefined {
  if (strictTypes && text !== "null") return [text];
  if (/^(null|\[object object\]|)$|,/i.test(text)) return undefined;
  return [text, ...twinsOf(text)].flatMap((value) => [value, [value]]);
}

function equalsText(subject: Subject, text: string, scope: Scope): Condition {
  const spellings = spellingsOf(text, scope);
  if (spellings?.length === 1) return subject.test("eq", asLiteral(text));
  if (spellings) return onAny(subject.fact, "in", spellings);
  return labelled(subject, "==", text, { "===": [subject.textLogic(text === "" || text === "null"), text] });
}

function hasOrderedKeys(json: Json): boolean {
  if (isArray(json)) return json.some(hasOrderedKeys);
  return isRecord(json) && (Object.keys(json).length > 1 || Object.values(json).some(hasOrderedKeys));
}

/** A value that stands alone as a condition. */
export function equalsLoosely(subject: Subject, expected: Part, scope: Scope): Condition {
  const { json = null } = expected;
  if (json === null) return subject.test("missing");
  if (typeof json === "string") return equalsText(subject, json, scope);
  if (scope.strictTypes && json === 0) return anyOf([subject.test("eq", 0), subject.test("missing")]);
  if (scope.strictTypes) return subject.test("eq", asLiteral(json));
  if (typeof json === "boolean") return subject.test(json ? "notIn" : "in", FALSY);
  if (typeof json === "number")
    return labelled(subject, "==", json, { "==": [json ? subject.logic : { "-": [subject.logic, 0] }, json] });
  if (hasOrderedKeys(json))
    expected.refuse("GrowthBook compares this object as text, so the order of keys counts.", "Test each key alone.");
  return subject.test("eq", asLiteral(json));
}

/** Lists and objects are compared by identity, so no attribute equals one. */
export function equalsStrictly(subject: Subject, { json = null }: Part): Condition {
  return json === null ? subject.test("missing") : isPrimitive(json) && subject.test("eq", asLiteral(json));
}

export function ordering(subject: Subject, sign: Sign, expected: Part, { strictTypes }: Scope): Condition {
  const { json = null } = expected;
  if (!isPrimitive(json)) expected.expected("a number or a string");
  if (!strictTypes || typeof json !== "number") return labelled(subject, sign, json, { [sign]: [subject.logic, json] });
  // A missing attribute counts as 0.
  return anyOf([subject.test(NATIVE_ORDERINGS[sign], json), holds(sign, null, json) && subject.test("missing")]);
}

/** An attribute that is a list needs only one member among the values. `list` may stand for those that count. */
export function among(subject: Subject, values: readonly Json[], ignoreCase: boolean, list?: Json): Condition {
  const members = values.filter(isPrimitive);
  const tests = members.length ? ["in", "hasAny"] : [];
  return anyOf([
    ...tests.map((op) => subject.test(op, list ?? asLiteral(members), ignoreCase)),
    members.includes(null) && subject.test("missing"),
  ]);
}

/** What is neither a number nor a text that has content counts as version 0. */
export function versionOrdering(subject: Subject, sign: keyof typeof OPPOSITES, { json }: Part): Condition {
  const version = typeof json === "number" || (typeof json === "string" && json) ? `${json}` : "0";
  const test = (by: string): string => `compareVersions(${subject.formula}, ${literalText(version)}) ${by} 0`;
  return holds(sign, compare(paddedVersion("0"), paddedVersion(version)), 0) ? not(test(OPPOSITES[sign])) : test(sign);
}

function isValidPattern(pattern: string): boolean {
  try {
    return !!new RegExp(pattern);
  } catch {
    return false;
  }
}

export function matching(subject: Subject, expected: Part, ignoreCase: boolean, scope: Scope): Condition {
  // GrowthBook escapes slashes, and a pattern that then fails to compile matches nobody.
  const { json: written } = expected;
  if (typeof written !== "string" || !isValidPattern(written.replace(/([^\\])\//g, "$1\\/"))) return false;
  const { source, refusal, caveat } = fromJavaScriptPattern(written, "GrowthBook");
  if (refusal) expected.refuse(...refusal);
  if (caveat) scope.differs(expected, caveat);
  const matches = compileRegex(source, ignoreCase);
  const test = (text: Subject): Condition => text.test("regex", asLiteral(source), ignoreCase);
  if (scope.strictTypes) return anyOf([test(subject), matches("null") && subject.test("missing")]);
  const value = { $logic: subject.textLogic(matches("null") !== matches("")) };
  const label = `${subject.fact} matches ${written}`;
  return { label, exists: scope.bind("text", (name, text) => [{ let: name, value }, test(text)]) };
}
