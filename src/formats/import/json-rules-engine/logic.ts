// The engine's operators as JsonLogic, which coerces as JavaScript does and can tell null from undefined.

import { isArray, isPrimitive, type Json } from "../../../language/values/json.js";
import { quote } from "../../../language/values/suggest.js";
import { type Chain, isBuiltIn, ORDERINGS } from "./operators.js";
import { Refusal } from "./refusal.js";

/** JsonLogic for a value. Where that is undefined it gives `absent`, which by default is null. */
export type Read = (absent?: Json) => Json;

/** A side of a comparison: known now, or read from the input. */
export type Operand = { literal: Json; at: string } | Read;

export const NOT_A_NUMBER = { "/": [0, 0] };

/** `log` gives its argument, and has none here. */
const UNDEFINED = { log: [] };

export const variable =
  (path: string): Read =>
  (absent): Json => {
    // `var` would turn an undefined fallback into null.
    if (absent === UNDEFINED) return { if: [isAbsent(variable(path)), absent, { var: path }] };
    return { var: absent === undefined || absent === null ? path : [path, absent] };
  };

export function valueOfOperand(operand: Operand, absent?: Json): Json {
  return typeof operand === "function" ? operand(absent) : operand.literal;
}

const not = (logic: Json): Json => (typeof logic === "boolean" ? !logic : { "!": [logic] });
const isText = (value: Json): Json => ({ starts_with: [value, ""] });
const isNumber = (value: Json): Json => ({ "===": [value, { "-": [{ "-": [value] }] }] });
export const isAbsent = (read: Read): Json => ({ and: [{ "===": [read(0), 0] }, { "===": [read(1), 1] }] });
/** An empty list is the only falsy value that is not a scalar. */
const isList = (value: Json): Json => ({
  or: [{ some: [value, true] }, not({ or: [value, { in: [value, [null, false, 0, ""]] }] })],
});
/** `+` is parseFloat, and NaN differs from itself. */
export const parsesAsNumber = (value: Json): Json => ({ "===": [{ "+": [value] }, { "+": [value] }] });
export const isTextOrNumber = (value: Json): Json => ({ or: [isText(value), isNumber(value)] });

/** The engine follows a path only into an object or array. Any other fact is taken as it is. */
export function pathOrFact(path: Read, fact: Read): Read {
  const isPlain = { or: [isText(fact()), isNumber(fact()), { in: [fact(), [null, true, false]] }] };
  return (absent) => ({ if: [isPlain, fact(absent), path(absent)] });
}

/** The value as `<` and a search in a string see it. */
function primitive(operand: Operand, absent: Json): Json {
  if (typeof operand === "function") return operand(absent);
  if (isPrimitive(operand.literal)) return operand.literal;
  try {
    return String(operand.literal);
  } catch {
    throw new Refusal("schema", operand.at, "This value cannot be turned into text, so the engine would throw.");
  }
}

export function equal(left: Operand, right: Operand): Json {
  if (typeof left !== "function") {
    return typeof right === "function" ? equal(right, left) : left.literal === right.literal;
  }
  if (typeof right === "function") return { and: [{ "===": [left(0), right(0)] }, { "===": [left(1), right(1)] }] };
  // The engine compares objects by identity, and no fact is the rule's own copy.
  return isPrimitive(right.literal) && { "===": [right.literal === null ? left(false) : left(), right.literal] };
}

function isMember(item: Operand, list: Operand): Json {
  const members = typeof list === "function" ? list() : (list.literal as Json[]).filter(isPrimitive);
  if (typeof item === "function") return { in: [item(NOT_A_NUMBER), members] };
  return isPrimitive(item.literal) && { in: [item.literal, members] };
}

/** `indexOf` on a string turns the item into text, as JsonLogic's `in` does for any string but the empty one. */
function isPart(item: Operand, text: Json): Json {
  const part = primitive(item, "undefined");
  if (typeof text === "string" && text) return { in: [part, text] };
  const isEmpty: Json = { and: [{ "!==": [part, null] }, { "===": [{ cat: [part] }, ""] }] };
  return text === "" ? isEmpty : { or: [{ in: [part, text] }, isEmpty] };
}

function isIn(item: Operand, within: Operand, base: string): Json {
  if (typeof within === "function") return { if: [isText(within()), isPart(item, within()), isMember(item, within)] };
  if (typeof within.literal === "string") return isPart(item, within.literal);
  if (isArray(within.literal)) return isMember(item, within);
  throw new Refusal("schema", within.at, `${quote(base)} needs an array or a string, or the engine throws.`);
}

/** The engine's validator for operators and decorators that need an array on the left. */
function ifList(list: Operand, test: () => Json): Json {
  return typeof list === "function" ? { and: [isList(list()), test()] } : isArray(list.literal) && test();
}

function compare(base: string, left: Operand, right: Operand): Json {
  if (!isBuiltIn(base)) {
    return { [base]: [left, right].map((side) => valueOfOperand(side, UNDEFINED)) };
  }
  const sign = ORDERINGS.get(base);
  if (sign) {
    const [first, second] = [primitive(left, null), primitive(right, NOT_A_NUMBER)];
    return { and: [parsesAsNumber(first), { [sign]: [first, second] }] };
  }
  if (base === "equal") return equal(left, right);
  if (base === "notEqual") return not(equal(left, right));
  if (base === "in") return isIn(left, right, base);
  if (base === "notIn") return not(isIn(left, right, base));
  return ifList(left, () => (base === "contains" ? isMember(right, left) : not(isMember(right, left))));
}

/** Whether the test holds for some member of the list, or for every one. */
function quantify(every: boolean, list: Operand, other: Operand, test: (item: Operand, other: Operand) => Json): Json {
  if (typeof list !== "function") {
    const { literal, at } = list;
    if (!isArray(literal)) throw new Refusal("schema", at, "The decorator needs an array, or the engine throws.");
    const tests = literal.map((member, index) => test({ literal: member, at: `${at}/${index}` }, other));
    return tests.length ? { [every ? "and" : "or"]: tests } : every;
  }
  const decides = (item: Operand, fixed: Operand): Json => (every ? not(test(item, fixed)) : test(item, fixed));
  if (typeof other !== "function") return { [every ? "none" : "some"]: [list(), decides(variable(""), other)] };
  // An iterator sees only its item, so the other side travels in the accumulator: [decided, [value]].
  const decided = { or: [{ var: "accumulator.0" }, decides(variable("current"), variable("accumulator.1.0"))] };
  const start = [false, { if: [isAbsent(other), [], [other()]] }];
  const found: Json = { in: [true, { reduce: [list(), [{ "!!": [decided] }, { var: "accumulator.1" }], start] }] };
  return every ? not(found) : found;
}

/** JsonLogic that holds when the engine's operator does. A custom operator is called as a function. */
export function logicOf({ decorators: [outer, ...decorators], base }: Chain, left: Operand, right: Operand): Json {
  if (!outer) return compare(base, left, right);
  const inner = (first: Operand, second: Operand): Json => logicOf({ decorators, base }, first, second);
  if (outer === "not") return not(inner(left, right));
  if (outer === "swap") return inner(right, left);
  const every = outer.startsWith("every");
  if (outer.endsWith("Fact")) return ifList(left, () => quantify(every, left, right, inner));
  return quantify(every, right, left, (item, other) => inner(other, item));
}
