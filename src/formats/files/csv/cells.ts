import { SHEET_ERROR } from "../../../language/table/values.js";
import { InputError } from "../../../language/values/errors.js";
import { quote } from "../../../language/values/suggest.js";
import { parseTime } from "../../../language/values/time.js";
import type { Expectation } from "../../../tools/describe/expectations.js";
import type { Field } from "../../../tools/describe/field.js";
import { TYPE, typeNames } from "../../../tools/describe/type-bits.js";

export type DecimalMark = "." | ",";

/** How a file writes numbers: `given` by the user, or `likely` from its separator. */
export interface Spelling {
  given?: DecimalMark;
  likely?: DecimalMark;
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;
const NUMBER_WITH = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[,\s'’]\d{2,3})*[,\s'’]\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i,
};
/** Text that a person would take for a number, though JSON would not. Versions, addresses and phones are not. */
const NUMBER_IN_DISGUISE =
  /^[-−(]?(\p{Sc}\s?-?[\d.,]+|[\d.,]+\s?[\p{Sc}%]|[\d.]+,[\d,.]+|\d{1,3}([\s'’]\d{3}){1,2}([.,]\d+)?)\)?$|^−[\d.]+$/u;

const BOOLEANS = new Map([
  ...["true", "yes", "y", "t", "1"].map((word) => [word, true] as const),
  ...["false", "no", "n", "f", "0"].map((word) => [word, false] as const),
]);

function refuse(text: string, reason: string): never {
  throw new InputError(`${quote(text)} ${reason}`);
}

export function numberWith(mark: DecimalMark, text: string): number | undefined {
  if (!NUMBER_WITH[mark].test(text)) return undefined;
  return Number(text.replace(mark === "." ? /[,\s'’]/g : /[.\s'’]/g, "").replace(",", "."));
}

function numberOf(text: string, { given, likely }: Spelling): number | undefined {
  const signed = text.replace("−", "-");
  const withPoint = given === "," ? undefined : numberWith(".", signed);
  const withComma = given === "." ? undefined : numberWith(",", signed);
  const differ = withPoint !== undefined && withComma !== undefined && withPoint !== withComma;
  if (differ && !(likely && text.includes(likely)))
    refuse(text, `may be ${withPoint} or ${withComma}. Say which with --decimal point or --decimal comma.`);
  const number = withPoint ?? withComma;
  if (
    number !== undefined &&
    (!Number.isFinite(number) || (!/e/i.test(text) && Math.abs(number) > Number.MAX_SAFE_INTEGER))
  )
    refuse(text, 'is too large to be an exact number. For an id, give the type "string" in the input schema.');
  return number;
}

function caseless(text: string): string {
  return text.normalize("NFKC").toLowerCase();
}

function jsonOf(text: string): unknown {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Without a type, a cell is what it would be in JSON, or else text. */
function guess(text: string, spelling: Spelling): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  if (/^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text))) return text;
  if (JSON_NUMBER.test(text)) return numberOf(text, spelling) ?? text;
  if (!NUMBER_IN_DISGUISE.test(text)) return jsonOf(text) ?? text;
  const number = spelling.given && numberOf(text, spelling);
  return number ?? refuse(text, "may be a number or text. Give its type in the input schema.");
}

/** Without a schema, a column takes the one type that the rules compute or compare it with, if there is one. */
function readerFor({ types, isTime, isStrict }: Expectation, spelling: Spelling): (text: string) => unknown {
  return (text) => {
    if (isTime) return expectTime(text);
    if (types === TYPE.string) return text;
    const value =
      types === TYPE.number
        ? numberOf(text, spelling)
        : types === TYPE.boolean
          ? BOOLEANS.get(text.toLowerCase())
          : undefined;
    if (value !== undefined) return value;
    if (SHEET_ERROR.test(text)) refuse(text, "is a spreadsheet's error, and not a value.");
    if (isStrict && (types === TYPE.number || types === TYPE.boolean))
      refuse(text, `is not a ${typeNames(types)}, which the rules need here.`);
    return guess(text, spelling);
  };
}

function expectTime(text: string): string {
  if (parseTime(text) !== undefined) return text;
  return refuse(text, "is not an ISO 8601 time. Write it as 2026-03-01.");
}

/** Makes the function that gives the value of a cell that is not empty, or throws an InputError. */
export function cellReader(field: Field, spelling: Spelling): (text: string) => unknown {
  const { types, expectation } = field;
  const isTime = field.isTime || !!expectation?.isTime;
  const words = field.choices.filter((choice) => typeof choice === "string");
  const isNumeric = types.has("number") || types.has("integer");

  function textOf(text: string): string {
    if (isTime) expectTime(text);
    if (words.includes(text)) return text;
    const alike = words.filter((word) => caseless(word) === caseless(text));
    return alike.length === 1 ? alike[0] : text;
  }

  if (!types.size && expectation && !field.isTime) return readerFor(expectation, spelling);
  if (!types.size) return (text) => (isTime ? textOf(text) : guess(text, spelling));
  return (text) => {
    if (types.has("string") && (!isNumeric || !JSON_NUMBER.test(text))) {
      return types.has("boolean") && /^(true|false)$/i.test(text) ? guess(text, spelling) : textOf(text);
    }
    const number = isNumeric ? numberOf(text, spelling) : undefined;
    if (number !== undefined && (types.has("number") || Number.isInteger(number))) return number;
    const word = text.toLowerCase();
    if (types.has("boolean") && BOOLEANS.has(word)) return BOOLEANS.get(word);
    if (types.has("null") && word === "null") return null;
    const json = jsonOf(text);
    if (json !== undefined && types.has(Array.isArray(json) ? "array" : "object")) return json;
    if (types.has("string")) return text;
    return refuse(text, `is not of the type ${[...types].join(" or ")}, which the input schema asks for.`);
  };
}
