import { detach } from "../../language/compile/detach.js";
import type { Decision, DecisionRule } from "../../language/model/document.js";
import { lookups } from "../../language/model/logic.js";
import { isArray, isObject, type Json } from "../../language/values/json.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { crowdedOperation, OPERATIONS } from "../../tools/describe/logic.js";
import { type Findings, type Imported, importJson } from "./findings.js";
import { asLiteral, type JsonObject } from "./json.js";
import { type Call, callOf, chainOf, factOf, isBoolean, isConstant, type Placed } from "./logic/calls.js";
import { conditionOf } from "./logic/conditions.js";
import { onInput, pathsOf, reportInherited } from "./logic/lookups.js";
import { rewrite, type Site } from "./logic/rewrite.js";
import { guarded } from "./logic/rules.js";

export interface JsonLogicOptions {
  /** The name of the decision. The default is "result". */
  name?: string;
}

const FLAGD = ["starts_with", "ends_with", "sem_ver", "fractional"];
const ARITHMETIC = ["+", "-", "*", "/", "%", "min", "max"];

const WRAPPERS = ["logic", "rule"];

/** Playgrounds, query builders and test suites save a rule beside its sample data. */
export function isWrapped(source: unknown): boolean {
  if (!isObject(source)) return false;
  const keys = Object.keys(source);
  return (
    WRAPPERS.some((key) => keys.includes(key) && (keys.includes("data") || isObject(source[key]))) &&
    !("event" in source)
  );
}

function refuseCrowded(data: Json, { at }: Site, findings: Findings): Json {
  const crowded = crowdedOperation(data);
  if (crowded) findings.error("schema", at, crowded.message, crowded.help);
  return data;
}

function adapt(logic: Json, call: Call, { at, onItem }: Site, findings: Findings): Json {
  const { name } = call;
  const here = under(at, name);
  const register = `Register it in the compile options, as { functions: { ${quote(name)}: (...args) => … } }.`;
  if (!OPERATIONS.has(name)) {
    findings.warn("needs-code", here, `${quote(name)} is not an operation of json-logic-js.`, register);
  } else if (FLAGD.includes(name)) {
    const message = `${quote(name)} is not an operation of json-logic-js. It gets the meaning that flagd gives it.`;
    findings.warn("differs", here, message, "Check that yours means the same.");
  } else if (name === "log") findings.warn("differs", here, '"log" gives its value and prints nothing.');
  if (!lookups.includes(name)) return logic;

  reportInherited(call, here, findings);
  if (onItem) return logic;
  if (pathsOf(call).some((path) => path !== undefined && /^(\d+(\.|$)|$)/.test(path))) {
    const help = 'If your data is a list or a single value, pass it as { "data": … } and start the paths with "data".';
    findings.warn("differs", here, "This reads the data whole or by index, and an input is always an object.", help);
  }
  return onInput(logic, call);
}

/** Whether a number that the JsonLogic computes may be in its result. */
function computesNumber(logic: Json): boolean {
  if (isArray(logic)) return logic.some(computesNumber);
  const call = callOf(logic);
  if (!call || call.name === "cat" || isBoolean(logic)) return false;
  return ARITHMETIC.includes(call.name) || call.args.some(computesNumber);
}

function resultOf({ logic, at }: Placed, findings: Findings): Json {
  if (isConstant(logic)) return asLiteral(logic);
  if (computesNumber(logic)) findings.warn("differs", at, "Where this gives NaN or Infinity, the decision has null.");
  const fact = factOf(logic);
  return fact === undefined ? { $logic: logic } : `{{ ${fact} }}`;
}

/** Rules of which the last has no condition. */
function rulesOf(placed: Placed, findings: Findings): DecisionRule[] {
  const chain = chainOf(placed);
  if (!chain) return [{ value: resultOf(placed, findings) }];
  const rules = chain.branches.map(({ test, result }) => guarded(conditionOf(test), rulesOf(result, findings)));
  return [...rules, ...rulesOf(chain.otherwise, findings)];
}

function decisionOf(placed: Placed, findings: Findings): Decision {
  if (isBoolean(placed.logic)) return { when: conditionOf(placed.logic) };
  const rules = rulesOf(placed, findings);
  if (rules.length === 1) return { rules };
  const { value } = rules.pop() as { value: Json };
  return value === null ? { rules } : { rules, default: value };
}

/** Turns one JsonLogic rule into a decision whose value is what json-logic-js gives. */
export function fromJsonLogic(logic: unknown, options?: JsonLogicOptions): Imported {
  return importJson(logic, (json, findings) => {
    const key = isWrapped(json) ? WRAPPERS.find((name) => name in (json as JsonObject)) : undefined;
    const [rule, at] = key ? [(json as JsonObject)[key], `/${key}`] : [json, ""];
    const adapted = rewrite(
      rule,
      { at, onItem: false },
      (...operation) => adapt(...operation, findings),
      (data, site) => refuseCrowded(data, site, findings),
    );
    const isBroken = findings.diagnostics.some(({ severity }) => severity === "error");
    const decision = isBroken ? { rules: [] } : decisionOf({ logic: adapted, at }, findings);
    const document = { decisions: { [options?.name ?? "result"]: decision } };
    const faults: Imported["diagnostics"] = [];
    detach(document, faults);
    for (const { message } of faults) findings.error("limit", "", message);
    return faults.length ? {} : document;
  });
}
