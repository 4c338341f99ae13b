// The only way from a document's text into source code.

import { isPrimitive } from "../../language/values/json.js";
import { unicodeEscape } from "../describe/text.js";

/** Source code. */
export type Code = string;

/** More than this many choices, steps or arguments would strain the parser. */
export const WIDE = 64;

/** JSON that is safe in a script, a comment and an HTML page. */
function inert(json: string): Code {
  return json.replace(/[<\u2028\u2029]/g, unicodeEscape).replaceAll("*/", "*\\/");
}

/** An expression for a JSON value. */
export function json(value: unknown): Code {
  if (value === undefined) return "undefined";
  if (Object.is(value, -0)) return "-0";
  const text = JSON.stringify(value);
  // In a literal, `__proto__` would set the prototype. Long data also loads faster as JSON.
  const parsed = !isPrimitive(value) && (text.length > 2000 || text.includes('"__proto__"'));
  return parsed ? `JSON.parse(${inert(JSON.stringify(text))})` : inert(text);
}

const isIdentifier = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name);

export function member(object: Code, key: string): Code {
  return isIdentifier(key) ? `${object}.${key}` : `${object}[${json(key)}]`;
}

/** A key of an object literal. */
export function propertyKey(key: string): Code {
  return key === "__proto__" ? `[${json(key)}]` : isIdentifier(key) ? key : json(key);
}

export function indent(lines: Code[]): Code[] {
  return lines.map((line) => `  ${line.replaceAll("\n", "\n  ")}`);
}

export function block(head: Code, body: Code[], tail = ""): Code {
  return `${head} {\n${indent(body).join("\n")}\n}${tail}`;
}

/** Joins operands in brackets, with a line for each where one would be too long. */
export function chain(operands: Code[], operator: "&&" | "||" | "+" | "??"): Code {
  const line = operands.join(` ${operator} `);
  if (operands.length === 1) return line;
  // Indenting is left out of long code, where it would be repeated at each level.
  if (line.length > 4000) return `(${operands.join(` ${operator}\n`)})`;
  return line.length < 90 ? `(${line})` : `(\n${indent(operands).join(` ${operator}\n`)}\n)`;
}
