// The tests that native conditions can make with the engine's answers.

import type { Condition } from "../../../language/model/document.js";
import { isArray, isScalar, type Json } from "../../../language/values/json.js";
import { pathOf } from "../../../tools/describe/text.js";
import { asLiteral } from "../json.js";
import type { Context } from "./context.js";
import { type Fact, pathTo, templateOf } from "./facts.js";
import { isTextOrNumber, parsesAsNumber } from "./logic.js";
import { NEAREST, ORDERINGS } from "./operators.js";

/** Operators that mean the same as one that has a native form. */
const SYNONYMS = new Map([
  ["someValue:equal", "in"],
  ["everyValue:notEqual", "notIn"],
  ["swap:contains", "in"],
  ["someFact:equal", "contains"],
  ["everyFact:notEqual", "doesNotContain"],
]);

/** `<` and its kin take numeric strings. Rules share one named condition for each, and so stay short. */
function ordering(operator: string, fact: Fact, value: number, context: Context): Condition {
  const plain = context.once(`ordering ${operator}`, () => {
    const left = { var: "$params.fact" };
    const test = { [ORDERINGS.get(operator) as string]: [left, { var: "$params.value" }] };
    return context.define(operator, { logic: { and: [parsesAsNumber(left), test] } });
  });
  if (!fact.steps.length) return { ref: plain, params: { fact: templateOf(fact), value } };
  const ref = context.once(`ordering at a path ${operator}`, () => {
    const on = (left: string): Condition => ({ ref: plain, params: { fact: left, value: "{{ $params.value }}" } });
    const hasNoPaths = { label: "The fact is a string or a number", logic: isTextOrNumber({ var: "$params.of" }) };
    const any = [on("{{ $params.fact }}"), [hasNoPaths, on("{{ $params.of }}")]];
    return context.define(`${operator}-at-path`, { any });
  });
  return { ref, params: { fact: templateOf(fact), of: templateOf({ key: fact.key, steps: [] }), value } };
}

/** Whether JSONPath may read this path differently: it indexes strings, and finds no length in an empty one. */
function mayEnterText({ steps }: Fact, value: Json): boolean {
  if (steps.includes("length")) return true;
  const isCharacter = (member: Json): boolean => typeof member === "string" && member.length === 1;
  return steps.length > 1 && /^\d+$/.test(steps[steps.length - 1]) && [value].flat().some(isCharacter);
}

/** The native form of a comparison with a literal, if there is one that gives the same answers. */
export function nativeTest(written: string, fact: Fact, value: Json, context: Context): Condition | undefined {
  const { strictTypes } = context;
  if (written.startsWith("not:")) {
    const inner = nativeTest(written.slice("not:".length), fact, value, context);
    return inner === undefined ? undefined : { not: inner };
  }
  const operator = SYNONYMS.get(written) ?? written;
  const at = (op: string, operand = value, path = pathTo(fact)): Condition => ({
    fact: path,
    op,
    value: asLiteral(operand),
  });

  if (ORDERINGS.has(operator)) {
    if (typeof value !== "number") return undefined;
    if (strictTypes) return at(NEAREST.get(operator) as string);
    return mayEnterText(fact, "0") ? undefined : ordering(operator, fact, value, context);
  }
  if (isScalar(value)) {
    if (operator === "contains") return at("has");
    // Only an array has all of nothing.
    if (operator === "doesNotContain") return { all: [at("hasAll", []), { not: at("has") }] };
  }
  const isSet = isArray(value) && value.length > 0 && value.every(isScalar);
  if (isSet && (operator === "someFact:in" || operator === "someValue:contains")) return at("hasAny");
  if (isSet && operator === "everyValue:contains") return at("hasAll");

  const op = { equal: "eq", notEqual: "eq", in: "in", notIn: "in" }[operator];
  if (!op || !(op === "eq" ? isScalar(value) : isSet)) return undefined;
  if (!strictTypes && mayEnterText(fact, value)) return undefined;
  // The engine ignores the path of a fact that is not an object.
  const found = strictTypes || !fact.steps.length ? at(op) : { any: [at(op), at(op, value, pathOf([fact.key]))] };
  return operator.startsWith("not") ? { not: found } : found;
}

/** The native form of a comparison of two facts, for input whose types can be trusted. */
export function nativeComparison(operator: string, left: Fact, right: Fact): Condition | undefined {
  if (!ORDERINGS.has(operator)) return undefined;
  return { fact: pathTo(left), op: NEAREST.get(operator) as string, value: templateOf(right) };
}
