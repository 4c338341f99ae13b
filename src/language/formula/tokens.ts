import { quote } from "../values/suggest.js";
import { COMPARISONS, FormulaError, type Token, WORDS } from "./syntax.js";

const SPACE = /\s*/y;
const NUMBER = /\d+(?:_\d+)*(?:\.\d+(?:_\d+)*)?(?:e[+-]?\d+)?%?/iy;
const WORD = /\$?[\p{L}\p{M}\p{N}_]+/uy;
const SIGN = /[=!]==|\*\*|\?[?.]|&&|\|\||[<>=!]=|<>|=[<>]|./suy;
const SIGNS = ["+", "-", "*", "/", "**", "??", ".", ",", ":", "(", ")", "[", "]", "{", "}", "%", ...COMPARISONS];

/** What people bring from other languages, and what to write in its place. */
const HABITS: Record<string, string> = {
  "&& &": '"and"',
  "|| |": '"or", or "??" for a value to use where another is missing',
  "!": '"not"',
  "= ===": '"=="',
  "!== <> ≠": '"!="',
  "=< ≤": '"<="',
  "=> ≥": '">=". For a list, write [x.total for x in orders]',
  "?": '"if a then b else c"',
  "?.": '".". A step into a missing value is just missing',
  "^": '"**" for a power',
  "×": '"*"',
  "÷": '"/"',
  "− –": '"-"',
  "“ ” ‘ ’ `": "text between straight quotes",
  "$ € £": "an amount without its currency",
};

function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0] ?? "";
}

function numberAt(text: string, written: string, position: number): Token {
  const rest = matchAt(WORD, text, position + written.length);
  if (rest && !written.endsWith("%")) {
    const help = `Write ${quote(`${written} * ${rest}`)} to multiply, or ${`$input[${quote(written + rest)}]`} for a key.`;
    throw new FormulaError(`${quote(written + rest)} is neither a number nor a name.`, position, help);
  }
  const [digits, power = 0] = written.replace(/[_%]/g, "").split(/e/i);
  // Moving the point in the text keeps a percentage exact.
  const value = +`${digits}e${BigInt(power) - (written.endsWith("%") ? 2n : 0n)}`;
  if (value === Infinity) throw new FormulaError("This number is too large.", position, undefined, "bad-value");
  return { type: "number", text: written, position, value };
}

function stringAt(text: string, position: number): Token {
  const mark = text[position];
  let value = "";
  for (let at = position + 1; at < text.length; at++) {
    if (text[at] === mark) return { type: "string", text: text.slice(position, at + 1), position, value };
    if (text[at] !== "\\") {
      value += text[at];
      continue;
    }
    const sequence = matchAt(/\\(?:u[\da-fA-F]{4}|["'\\/bfnrt])/y, text, at);
    if (!sequence) throw new FormulaError("This is not one of JSON's escapes.", at, "Write \\\\ for a backslash.");
    value += sequence === "\\'" ? "'" : JSON.parse(`"${sequence}"`);
    at += sequence.length - 1;
  }
  throw new FormulaError("This text is never closed.", position, `End it with ${mark}.`);
}

/** The next token from a position. After a dot, any run of letters and digits is a name. */
export function tokenAt(text: string, from: number, afterDot: boolean): Token {
  const position = from + matchAt(SPACE, text, from).length;
  if (position >= text.length) return { type: "end", text: "", position };
  if (text[position] === '"' || text[position] === "'") return stringAt(text, position);
  const number = !afterDot && matchAt(NUMBER, text, position);
  if (number) return numberAt(text, number, position);
  const word = matchAt(WORD, text, position);
  if (word && !/^\$\d/.test(word)) {
    return { type: !afterDot && WORDS.includes(word) ? "word" : "name", text: word, position };
  }
  const sign = matchAt(SIGN, text, position);
  if (SIGNS.includes(sign)) return { type: "sign", text: sign, position };
  const habit = Object.keys(HABITS).find((signs) => signs.split(" ").includes(sign));
  throw new FormulaError(`Formulas have no ${quote(sign)}.`, position, habit && `Write ${HABITS[habit]}.`);
}
