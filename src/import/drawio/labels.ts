// The conditions that are written on arrows.
import { parsePath } from "../../values/path.js";
import { quote } from "../../values/suggest.js";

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
  const tokens = label.replaceAll("\n", " ").match(TOKEN) ?? [];
  let next = 0;

  function comparison(): Comparison {
    const [fact, sign, operand] = tokens.slice(next, next + 3) as (string | undefined)[];
    next += 3;
    if (fact === undefined || !/^[\p{L}_[]/u.test(fact) || !parsePath(fact))
      throw expected("a path such as user.age", fact);
    const op = OPERATORS.get(sign ?? "");
    if (!op) throw expected("one of == != < <= > >=", sign);
    const value = readValue(operand);
    if (op !== "eq" && op !== "ne" && typeof value !== "number") throw expected(`a number after ${sign}`, operand);
    return { fact, op, value };
  }

  function term(depth: number): Formula {
    if (tokens[next] !== "(") return comparison();
    if (depth >= MAX_PARENTHESES) throw new SyntaxError(`Parentheses go over ${MAX_PARENTHESES} deep.`);
    next++;
    const inner = joined("any", depth + 1);
    if (tokens[next] !== ")") throw expected("AND, OR or )", tokens[next]);
    next++;
    return inner;
  }

  function joined(kind: "any" | "all", depth: number): Formula {
    const part = (): Formula => (kind === "any" ? joined("all", depth) : term(depth));
    const parts = [part()];
    while (JOINERS[kind].test(tokens[next] ?? "")) {
      next++;
      parts.push(part());
    }
    return parts.length === 1 ? parts[0] : kind === "any" ? { any: parts } : { all: parts };
  }

  const formula = joined("any", 0);
  if (next < tokens.length) throw expected("AND or OR", tokens[next]);
  return formula;
}
