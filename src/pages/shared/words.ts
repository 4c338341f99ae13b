import { isArray, isObject } from "../../language/values/json.js";

const NUMBERS = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 15 });

const [GROUP, DECIMAL] = ["group", "decimal"].map(
  (wanted) =>
    new Intl.NumberFormat(undefined, { numberingSystem: "latn" })
      .formatToParts(12345.6)
      .find(({ type }) => type === wanted)?.value ?? " ",
);

/** A number as it is typed where the reader lives. Undefined for "30k", and for marks in the wrong places. */
export function numberIn(text: string): number | undefined {
  const [whole, fraction = "", more] = text.trim().split(DECIMAL);
  const marked = whole.replaceAll(GROUP, "_").replace(/\s/g, "_");
  const isSound = /^-?(\d*|[1-9]\d{0,2}(_\d{3})+)$/.test(marked) && /^\d*$/.test(fraction) && more === undefined;
  return isSound && /\d/.test(text) ? Number(`${marked.replaceAll("_", "")}.${fraction}`) : undefined;
}

export const typedNumber = (value: number): string => `${value}`.replace(".", DECIMAL);

/** A key or a name as a heading, such as "Other income" for `otherIncome`. */
export function headingOf(name: string): string {
  const words = name
    .replace(/[-_]+/g, " ")
    .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (capital) => ` ${capital.toLowerCase()}`);
  return words.replace(/^\p{Ll}/u, (first) => first.toUpperCase());
}

/** Any value on one line. */
export function wordsFor(value: unknown): string {
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "number") return NUMBERS.format(value);
  if (isArray(value)) return value.map(wordsFor).join(", ") || "None";
  if (isObject(value))
    return Object.entries(value)
      .map(([key, field]) => `${key}: ${wordsFor(field)}`)
      .join(", ");
  return value === null || value === undefined ? "None" : `${value}`;
}

const SIGNS: Record<string, string> = { ">=": "at least", "<=": "at most", ">": "more than", "<": "less than" };

/** One of the schema's objections as a sentence. */
export function sentenceOf(objection: string): string {
  return `${objection.replace(/(?<=^It (must|should) be )[<>]=?/, (sign) => SIGNS[sign]).replace(/(?<=^It must be )integer/, "a whole number")}.`;
}
