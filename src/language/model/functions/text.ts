import { type Exact, isExact, termsOf, toNumber } from "../../values/fraction.js";
import { plain } from "../../values/intake.js";
import { type Fields, isArray, keysOf } from "../../values/json.js";
import { textOf } from "../../values/key.js";
import { obtain } from "../../values/maps.js";
import { halfAway, round } from "../../values/rounding.js";
import { type Context, MAX_TEXT_LENGTH, OVERHEAD, occupy, reserveText, spend } from "./context.js";
import type { Parameter } from "./signature.js";
import { inexact } from "./values.js";

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const MAX_FORMATS_KEPT = 200;
const formats = /* @__PURE__ */ new Map<string, Intl.NumberFormat>();

/** The number that text spells in JSON, spaces around it aside. */
export function numberIn(text: string): number | null {
  return JSON_NUMBER.test(text.trim()) && Number.isFinite(+text) ? +text + 0 : null;
}

export const NUMERAL: Parameter<Exact | string> = {
  wanted: "string or number",
  types: ["string", "number"],
  read: (value) => (typeof value === "string" || isExact(value) ? value : null),
};

/** Counts a string that cannot be much longer than what it was made of. */
export function counted(context: Context, text: string): string {
  reserveText(context, text.length);
  return text;
}

/** How many code units the strings in a value have. */
function lengthOf(value: unknown): number {
  if (typeof value !== "object" || value === null) return typeof value === "string" ? value.length : 0;
  let length = 0;
  if (isArray(value)) for (const member of value) length += lengthOf(plain(member));
  else for (const key of keysOf(value as Fields)) length += key.length + lengthOf(plain((value as Fields)[key]));
  return length;
}

/** As a template spells it. A list can hold one long string many times, so it is measured before it is spelt. */
export function spell(context: Context, value: unknown): string | null {
  const nearest = inexact(context, value);
  if (nearest === null || typeof nearest === "string") return nearest;
  const least = lengthOf(nearest);
  if (least > MAX_TEXT_LENGTH) reserveText(context, least);
  return counted(context, textOf(nearest));
}

function occurrences(text: string, part: string): number {
  if (!part) return text.length + 1;
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}

export function split(context: Context, text: string, separator: string): string[] {
  const count = separator ? occurrences(text, separator) + 1 : text.length;
  spend(context, count);
  occupy(context, text.length + count * OVERHEAD);
  return text.split(separator);
}

export function join(context: Context, texts: readonly string[], separator: string): string {
  const length = texts.reduce((sum, text) => sum + text.length + separator.length, -separator.length);
  reserveText(context, Math.max(length, 0));
  return texts.join(separator);
}

export function replace(context: Context, text: string, old: string, replacement: string): string {
  reserveText(context, text.length + occurrences(text, old) * (replacement.length - old.length));
  // In a replacement, `$&` and its kin would stand for parts of the text.
  return text.replaceAll(old, replacement.replaceAll("$", "$$$$"));
}

/** Undefined for a malformed locale. One that the host lacks is English, and not the host's own. */
function formatOf(locale: string, places: number): Intl.NumberFormat | undefined {
  if (formats.size > MAX_FORMATS_KEPT) formats.clear();
  try {
    const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
    return obtain(formats, `${places} ${locale}`, () => new Intl.NumberFormat([locale, "en"], digits));
  } catch {
    return undefined;
  }
}

export const LOCALE: Parameter<string> = {
  wanted: "locale",
  types: ["string"],
  read: (value) => (typeof value === "string" && formatOf(value, 0) ? value : null),
  fault: () => 'Give a language tag, such as "de" or "en-IN".',
};

export function format(context: Context, number: Exact, places: number, locale = "en"): string | null {
  const rounded = round(number, places, halfAway);
  if (rounded === null || toNumber(rounded) === null) return null;
  const shown = Math.max(places, 0);
  const [numerator, denominator] = termsOf(rounded);
  // Given as text, the digits reach Intl without being rounded to a number.
  const digits = `${(numerator * 10n ** BigInt(shown)) / denominator}e-${shown}` as `${number}`;
  return counted(context, (formatOf(locale, shown) as Intl.NumberFormat).format(digits));
}
