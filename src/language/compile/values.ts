import type { Formula } from "../model/document.js";
import { type Expression, holding, literal } from "../model/model.js";
import { isArray, isObject, isScalar, type Json } from "../values/json.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import { checkFormula } from "./formulas.js";
import { checkLogic, listOf } from "./logic.js";
import { checkPath } from "./paths.js";
import type { Scope } from "./scope.js";

type JsonObject = Readonly<Record<string, Json>>;

function checkTemplate(text: string, at: string, scope: Scope): Expression {
  const items: Expression[] = [];
  let done = 0;
  for (;;) {
    let open = text.indexOf("{{", done);
    const close = open < 0 ? -1 : text.indexOf("}}", open);
    if (close < 0) break;
    while (text[open + 2] === "{") open++;
    if (open > done) items.push(literal(text.slice(done, open)));
    const path = text.slice(open + 2, close).trim();
    // Read as a key with spaces in it, `{{ a + b }}` would be missing without a word of warning.
    if (/^[^"]*\s/.test(path)) {
      const help = 'Compute with {"$formula": …}, or write a key with spaces as ["a b"].';
      scope.checker.report("bad-path", at, `A template holds a path, and ${quote(path)} is not one.`, help);
    } else items.push(checkPath(path, at, scope));
    done = close + 2;
  }
  if (!done) return literal(text);
  if (done < text.length) items.push(literal(text.slice(done)));
  return items.length === 1 && items[0].kind === "path" ? items[0] : { kind: "template", items };
}

/** Checks a map of values, whose keys are never special. */
export function checkFields(fields: JsonObject, at: string, scope: Scope): Expression {
  const keys = Object.keys(fields);
  return recordOf(
    keys,
    keys.map((key) => checkValue(fields[key], under(at, key), scope)),
  );
}

/** An object of literals is a literal. */
export function recordOf(keys: string[], items: Expression[]): Expression {
  if (!items.every((item) => item.kind === "literal")) return { kind: "record", keys, items: items.map(holding) };
  return literal(Object.fromEntries(keys.map((key, index) => [key, items[index].literal])));
}

export function checkValue(value: Json, at: string, scope: Scope): Expression {
  if (typeof value === "string") return checkTemplate(value, at, scope);
  if (isArray(value)) return listOf(value.map((item, index) => checkValue(item, under(at, index), scope)));
  if (!isObject(value)) return literal(value);
  const [key, second] = Object.keys(value);
  if (second !== undefined || !key?.startsWith("$")) return checkFields(value, at, scope);
  if (key === "$literal") return literal(value[key]);
  const inner = value[key] as Json;
  if (key === "$formula") {
    if (isScalar(inner)) return checkFormula(inner, under(at, key), scope);
    scope.checker.report("bad-value", under(at, key), "A formula is a string.");
  } else if (key !== "$logic") {
    const help = 'Use "$formula" or "$logic" to compute a value, or "$literal" to keep one as it is.';
    scope.checker.report("bad-value", at, `The key ${quote(key)} is reserved.`, help);
  }
  return { kind: "computed", logic: key === "$logic" ? checkLogic(inner, under(at, key), scope) : literal(null) };
}

/** Checks what a rule or a `let` gives, under whichever of the two keys it has. */
export function checkResult(holder: { value: Json } | { formula: Formula }, at: string, scope: Scope): Expression {
  return "formula" in holder
    ? checkFormula(holder.formula, `${at}/formula`, scope)
    : checkValue(holder.value, `${at}/value`, scope);
}

/** Checks the value under a key that may be absent. */
export function checkOptional<K extends string>(
  holder: { readonly [key in K]?: Json },
  key: K,
  at: string,
  scope: Scope,
): Expression | undefined {
  const value = holder[key];
  return value === undefined ? undefined : checkValue(value, `${at}/${key}`, scope);
}
