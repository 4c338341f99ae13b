// The JavaScript in a JSONPath's filter, as JsonLogic on each member.
import type { Json } from "../../../language/values/json.js";
import { equal, NOT_A_NUMBER, type Operand, valueOfOperand, variable } from "./logic.js";

const TOKEN =
  /@(?:\.[A-Za-z_$][\w$]*|\[\d+\]|\['[\w -]+'\])*|'[^'\\]*'|"[^"\\]*"|-?\d+(?:\.\d+)?|[=!]==?|[<>]=?|&&|\|\||\w+|\S/g;
const SIGN = /^([=!]==?|[<>]=?)$/;
const MAX_TOKENS = 200;

function operandOf(token = ""): Operand {
  if (token[0] === "@") return variable((token.match(/[^@.[\]']+/g) ?? []).join("."));
  if (token === "undefined") return (absent) => absent ?? null;
  return { literal: /^'.*'$/.test(token) ? token.slice(1, -1) : JSON.parse(token), at: "" };
}

/** Unlike JsonLogic, JavaScript takes an empty list for true. */
const isTruthy = (operand: Operand): Json => ({ "!": [{ in: [valueOfOperand(operand), [null, false, 0, ""]] }] });

function compared(sign: string, left: Operand, right: Operand): Json {
  if (sign === "===") return equal(left, right);
  if (sign === "!==") return { "!": [equal(left, right)] };
  // Loosely, undefined equals null. It is neither less nor more than anything.
  const absent = /[<>]/.test(sign) ? NOT_A_NUMBER : null;
  return { [sign]: [valueOfOperand(left, absent), valueOfOperand(right, absent)] };
}

/** Undefined for anything but comparisons and paths, joined by `&&`, `||`, `!` and brackets. */
export function filterLogic(text: string): Json | undefined {
  const tokens = [...(text.match(TOKEN) ?? [])];
  const skip = (token: string): boolean => tokens[0] === token && !!tokens.shift();

  function term(isNegated = false): Json {
    if (skip("!")) return { "!": [term(true)] };
    if (skip("(")) {
      const inner = joined("or");
      if (skip(")")) return inner;
      throw new SyntaxError();
    }
    const left = operandOf(tokens.shift());
    if (isNegated || !SIGN.test(tokens[0])) return isTruthy(left);
    return compared(tokens.shift() as string, left, operandOf(tokens.shift()));
  }

  function joined(name: "or" | "and"): Json {
    const parts: Json[] = [];
    do parts.push(name === "or" ? joined("and") : term());
    while (skip(name === "or" ? "||" : "&&"));
    return parts.length === 1 ? parts[0] : { [name]: parts };
  }

  try {
    const logic = tokens.length > MAX_TOKENS ? undefined : joined("or");
    return tokens.length ? undefined : logic;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
