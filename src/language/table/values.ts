// One value in a cell, as a person or a spreadsheet writes it. The decimal mark is a point.
import { FormulaError } from "../formula/syntax.js";
import { quote } from "../values/suggest.js";

/** What a spreadsheet shows for a formula that has failed. */
export const SHEET_ERROR = /^(#(N\/A|DIV\/0!|(VALUE|REF|NUM|NULL|SPILL|CALC|ERROR)!|NAME\?|#+)|Err:\d{3})$/;

const CURRENCY = /^([-+(]?)(?:[A-Z]{0,2}\p{Sc})\s?|\s?\p{Sc}(?=\)?$)/u;
const DIGITS = /^[+-]?(?:(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[,\s'’]\d{2,3})*[,\s'’]\d{3})(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
const LOCAL_DATE = /^(\d\d?([./-])\d\d?\2\d{4}|\d{1,4}\/\d\d?\/\d\d?)(\s|$)/;

export function refuseCell(text: string, reason: string, help = "Put text in quotes."): never {
  throw new FormulaError(`${quote(text)} ${reason}.`, 0, help, "bad-value");
}

/** A number with any groups, currency or percent sign, and a minus or brackets if it is negative. */
export function amountIn(text: string): number | undefined {
  if (/^[1-9]\d{0,14}(\.\d+)?$/.test(text)) return +text;
  const signed = text
    .replace("−", "-")
    .replace(CURRENCY, "$1")
    .replace(/^\((.*)\)$/, "-$1");
  const digits = signed.replace(/\s?%$/, "");
  if (!DIGITS.test(digits)) return undefined;
  const [mantissa, power = 0] = digits.replace(/[,\s'’]/g, "").split(/e/i);
  // Moving the point in the text keeps a percentage exact.
  const number = +`${mantissa}e${+power - (digits === signed ? 0 : 2)}`;
  // A longer run of digits is an id, which a number would change.
  return Math.abs(number) <= (power ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER) ? number : undefined;
}

/** A number, a boolean or text. Where `isText`, only text. Throws for what could be read two ways. */
export function literalIn(text: string, isText: boolean): string | number | boolean {
  const quoted = /^["“]((?:[^"”]|"")*)["”]$/.exec(text);
  if (quoted) return quoted[1].replaceAll('""', '"');
  if (SHEET_ERROR.test(text)) refuseCell(text, "is a spreadsheet's error", "Mend the formula that gives it.");
  if (text.includes("{{")) refuseCell(text, "is not one whole {{ formula }}");
  if (LOCAL_DATE.test(text)) refuseCell(text, "is not an ISO 8601 date", "Write it as 2026-03-31.");
  if (isText) return text;
  if (/^(true|false)$/i.test(text)) return text.length === 4;
  const amount = amountIn(text);
  if (amount === undefined && /^[-+\d.,\s%\p{Sc}]+$/u.test(text) && /\d,\d|\p{Sc}/u.test(text) && /\d/.test(text))
    refuseCell(text, "is not a number", "Write 1200.5 for a number, 1, 2 for alternatives, or text in quotes.");
  return amount ?? text;
}
