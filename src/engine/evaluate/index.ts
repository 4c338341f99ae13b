import { compileDecision } from "./decisions.js";
import { compileExpression } from "./expressions.js";
import type { Backend } from "./program.js";
import { compileTest } from "./trees.js";

/** The backend that needs no code generation. */
export const closures: Backend = { expression: compileExpression, test: compileTest, decision: compileDecision };
