import { controls, iterators, lookups, operations, variableSteps } from "../model/logic.js";
import { type Expression, holding, literal, type Variable } from "../model/model.js";
import { isArray, isObject, type Json } from "../values/json.js";
import { under } from "../values/pointer.js";
import { checkRoot } from "./paths.js";
import type { Scope } from "./scope.js";

/** A list of literals is a literal. */
export function listOf(items: Expression[]): Expression {
  return items.every((item) => item.kind === "literal")
    ? literal(items.map((item) => item.literal))
    : { kind: "list", items };
}

function variable(path: unknown, at: string, scope: Scope, onItem: boolean, fallback?: Expression): Variable {
  const steps = variableSteps(path);
  const start = onItem
    ? { root: null, steps }
    : steps[0] === "$flagd"
      ? { root: steps[0], steps: steps.slice(1) }
      : checkRoot(steps, at, scope);
  return { kind: "variable", ...start, fallback, text: `${path}`, at };
}

const SUBTRACTIVE = /^([-/%]|min|max)$/;

/** Whether JavaScript would take an operation's operands as numbers. `+` and `*` parse them as text instead. */
function wantsNumbers(name: string, args: Expression[]): boolean {
  const isNumber = (arg: Expression): boolean =>
    arg.kind === "literal"
      ? typeof arg.literal === "number"
      : arg.kind === "operation" && !arg.custom && (SUBTRACTIVE.test(arg.name) || /^[+*]$/.test(arg.name));
  return SUBTRACTIVE.test(name) || (/^[<>]=?$/.test(name) && args.some(isNumber));
}

function isKey(path: unknown): boolean {
  return typeof path === "number" || (typeof path === "string" && path !== "");
}

function checkLookup(name: string, args: Expression[], at: string, scope: Scope, onItem: boolean): Expression {
  const given = name === "missing" ? args : [args[name === "var" ? 0 : 1]];
  const paths = given.map((arg) => (arg?.kind === "literal" ? arg.literal : null));
  if (name === "var" && args.length < 3 && (isKey(paths[0]) || (onItem && paths[0] === ""))) {
    return variable(paths[0], at, scope, onItem, args[1]);
  }
  const keys = name === "var" ? paths : paths.flat();
  const known = keys.every(isKey) ? keys.map((key) => variable(key, at, scope, onItem)) : null;
  if (!known && !onItem) scope.checker.dynamic = true;
  return { kind: "lookup", name, args, scope: onItem ? null : scope.names, known, at };
}

/** Checks JsonLogic. `onItem` says that its data is an iterator's item, and not the scope. */
export function checkLogic(logic: Json, at: string, scope: Scope, onItem = false): Expression {
  if (isArray(logic)) return listOf(logic.map((item, index) => checkLogic(item, under(at, index), scope, onItem)));
  const [name, ...others] = isObject(logic) ? Object.keys(logic) : [];
  if (name === undefined || others.length) return literal(logic);

  const { checker, owner } = scope;
  const here = under(at, name);
  const given = (logic as Record<string, Json>)[name];
  const isBuiltIn = Object.hasOwn(operations, name) || [controls, iterators, lookups].flat().includes(name);
  // A function may take the place of a built-in operation, and an operator may not.
  const { functions, operators } = checker.settings;
  const custom = name in functions ? "functions" : name in operators && !isBuiltIn ? "operators" : undefined;
  const args = (isArray(given) ? given : [given]).map((arg, index) => {
    const perItem = !custom && index === 1 && iterators.includes(name);
    return checkLogic(arg, isArray(given) ? under(here, index) : here, scope, onItem || perItem);
  });
  if (custom) return { kind: "operation", name, args: args.map(holding), custom };
  if (lookups.includes(name)) return checkLookup(name, args, here, scope, onItem);
  if (name === "fractional") {
    const flagKey = variable("$flagd.flagKey", here, scope, onItem, literal(owner.name));
    args.unshift(flagKey, variable("targetingKey", here, scope, onItem));
  } else if (!isBuiltIn) {
    checker.unknown("unknown-operator", here, "JsonLogic operation", name, () =>
      [controls, iterators, lookups, Object.keys({ ...operations, ...functions })].flat(),
    );
  }
  if (!wantsNumbers(name, args)) return { kind: "operation", name, args };
  return {
    kind: "operation",
    name,
    args: args.map((arg) => (arg.kind === "variable" ? { ...arg, reading: "numeric" } : arg)),
  };
}
