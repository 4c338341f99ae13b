import { closures } from "../../engine/evaluate/index.js";
import { iterators } from "../../language/model/logic.js";
import type { Expression, Operation, Path, Root, Variable } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { isOrdinary } from "../../language/values/path.js";
import { writeWalk } from "./steps.js";
import { block, type Code, chain, json, member, propertyKey, WIDE } from "./syntax.js";
import { writeFormula, writeTerm } from "./terms.js";
import type { Unit } from "./unit.js";

/** Operations that are JavaScript's own, given two arguments. */
const NATIVE = ["==", "!=", "===", "!==", "<", "<=", ">", ">="];

function viaClosure(expression: Expression, unit: Unit): Code {
  const call = `${unit.closure(() => closures.expression(expression, unit.program))}(${unit.frame()})`;
  // A closure finds bound names only in the frame.
  const spills = unit.slots.flatMap((name, slot) => `frame.slots[${slot}] = ${name}`);
  return spills.length ? `(${[...spills, call].join(", ")})` : call;
}

function isCollection(root: Root | null, unit: Unit): boolean {
  return typeof root === "string" && root in unit.program.model.collections;
}

function writeInexact(exact: Code, unit: Unit): Code {
  return unit.call("inexact", `${unit.frame()}.context`, exact);
}

/** Where a path starts, and the steps that are left to take from there. */
function startOf(root: Root, steps: string[], unit: Unit): [start: Code, steps: string[]] {
  if (typeof root === "number") return [unit.slots[root] ?? `${unit.frame()}.slots[${root}]`, steps];
  if (root === "$params") return [`${unit.frame()}.params`, steps];
  if (root === "$nowMs") return [unit.call("clockOf", unit.frame()), steps];
  if (root === "$now") return [`new Date(${unit.call("clockOf", unit.frame())}).toJSON()`, steps];
  if (root === "$decision") return [unit.decisionValue(steps[0]), steps.slice(1)];
  if (root === "$const") return [unit.data(unit.program.model.constants[steps[0]]), steps.slice(1)];
  if (root === "$formula") return [writeInexact(writeFormula(steps[0], unit), unit), steps.slice(1)];
  return ["input", root === "$input" ? steps : [root, ...steps]];
}

/** What is at a path, as the caller gave it: it may be undefined, NaN, a date or a function. */
export function writeRaw(path: Path, unit: Unit): Code {
  if (path.root === "$formula") return writeInexact(writeTerm(path, [], unit), unit);
  return isCollection(path.root, unit)
    ? viaClosure(path, unit)
    : writeWalk(...startOf(path.root, path.steps, unit), unit);
}

const itemOf = (unit: Unit): Code => unit.item ?? `${unit.frame()}.item`;

function writeVariable(variable: Variable, unit: Unit): Code {
  const { root, fallback, reading = "plain" } = variable;
  if (isCollection(root, unit)) return viaClosure(variable, unit);
  const [start, steps] = root === null ? [itemOf(unit), variable.steps] : startOf(root, variable.steps, unit);
  // It differs from a plain path only in that it can index a string, and tells absent from null.
  if (root !== null && !fallback && steps.every((key) => isOrdinary(key) && !/^\d/.test(key))) {
    return unit.call(reading, writeWalk(start, steps, unit));
  }
  const otherwise = fallback ? `(${writeExpression(fallback, unit)} ?? null)` : "null";
  const found = root === null ? "value" : unit.call(reading, "value");
  return `((value = ${root === null ? unit.call("followItem", start, unit.data(steps), unit.helper(reading)) : unit.call("follow", start, unit.data(steps))}) === undefined ? ${otherwise} : ${found})`;
}

function writeIterator({ name, args: [source, body, initial] }: Operation, unit: Unit): Code {
  const outer = unit.item;
  const list = source ? writeExpression(source, unit) : "null";
  unit.item = "item";
  const each = `(item) => ${body ? writeExpression(body, unit) : "undefined"}`;
  unit.item = outer;
  return unit.call(
    "iterate",
    json(name),
    list,
    each,
    initial && name === "reduce" ? writeExpression(initial, unit) : "null",
  );
}

function writeChoice(args: Code[], unit: Unit): Code {
  const last = args.length % 2 ? args[args.length - 1] : "null";
  const arms = Array.from({ length: args.length >> 1 }, (_, arm) => [
    unit.call("truthy", args[arm * 2]),
    args[arm * 2 + 1],
  ]);
  if (arms.length <= WIDE) return `(${arms.map(([test, then]) => `${test} ? ${then} : `).join("")}${last})`;
  return block("(() =>", [...arms.map(([test, then]) => `if (${test}) return ${then};`), `return ${last};`], ")()");
}

function writeOperation(operation: Operation, unit: Unit): Code {
  const { name, custom } = operation;
  if (!custom && iterators.includes(name)) return writeIterator(operation, unit);
  const args = operation.args.map((arg) => writeExpression(arg, unit));
  const list = args.length > WIDE ? `...[${args.join(", ")}]` : args.join(", ");
  if (custom) return `${member(`${unit.settings()}.${custom}`, name)}(${list})`;
  if (name === "if" || name === "?:") return writeChoice(args, unit);
  if (name === "and" || name === "or") {
    const tests = args.map((arg) => unit.call("truthy", `value = ${arg}`));
    return args.length ? `(${chain(tests, name === "and" ? "&&" : "||")}, value)` : "undefined";
  }
  if (args.length === 2 && NATIVE.includes(name)) return `(${args[0]} ${name} ${args[1]})`;
  return `${unit.entry("operations", name)}(${list})`;
}

/** Gives code that can stand as an operand without brackets. */
export function writeExpression(expression: Expression, unit: Unit): Code {
  const fixed = fixedValue(expression, unit.program.model);
  if (fixed !== undefined || expression.kind === "literal") return unit.data(fixed);
  if (expression.kind === "path") return unit.call(expression.reading ?? "plain", writeRaw(expression, unit));
  if (expression.kind === "variable") return writeVariable(expression, unit);
  if (expression.kind === "operation") return writeOperation(expression, unit);
  if (expression.kind === "calculated") return writeInexact(writeTerm(expression.term, [], unit), unit);
  if (expression.kind === "computed") return unit.call("copyResult", writeExpression(expression.logic, unit));
  if (expression.kind === "lookup") {
    if (expression.scope) return viaClosure(expression, unit);
    const args = expression.args.map((arg) => writeExpression(arg, unit));
    const read = `(path) => ${unit.call("followItem", itemOf(unit), "path")}`;
    return unit.call("lookUp", json(expression.name), `[${args.join(", ")}]`, read);
  }
  const items = expression.items.map((item) => writeExpression(item, unit));
  if (expression.kind === "record") {
    return `({ ${expression.keys.map((key, index) => `${propertyKey(key)}: ${items[index]}`).join(", ")} })`;
  }
  if (expression.kind === "list") return `[${items.join(", ")}]`;
  return chain(['""', ...items.map((item) => unit.call("textOf", item))], "+");
}
