import type { RulesetDocument } from "../../language/model/document.js";
import { operators } from "../../language/model/operators.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isObject } from "../../language/values/json.js";
import { parsePath } from "../../language/values/path.js";
import { under } from "../../language/values/pointer.js";
import { quote, shorten } from "../../language/values/suggest.js";
import { shown, warning } from "./warning.js";
import { entriesOf, type Written, writtenIn } from "./written.js";

const KEEP = 'or keep it as it is with {"$literal": …}.';
const BUILT_IN_PATH = /^\$(now(Ms)?$|(const|params|decision|previous)[.[])/;
const SIGNS = new Set(["=", "==", "===", "!=", "!==", "<", "<=", ">", ">="]);
/** `/api/` is an ordinary pattern, so the slashes count only with flags after them or anchors inside them. */
const SLASHED = /^\/(.+\/(?!.*(.).*\2)[gimsuy]{1,6}|\^.*\/|.*[^\\]\$\/)$/;

/** `$formula`, `$logic` or `$literal`. */
const isSpecial = (keys: string[]): boolean => keys.length === 1 && keys[0].startsWith("$");
const hasTemplate = (text: string): boolean => text.includes("{{") && text.includes("}}", text.indexOf("{{"));

/** A bound name alone is often a word too, as in `"type": "order"`, but an aggregate has no use for a fixed word. */
function spellsPath(text: string, { key, binds }: Written): boolean {
  const steps = /\s/.test(text) ? undefined : parsePath(text);
  if (!steps) return false;
  return BUILT_IN_PATH.test(text) || (binds(steps[0]) && (steps.length > 1 || key === "of" || key === "pick"));
}

function textFault(text: string, at: string, written: Written): Diagnostic | undefined {
  const open = text.lastIndexOf("{{");
  if (open >= 0 && !text.includes("}}", open)) {
    return warning("unclosed-template", at, `The {{ in ${quote(text)} is never closed.`, `Close it with }}, ${KEEP}`);
  }
  if (written.holder.op === "regex") {
    if (!SLASHED.test(text)) return undefined;
    const message = `The slashes in ${quote(text)}, and any letters after them, are part of the pattern.`;
    return warning("slashed-regex", at, message, `Leave them out, with "ignoreCase": true for the i flag, ${KEEP}`);
  }
  if (spellsPath(text, written)) {
    const message = `This is the text ${quote(text)}, not the value at that path.`;
    return warning("literal-path", at, message, `Write ${quote(`{{ ${text} }}`)}, ${KEEP}`);
  }
  const [placeholder, path] = /\$\{([^{}]+)\}/.exec(text) ?? [];
  if (!placeholder) return undefined;
  const message = `${quote(placeholder)} is plain text, and nothing is put in its place.`;
  return warning("literal-path", at, message, `Write {{ ${shorten(path.trim())} }}, ${KEEP}`);
}

/** How other rule languages, and conditions in this one, read or compute a value. */
function objectFault(value: unknown, at: string): Diagnostic | undefined {
  const entries = entriesOf(value);
  const { fact, path } = isObject(value) ? value : { fact: null, path: null };
  if (entries.length === 2 && typeof fact === "string" && typeof path === "string" && path.startsWith("$")) {
    const message = `This is the object ${shown(value)}, not the value at that path.`;
    return warning("literal-object", at, message, `Write ${quote(`{{ ${fact + path.slice(1)} }}`)}, ${KEEP}`);
  }
  if (entries.length !== 1) return undefined;
  const [[key, inner]] = entries;
  if (key === "formula" && typeof inner === "string") {
    const message = `This is the object ${shown(value)}, not the result of a formula.`;
    return warning("literal-object", at, message, `Write {"$formula": ${quote(inner)}}, ${KEEP}`);
  }
  const reads = (key === "fact" || key === "var") && typeof inner === "string";
  if (!reads && key !== "var" && !(key === "logic" && isObject(inner))) return undefined;
  const cure = reads ? quote(`{{ ${inner} }}`) : `{"$logic": ${shown(key === "var" ? value : inner)}}`;
  const message = `This is the object ${shown(value)}, not ${reads ? "the value at that path" : "a computed value"}.`;
  return warning("literal-object", at, message, `Write ${cure}, ${KEEP}`);
}

function faultsIn(value: unknown, at: string, written: Written): Diagnostic[] {
  const fault = typeof value === "string" ? textFault(value, at, written) : objectFault(value, at);
  if (fault) return [fault];
  const entries = entriesOf(value);
  if (isSpecial(entries.map(([key]) => key))) return [];
  return entries.flatMap(([key, member]) => faultsIn(member, under(at, key), written));
}

function operatorInWith({ value, at, key }: Written): Diagnostic[] {
  const keys = key === "with" && isObject(value) ? Object.keys(value) : [];
  const isOperator = (name: string): boolean => Object.hasOwn(operators, name) || SIGNS.has(name);
  if (!keys.length || !(keys.every(isOperator) || keys.sort().join() === "op,value")) return [];
  const message = `"with" only tests equality, so this field must equal the object ${shown(value)}.`;
  return [warning("operator-in-with", at, message, `Name the member with "as" and test it in "where", ${KEEP}`)];
}

function sumOfNoNumber({ value, at, key, holder }: Written, isCustom: (fold: string) => boolean): Diagnostic[] {
  const fold = holder.aggregate;
  if (key !== "of" || (fold !== "sum" && fold !== "avg") || isCustom(fold) || typeof value === "number") return [];
  if (typeof value === "string" ? hasTemplate(value) : isObject(value) && isSpecial(Object.keys(value))) return [];
  const message = `"${fold}" takes only numbers, and ${shown(value)} is not one, so it is always ${fold === "sum" ? 0 : null}.`;
  return [warning("not-a-number", at, message, 'Read the number from a bound name, as in "{{ order.total }}".')];
}

function templateInText({ value, at, key }: Written): Diagnostic[] {
  if (!hasTemplate(value as string)) return [];
  const [what, help] =
    key === "emit"
      ? ["The name of an event", 'Give it a fixed name, and put the value in "data".']
      : ["A label", 'Write it without {{ }}, and put the text with values in "otherwise".'];
  return [warning("plain-text", at, `${what} is plain text, so ${shown(value)} is not filled in.`, help)];
}

/** Values that are taken as they stand, though they look as if they were meant to be worked out. */
export function lintValues(document: RulesetDocument, aggregators: object): Diagnostic[] {
  return writtenIn(document).flatMap((written) => {
    if (written.key === "emit" || written.key === "label") return templateInText(written);
    const faults = [...faultsIn(written.value, written.at, written), ...operatorInWith(written)];
    return faults.length ? faults : sumOfNoNumber(written, (fold) => fold in aggregators);
  });
}
