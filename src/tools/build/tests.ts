import type { Test } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import { writeComparison } from "./comparisons.js";
import { writeExpression } from "./expressions.js";
import { type Code, chain, json } from "./syntax.js";
import { writeTerm } from "./terms.js";
import type { Unit, Writers } from "./unit.js";

/** Named conditions can double at each step, so large ones are left to the program, which remembers their answers. */
const LARGE_CONDITION = 1000;

function writeJunction(parts: Test[], operator: "&&" | "||", unit: Unit): Code {
  const operands = parts.map((part) => writeTest(part, unit));
  return parts.length ? chain(operands, operator) : json(operator === "&&");
}

function writeReference({ name, params }: Extract<Test, { kind: "ref" }>, unit: Unit): Code {
  const { program } = unit;
  const body = program.model.conditions[name];
  if (!unit.conditions.has(name) && doubles(body, unit)) {
    return `${unit.closure(() => program.condition(name))}(${unit.frame()}, ${writeExpression(params, unit)})`;
  }
  const condition = obtain(unit.conditions, name, () =>
    unit.declare(unit.name("condition"), [], () => [`return ${writeTest(body, unit)};`], name),
  );
  const inert = params.kind === "literal" || (params.kind === "record" && !params.items.length);
  if (inert && !condition.framed) return unit.invoke(condition);
  return unit.call("callCondition", condition.name, unit.frame(), writeExpression(params, unit));
}

/** Whether a condition is large mostly through the conditions that it uses. */
function doubles(body: Test, { program }: Unit): boolean {
  const { size } = program.reads(body);
  return size >= LARGE_CONDITION && size > JSON.stringify(body).length / 4;
}

/** Writes a tree, as code that can stand beside `&&`. Conditions with patterns never come here. */
export function writeTest(test: Test, unit: Unit): Code {
  switch (test.kind) {
    case "compare":
      return writeComparison(test, unit);
    case "all":
    case "any":
      return writeJunction(test.parts, test.kind === "all" ? "&&" : "||", unit);
    case "union":
      return writeJunction(
        test.branches.map(({ body }) => body),
        "||",
        unit,
      );
    case "exists":
      return writeTest(test.body, unit);
    case "not":
      return `!(${writeTest(test.body, unit)})`;
    case "logic":
      return unit.call("truthy", writeExpression(test.logic, unit));
    case "formula":
      return test.lowered ? writeTest(test.lowered, unit) : `${writeTerm(test.term, [], unit)} === true`;
    case "ref":
      return writeReference(test, unit);
    case "rollout":
      return unit.call(
        "inRollout",
        writeExpression(test.by, unit),
        json(test.salt),
        writeExpression(test.percent, unit),
        ...(test.scheme ? [json(test.scheme)] : []),
      );
    case "let":
      return `(${unit.frame()}.slots[${test.slot}] = ${writeExpression(test.value, unit)}, true)`;
    default:
      return json(test.kind === "constant" && test.holds);
  }
}

export const writers: Writers = { expression: writeExpression, test: writeTest };
