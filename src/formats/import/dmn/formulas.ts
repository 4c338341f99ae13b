// FEEL's operations as the text of formulas. The two agree on null but for `=` and `if`, which are spelt out here.

import { literalText } from "../../../language/formula/print.js";
import { NAME } from "../../../language/formula/syntax.js";
import { isArray, type Json } from "../../../language/values/json.js";
import { type FeelType, UNTYPED } from "./types.js";

/** FEEL that formulas cannot say. */
export class Unsupported extends Error {}

/** How tightly each form of formula binds. */
export const BINDS = { if: 0, or: 1, and: 2, not: 3, compare: 4, sum: 5, product: 6, signed: 7, power: 8, operand: 9 };

/** A part that is written out twice at each level could grow without end. */
const MAX_LENGTH = 100_000;

/** A FEEL expression as a formula that has the same value. */
export interface Converted {
  text: string;
  binds: number;
  type: FeelType;
  /** Its value, if that is written out. */
  literal?: Json;
  /** A plainer formula, which is true in the same cases. */
  truth?: Converted;
  /** It is never null. */
  isTotal?: boolean;
  /** Of a duration, which formulas have no value for: the properties that can be read. */
  parts?: Record<string, Converted>;
  /** Of a path through a value that may be a list: the same, where a list is expected. */
  asList?: () => Converted;
}

export function formula(text: string, type: FeelType | FeelType["kind"], binds = BINDS.operand): Converted {
  if (text.length > MAX_LENGTH) throw new Unsupported(`It makes a formula of over ${MAX_LENGTH} characters`);
  return { text, binds, type: typeof type === "string" ? { kind: type } : type };
}

export function constant(literal: Json, kind?: FeelType["kind"]): Converted {
  const own = literal === null ? "any" : isArray(literal) ? "list" : (typeof literal as FeelType["kind"]);
  const text = literalText(literal);
  return {
    ...formula(text, kind ?? own, text[0] === "-" ? BINDS.signed : BINDS.operand),
    literal,
    isTotal: literal !== null,
  };
}

/** The text, in brackets if it binds more loosely than its place needs. */
export function spell({ text, binds, type }: Converted, needed = BINDS.if): string {
  if (type.kind === "duration") throw new Unsupported("A duration can only be added to a time, if it is written out");
  return binds < needed ? `(${text})` : text;
}

export function call(
  name: string,
  type: FeelType | FeelType["kind"],
  ...args: (Converted | string | number)[]
): Converted {
  return formula(`${name}(${args.map((arg) => (typeof arg === "object" ? spell(arg) : arg)).join(", ")})`, type);
}

export const truthOf = (test: Converted): Converted => test.truth ?? test;

/** True where the test is, and otherwise false. */
export function isTrue(test: Converted): Converted {
  if (test.isTotal && test.type.kind === "boolean") return test;
  return { ...formula(`${spell(truthOf(test), BINDS.sum)} is true`, "boolean", BINDS.compare), isTotal: true };
}

export function junction(word: "and" | "or", parts: Converted[]): Converted {
  if (parts.length < 2) return parts[0] ?? constant(word === "and");
  const join = (some: Converted[]): Converted =>
    formula(some.map((part) => spell(part, BINDS[word])).join(` ${word} `), "boolean", BINDS[word]);
  return {
    ...join(parts),
    truth: join(parts.map(truthOf)),
    isTotal: parts.every((part) => part.isTotal && part.type.kind === "boolean"),
  };
}

export function negation(test: Converted): Converted {
  return {
    ...formula(`not ${spell(test, BINDS.operand)}`, "boolean", BINDS.not),
    isTotal: test.isTotal && test.type.kind === "boolean",
  };
}

export function commonType(values: Converted[]): FeelType {
  const types = values.filter(({ literal }) => literal !== null).map(({ type }) => type);
  return types.length && types.every(({ kind }) => kind === types[0].kind) ? types[0] : UNTYPED;
}

/** FEEL takes the `else` for anything but true. */
export function choice(test: Converted, then: Converted, otherwise: Converted): Converted {
  const text = `if ${spell(isTrue(test), BINDS.or)} then ${spell(then, BINDS.or)} else ${spell(otherwise)}`;
  return formula(text, commonType([then, otherwise]), BINDS.if);
}

export function compared(left: Converted, sign: string, right: Converted): Converted {
  return formula(`${spell(left, BINDS.sum)} ${sign} ${spell(right, BINDS.sum)}`, "boolean", BINDS.compare);
}

function isNull(value: Converted): Converted {
  return { ...formula(`${spell(value, BINDS.sum)} is missing`, "boolean", BINDS.compare), isTotal: true };
}

/** In FEEL null equals null, and differs from all else. */
export function equality(left: Converted, right: Converted): Converted {
  if (left.literal === null || right.literal === null) return isNull(left.literal === null ? right : left);
  const asText = ![left, right].some(({ type }) => type.kind === "time" || type.kind === "dateTime");
  const same = asText
    ? compared(left, "==", right)
    : junction("and", [compared(left, "<=", right), compared(left, ">=", right)]);
  const [open, other] = [left, right].filter(({ isTotal }) => !isTotal);
  if (!open) return same;
  if (!other)
    return {
      ...junction("and", [formula(`${spell(open, BINDS.sum)} is not missing`, "boolean", BINDS.compare), same]),
      truth: same,
    };
  const nulls = [isNull(left), isNull(right)];
  return choice(junction("or", nulls), junction("and", nulls), same);
}

export function listOf(items: Converted[]): Converted {
  const type: FeelType = { kind: "list", item: commonType(items) };
  const literals = items.flatMap(({ literal }) => (literal === undefined ? [] : [literal]));
  const list = formula(`[${items.map((item) => spell(item)).join(", ")}]`, type);
  return { ...list, isTotal: true, ...(literals.length === items.length && { literal: literals }) };
}

export function contextOf(entries: [string, Converted][]): Converted {
  const fields = entries.map(([key, value]) => `${NAME.test(key) ? key : JSON.stringify(key)}: ${spell(value)}`);
  const type: FeelType = { kind: "context", fields: new Map(entries.map(([key, value]) => [key, value.type])) };
  return { ...formula(fields.length ? `{ ${fields.join(", ")} }` : "{}", type), isTotal: true };
}

/** `[body for name in list …]`, where `clauses` are already spelt. */
export function comprehension(body: Converted, clauses: string): Converted {
  return formula(`[${spell(body)} ${clauses}]`, { kind: "list", item: body.type });
}

/** FEEL takes a single value for a list of it. */
export function asList(value: Converted): Converted {
  if (value.asList) return value.asList();
  return value.type.kind === "list" || value.type.kind === "any" ? value : listOf([value]);
}

export const isList = (value: Converted): Converted => compared(call("type", "string", value), "==", constant("array"));
