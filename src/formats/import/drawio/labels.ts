// The conditions that are written on arrows.
import { parsePath } from "../../../language/values/path.js";
import { quote } from "../../../language/values/suggest.js";

export interface Comparison {
  fact: string;
  op: string;
  value: string | number | boolean;
}

export type Formula = Comparison | { all: Formula[] } | { any: Formula[] };

const MAX_PARENTHESES = 32;
const OPERATORS = new Map(
  Object.entries({ eq: "= == ===", ne: "!= !== ≠ <>", lt: "<", lte: "<= ≤", gt: ">", gte: ">= ≥" }).flatMap(
    ([op, signs]) => signs.split(" ").map((sign) => [sign, op] as const),
  ),
);
const JOINERS = { any: /^(or|\|\|)$/i, all: /^(and|&&)$/i };

const QUOTED = /"(?:[^"\\]|\\.)*"|'[^']*'|[“”„][^“”"]*[“”"]|"[^“”"]*”|[‘’][^‘’]*[‘’]/;
const WORD = /(?:[\p{L}\p{M}\p{N}_$.+−-]|\[\d+\]|\["[^"]*"\])+/u;
const TOKEN = new RegExp(`${QUOTED.source}|${WORD.source}|[=!<>]+|&&|\\|\\||\\S`, "gu");
const NUMBER = /^[+-]?((0|[1-9]\d*)(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i;

function expected(what: string, token: string | undefined): SyntaxError {
  return new SyntaxError(`Expected ${what}, but ${token === undefined ? "the label ends" : `found ${quote(token)}`}.`);
}

/** A path cannot look like a number, nor start at a `$` root, even one in brackets. */
function isInputPath(token: string): boolean {
  const steps = /^[\p{L}_[]/u.test(token) && parsePath(token);
  return !!steps && !steps[0].startsWith("$");
}

function readValue(token: string | undefined): Comparison["value"] {
  const digits = token?.replace("−", "-") ?? "";
  if (NUMBER.test(digits) && Math.abs(+digits) <= Number.MAX_SAFE_INTEGER) return +digits;
  if (/^(true|false)$/i.test(digits)) return digits.toLowerCase() === "true";
  if (token === undefined || !/^["'“”„‘’]./.test(token))
    throw expected("a number, text in quotes, true or false", token);
  const text = token.slice(1, -1);
  return token.startsWith('"') ? text.replace(/\\(["\\])/g, "$1") : text;
}

/** Reads comparisons joined by AND and OR, of which AND binds tighter. Throws a SyntaxError that says what is wrong. */
export function parseLabel(label: string): Formula {
  // Tokens are read one by one: looking for the end of each of many unclosed quotes would take quadratic time.
  const tokens = label.replaceAll("\n", " ").matchAll(TOKEN);
  let next: string | undefined;

  function take(): string | undefined {
    const token = next;
    next = tokens.next().value?.[0];
    return token;
  }

  function comparison(): Comparison {
    const [fact, sign, operand] = [take(), take(), take()];
    if (fact === undefined || !isInputPath(fact)) throw expected("a path such as user.age", fact);
    const op = OPERATORS.get(sign ?? "");
    if (!op) throw expected("one of == != < <= > >=", sign);
    const value = readValue(operand);
    if (op !== "eq" && op !== "ne" && typeof value !== "number") throw expected(`a number after ${sign}`, operand);
    return { fact, op, value };
  }

  function term(depth: number): Formula {
    if (next !== "(") return comparison();
    if (depth >= MAX_PARENTHESES) throw new SyntaxError(`Parentheses go over ${MAX_PARENTHESES} deep.`);
    take();
    const inner = joined("any", depth + 1);
    const closing = take();
    if (closing !== ")") throw expected("AND, OR or )", closing);
    return inner;
  }

  function joined(kind: "any" | "all", depth: number): Formula {
    const part = (): Formula => (kind === "any" ? joined("all", depth) : term(depth));
    const parts = [part()];
    while (JOINERS[kind].test(next ?? "")) {
      take();
      parts.push(part());
    }
    return parts.length === 1 ? parts[0] : kind === "any" ? { any: parts } : { all: parts };
  }

  take();
  const formula = joined("any", 0);
  if (next !== undefined) throw expected("AND or OR", next);
  return formula;
}

/** The condition that a text is, if it is one. */
export function conditionIn(text: string): Formula | undefined {
  try {
    return parseLabel(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

const OPPOSITES: Record<string, string> = { eq: "ne", ne: "eq", lt: "gte", gte: "lt", gt: "lte", lte: "gt" };

/** Holds where the formula is known to be false. So a missing value is neither a yes nor a no. */
export function negated(formula: Formula): Formula {
  if ("all" in formula) return { any: formula.all.map(negated) };
  return "any" in formula ? { all: formula.any.map(negated) } : { ...formula, op: OPPOSITES[formula.op] };
}
