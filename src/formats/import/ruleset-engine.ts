// ruleset-engine compares as JavaScript does, coercions included. Where a native operator would not, JsonLogic does.

import { validate } from "../../engine/compile.js";
import type { Condition, RulesetDocument } from "../../language/model/document.js";
import { isArray, isObject, isScalar, type Json } from "../../language/values/json.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { pathOf } from "../../tools/describe/text.js";
import { nullAsText } from "../flagd/spellings.js";
import { type Findings, type Imported, importJson } from "./findings.js";
import { asLiteral, isRecord, type JsonObject } from "./json.js";
import { fromJavaScriptPattern } from "./patterns.js";

export const CONJUNCTIONS: readonly unknown[] = ["all", "any", "not_all", "not_any"];
const SIGNS = new Map(Object.entries({ gt: ">", gte: ">=", lt: "<", lte: "<=" }));

/** `{ fact, op, value }`. `other` is the path that a `"{{ path }}"` value names. */
interface Predicate {
  fact: string;
  op: string;
  value: Json;
  other?: string;
}

/** What converting a predicate may need. */
interface Context {
  /** A name that no path of the rule starts with. */
  freeName: string;
  differs(message: string): void;
  refuse(message: string, help?: string): undefined;
}

const native = (path: string): string => pathOf(path.split("."));
/** Like `undefined`, this fallback equals nothing, is NaN as a number and is "undefined" as text. */
const read = (path: string): Json => ({ var: [path, ["undefined"]] });
const isNull = (path: string): Json => ({ "===": [read(path), null] });
const asText = (path: string): Json => ({ cat: [nullAsText(read(path))] });

/** `String(value)`, which an object with a field named "toString" would make throw. */
function coerced(value: Json): string {
  if (isArray(value)) return value.map((member) => (member === null ? "" : coerced(member))).join();
  return isObject(value) ? "[object Object]" : String(value);
}

function equality({ fact, value, other }: Predicate, { differs }: Context): Condition {
  if (other !== undefined) {
    // Two fallbacks, so that an absent value equals another absent one and nothing else.
    return { logic: { and: [0, 1].map((absent) => ({ "===": [{ var: [fact, absent] }, { var: [other, absent] }] })) } };
  }
  if (value === null) return { logic: isNull(fact) };
  if (isScalar(value)) return { fact: native(fact), op: "eq", value: asLiteral(value) };
  differs('Its "eq" compares lists and objects by identity, so this never holds for JSON, and is written as false.');
  return false;
}

function ordering({ fact, value, other }: Predicate, sign: string): Condition {
  if (other !== undefined) return { logic: { [sign]: [read(fact), { "-": [read(other), 0] }] } };
  const bound = Number(value === null || isScalar(value) ? value : coerced(value));
  if (Number.isNaN(bound)) return false;
  // A plain `var` gives null for an absent fact, which does no harm where 0 fails the test.
  const zeroFails = sign.startsWith(">") ? bound > 0 : bound < 0;
  const right = Number.isFinite(bound) ? bound : { "/": [Math.sign(bound), 0] };
  return { logic: { [sign]: [zeroFails ? { var: fact } : read(fact), right] } };
}

function membership({ fact, value, other }: Predicate, { differs, refuse }: Context): Condition | undefined {
  if (other !== undefined) {
    differs(`Where ${quote(other)} is neither a list nor text, ruleset-engine throws, and this test is false.`);
    const inText = { fact: native(other), op: "contains", value: { $logic: asText(fact) } };
    return { any: [{ logic: { in: [read(fact), { var: other }] } }, inText] };
  }
  if (typeof value === "string") return { logic: { [value ? "in" : "==="]: [asText(fact), value] } };
  if (!isArray(value)) return refuse('"in" needs a list or text, and ruleset-engine throws on this value.');
  const listed = { fact: native(fact), op: "in", value: asLiteral(value.filter(isScalar)) };
  return value.includes(null) ? { any: [listed, { logic: isNull(fact) }] } : listed;
}

function containment({ fact, value, other }: Predicate, { differs }: Context): Condition {
  const test = (op: string, operand: Json): Condition => ({ fact: native(fact), op, value: operand });
  const includes = (text: Json): Condition => ({ any: [test("has", text), test("contains", text)] });
  differs(`Where ${quote(fact)} is neither a list nor text, ruleset-engine throws, and this test is false.`);
  if (other === undefined && !isArray(value)) return includes(asLiteral(coerced(value)));
  differs(
    'With a list as its value, "has" needs every member, as ruleset-engine documents. ' +
      "Its release 1.1.2 looks for one text instead: the members joined by commas.",
  );
  if (other === undefined) return test("hasAll", asLiteral(value));
  const isList = { fact: native(other), op: "hasAll", value: [] };
  return { any: [test("hasAll", `{{ ${native(other)} }}`), [{ not: isList }, includes({ $logic: asText(other) })]] };
}

function pattern({ fact, value, other }: Predicate, { freeName, differs, refuse }: Context): Condition | undefined {
  if (other !== undefined)
    return refuse("A pattern must be written in the rule.", "Register an operator for this test.");
  const { source, refusal, caveat } = fromJavaScriptPattern(coerced(value), "ruleset-engine");
  if (refusal) return refuse(...refusal);
  if (caveat) differs(caveat);
  const text = { let: freeName, value: { $logic: asText(fact) } };
  return { exists: [text, { fact: freeName, op: "regex", value: asLiteral(source) }] };
}

const CONVERTERS = new Map(Object.entries({ eq: equality, in: membership, has: containment, regex: pattern }));

function convertPredicate(predicate: Predicate, context: Context): Condition | undefined {
  const { fact, op, value, other } = predicate;
  for (const path of other === undefined ? [fact] : [fact, other]) {
    if (/^(\$|\.|$)/.test(path))
      return context.refuse(`The path ${quote(path)} cannot be read.`, "Rename its first key.");
    if (!SIGNS.has(op) && /\.\d+(\.length)?$/.test(path)) {
      context.differs(`If ${quote(path)} picks a character out of text, it may read as missing here.`);
    }
  }
  const sign = SIGNS.get(op);
  const convert = sign ? () => ordering(predicate, sign) : CONVERTERS.get(op);
  if (!convert) return context.refuse(`ruleset-engine has no operator ${quote(op)}.`, "Write this test by hand.");
  const condition = convert(predicate, context);
  const label = `${fact} ${sign ?? op} ${other ?? JSON.stringify(value)}`;
  if (condition === false) return { label, any: [] };
  return typeof condition === "object" && !("fact" in condition) ? { label, ...condition } : condition;
}

function convertRule(rule: Json, name: string, findings: Findings): RulesetDocument {
  const written = JSON.stringify(rule);
  let freeName = "asText";
  for (let serial = 2; written.includes(freeName); serial *= 2) freeName = `asText${serial}`;

  /** What cannot be carried over stands as whichever of true and false keeps the whole rule from holding. */
  function convert(node: Json, at: string, negated: boolean): Condition {
    if (isArray(node) && CONJUNCTIONS.includes(node[0])) {
      const negates = String(node[0]).startsWith("not_");
      const parts = node.slice(1).map((child, index) => convert(child, under(at, index + 1), negated !== negates));
      const joined = String(node[0]).endsWith("all") ? { all: parts } : { any: parts };
      return negates ? { not: joined } : joined;
    }
    const { fact, op, value } = isRecord(node) ? node : ({} as JsonObject);
    if (typeof fact !== "string" || typeof op !== "string" || value === undefined) {
      findings.error(
        "schema",
        at,
        `Expected { fact, op, value }, or a list that starts with one of ${CONJUNCTIONS.join(", ")}.`,
      );
      return negated;
    }
    const isTemplate = typeof value === "string" && value.startsWith("{{") && value.endsWith("}}");
    const context: Context = {
      freeName,
      differs: (message) => findings.warn("differs", at, message),
      refuse: (message, help) => void findings.error("unsupported", at, message, help),
    };
    return (
      convertPredicate({ fact, op, value, other: isTemplate ? value.slice(2, -2).trim() : undefined }, context) ??
      negated
    );
  }

  const document = { decisions: { [name]: { when: convert(rule, "", false) } } };
  const [fault] = validate(document);
  if (!fault) return document;
  findings.error("unsupported", "", fault.message);
  return { decisions: { [name]: { when: false } } };
}

/** `fromRulesetEngine`, with a choice of the decision's name. */
export function readRulesetEngine(rule: unknown, name = "result"): Imported {
  return importJson(rule, (json, findings) => convertRule(json, name, findings));
}

/** Turns a rule of ruleset-engine into the yes-or-no decision `result`. */
export function fromRulesetEngine(rule: unknown): Imported {
  return readRulesetEngine(rule);
}
