import jsonLogic from "json-logic-js";
import { variantFor } from "./buckets.js";
import { version, versionsCompare } from "./formats.js";
import { isMissing, own, property } from "./values.js";

// json-logic-js has one global table, which the engine uses too. So no operation is replaced there:
// the rule is rewritten to pass its own function to this one.
const CALL = "reference call";
jsonLogic.add_operation(CALL, function (operation, ...operands) {
  return operation(this, ...operands);
});

function variable(data, path, fallback = null) {
  if (isMissing(path) || path === "") return data;
  const value = String(path).split(".").reduce(property, data);
  return value === undefined ? fallback : value;
}

const missing = (data, ...paths) =>
  (Array.isArray(paths[0]) ? paths[0] : paths).filter((path) => [null, ""].includes(variable(data, path)));

const twoStrings =
  (test) =>
  (_, ...operands) =>
    operands.length === 2 && operands.every((operand) => typeof operand === "string") ? test(...operands) : null;

const operations = {
  var: variable,
  missing,
  missing_some(data, needed, paths) {
    const absent = missing(data, paths);
    return paths.length - absent.length >= needed ? [] : absent;
  },
  log: (_, value) => value,
  starts_with: twoStrings((text, start) => text.startsWith(start)),
  ends_with: twoStrings((text, end) => text.endsWith(end)),
  sem_ver(_, ...operands) {
    const [left, , right] = operands.map((operand) => version(typeof operand === "number" ? `${operand}` : operand));
    if (operands.length !== 3 || !left || !right) return null;
    if (operands[1] === "^") return left[0] === right[0];
    if (operands[1] === "~") return left[0] === right[0] && left[1] === right[1];
    return versionsCompare(left, operands[1], right);
  },
  fractional(data, ...operands) {
    const [key, ...buckets] = Array.isArray(operands[0]) ? [null, ...operands] : operands;
    const target = variable(data, "targetingKey");
    const text =
      key ?? (target && typeof target === "string" ? `${variable(data, "$flagd.flagKey") ?? ""}${target}` : null);
    const wellFormed = (bucket) =>
      Array.isArray(bucket) && (bucket.length === 1 || (bucket.length === 2 && Number.isInteger(bucket[1] ?? 1)));
    if (typeof text !== "string" || !buckets.every(wellFormed)) return null;
    const variants = buckets.map(([value, weight]) => ({ value, weight: Math.max(0, weight ?? 1) }));
    if (variants.reduce((total, { weight }) => total + weight, 0) >= 2 ** 31) return null;
    return variantFor(text, variants)?.value ?? null;
  },
};

function rewrite(logic, functions) {
  if (Array.isArray(logic)) return logic.map((part) => rewrite(part, functions));
  if (!jsonLogic.is_logic(logic)) return logic;
  const [[name, written]] = Object.entries(logic);
  const operands = rewrite([written].flat(), functions);
  const custom = own(functions, name);
  const operation = custom ? (_, ...values) => custom(...values) : own(operations, name);
  return operation ? { [CALL]: [operation, ...operands] } : { [name]: operands };
}

export const applyLogic = (logic, { data, options }) => jsonLogic.apply(rewrite(logic, options.functions), data);
export const logicHolds = (logic, scope) => jsonLogic.truthy(applyLogic(logic, scope));
