import type { Context } from "../../language/model/functions/context.js";
import { inexact } from "../../language/model/functions/values.js";
import type { Expression } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { copyResult, type Fields, put } from "../../language/values/json.js";
import { textOf } from "../../language/values/key.js";
import type { Evaluate } from "./frame.js";
import { compileLookup, compileOperation, compileVariable } from "./logic.js";
import { compilePath } from "./paths.js";
import type { Program } from "./program.js";

/** The result may share parts with the document and the input. It is copied when it leaves the engine. */
export function compileExpression(expression: Expression, program: Program): Evaluate {
  const value = fixedValue(expression, program.model);
  if (value !== undefined || expression.kind === "literal") return () => value;
  if (expression.kind === "path") return compilePath(expression, program);
  if (expression.kind === "variable") return compileVariable(expression, program);
  if (expression.kind === "lookup") return compileLookup(expression, program);
  if (expression.kind === "operation") return compileOperation(expression, program);
  if (expression.kind === "calculated") {
    const term = program.term(expression.term);
    return (frame) => inexact(frame.context as Context, term(frame));
  }
  if (expression.kind === "computed") {
    const logic = program.expression(expression.logic);
    return (frame) => copyResult(logic(frame));
  }
  const items = expression.items.map((item) => program.expression(item));
  if (expression.kind === "record") {
    const { keys } = expression;
    return (frame) => {
      const record: Fields = {};
      for (let index = 0; index < keys.length; index++) put(record, keys[index], items[index](frame));
      return record;
    };
  }
  if (expression.kind === "list") return (frame) => items.map((item) => item(frame));
  return (frame) => items.reduce((text, item) => text + textOf(item(frame)), "");
}
