import { compileDecision } from "./decisions.js";
import { compileExpression } from "./expressions.js";
import type { Backend } from "./program.js";
import { compileTerm } from "./terms.js";
import { compileTest } from "./trees.js";

/** The backend that needs no code generation. */
export const closures: Backend = {
  expression: compileExpression,
  term: compileTerm,
  test: compileTest,
  decision: compileDecision,
};
