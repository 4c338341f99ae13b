import type { Comparison, Test } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { plain } from "../../language/values/intake.js";
import { isArray, isScalar } from "../../language/values/json.js";
import { interned, isOrdinary } from "../../language/values/path.js";
import type { Frame, Holds } from "./frame.js";
import type { Program } from "./program.js";
import { readAt, type Site } from "./sites.js";
import { compileLeaf } from "./tests.js";

// `all`, `any` and `not` become jumps between the tests at their leaves, so that a whole tree is one loop. The
// commonest leaves, a short path in the input against a literal, are answered in that loop without a call.

type Next = Leaf | boolean;

interface Leaf {
  /** The operator of a common leaf, or else "" and the test. */
  op: string;
  test: Holds | null;
  root: Site | null;
  step: Site | null;
  operand: unknown;
  ifTrue: Next;
  ifFalse: Next;
}

/** The operand of a comparison that the loop can answer itself. */
function commonOperand(comparison: Comparison, program: Program): unknown {
  const { op, left, right, custom, ignoreCase } = comparison;
  const { root, steps } = left;
  if (custom || ignoreCase || typeof root !== "string" || root[0] === "$" || root in program.model.collections) return;
  if (steps.length > 1 || ![root, ...steps].every(isOrdinary)) return;
  const value = fixedValue(right, program.model);
  if (op === "in") return isArray(value) && value.length < 12 && value.every(isScalar) ? value : undefined;
  return isScalar(value) && /^(eq|ne|[gl]te?)$/.test(op) ? value : undefined;
}

function link(test: Test, ifTrue: Next, ifFalse: Next, program: Program): Next {
  if (test.kind === "formula" && test.lowered) return link(test.lowered, ifTrue, ifFalse, program);
  switch (test.kind) {
    case "constant":
      return test.holds ? ifTrue : ifFalse;
    case "exists":
      return link(test.body, ifTrue, ifFalse, program);
    case "not":
      return link(test.body, ifFalse, ifTrue, program);
    case "all":
      return test.parts.reduceRight((next, part) => link(part, next, ifFalse, program), ifTrue);
    case "any":
      return test.parts.reduceRight((next, part) => link(part, ifTrue, next, program), ifFalse);
    case "union":
      return test.branches.reduceRight((next, { body }) => link(body, ifTrue, next, program), ifFalse);
  }
  const operand = test.kind === "compare" ? commonOperand(test, program) : undefined;
  if (operand === undefined)
    return { op: "", test: compileLeaf(test, program), root: null, step: null, operand, ifTrue, ifFalse };
  const { op, left } = test as Comparison;
  return {
    op: interned(op),
    test: null,
    root: program.site(left.root as string),
    step: left.steps.map(program.site)[0] ?? null,
    operand,
    ifTrue,
    ifFalse,
  };
}

function compares(op: string, value: unknown, operand: unknown): boolean {
  if (op === "eq") return value === operand;
  if (op === "in") {
    // On a short list, this beats a call to `includes`.
    const list = operand as unknown[];
    for (let index = 0; index < list.length; index++) if (list[index] === value) return true;
    return false;
  }
  if (op === "ne") return value !== null && value !== operand;
  if (typeof value !== "number") return false;
  const bound = operand as number;
  return op === "gte" ? value >= bound : op === "gt" ? value > bound : op === "lt" ? value < bound : value <= bound;
}

function run(start: Next, frame: Frame): boolean {
  let root: Site | null = null;
  let rootValue: unknown;
  let next = start;
  while (typeof next !== "boolean") {
    let holds: boolean;
    if (next.test) holds = next.test(frame);
    else {
      if (next.root !== root) {
        root = next.root;
        rootValue = readAt(frame.input, root as Site);
      }
      holds = compares(next.op, plain(next.step === null ? rootValue : readAt(rootValue, next.step)), next.operand);
    }
    next = holds ? next.ifTrue : next.ifFalse;
  }
  return next;
}

/** Compiles a tree. Conditions with patterns never come here. */
export function compileTest(test: Test, program: Program): Holds {
  const start = link(test, true, false, program);
  if (typeof start !== "boolean" && start.test && start.ifTrue === true && start.ifFalse === false) return start.test;
  return (frame) => run(start, frame);
}
