import type { Evaluate, Frame, Holds } from "../../engine/evaluate/frame.js";
import { closures } from "../../engine/evaluate/index.js";
import { type Backend, Program } from "../../engine/evaluate/program.js";
import { compileLeaf } from "../../engine/evaluate/tests.js";
import type { Expression, Test } from "../../language/model/model.js";
import { partsOf } from "../../language/model/reads.js";
import { plain } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { decisionsReadBy } from "../describe/walk.js";
import { noteOn } from "./notes.js";
import type { Sample } from "./probe.js";

/** Evaluates leaves with the engine's own closures, and watches the paths that they read. */
export class Leaves {
  readonly missing = new Set<string>();
  readonly program: Program;
  readonly #tests = new Map<Test, Holds>();
  readonly #expressions = new Map<Expression, Evaluate>();
  /** What the last test read. */
  #read: [path: string, value: unknown][] = [];

  constructor(original: Program) {
    const backend: Backend = {
      term: closures.term,
      test: closures.test,
      decision: ({ name }) => original.decision(name),
      expression: (expression, program) => this.#watch(expression, closures.expression(expression, program)),
    };
    this.program = new Program(original.model, original.settings, backend, () => original.matcher);
  }

  #watch(expression: Expression, evaluate: Evaluate): Evaluate {
    if (!("root" in expression) || expression.root === null || !expression.text) return evaluate;
    const { text, root } = expression;
    return (frame) => {
      const value = evaluate(frame);
      this.#read.push([text, value]);
      if (plain(value) === null && root !== "$decision") this.missing.add(text);
      return value;
    };
  }

  holds(test: Test, frame: Frame): boolean {
    this.#read = [];
    return obtain(this.#tests, test, () => compileLeaf(test, this.program))(frame);
  }

  value(expression: Expression, frame: Frame): unknown {
    this.#read = [];
    return obtain(this.#expressions, expression, () => this.program.expression(expression))(frame);
  }

  /** The values behind the answer that `holds` has just given. */
  sample(test: Test, frame: Frame, held: boolean): Sample {
    if (test.kind === "logic" || test.kind === "formula") {
      const lacking = !held && this.#read.some(([, value]) => plain(value) === null);
      return { actual: Object.fromEntries(this.#read), note: lacking ? "missing" : undefined };
    }
    if (test.kind === "rollout") {
      const actual = this.value(test.by, frame);
      const fits = typeof actual === "string" || typeof actual === "number";
      return { actual, note: actual === null || actual === "" ? "missing" : fits ? undefined : "type-mismatch" };
    }
    if (test.kind !== "compare") return {};
    const actual = this.value(test.left, frame);
    // With no left side, the engine never works out the right, so user code there must not run.
    const { right } = test;
    const barred = actual === null && right && !this.isPure(right);
    const expected = right && !barred ? this.value(right, frame) : undefined;
    return { actual, expected, note: held ? undefined : noteOn(test, actual, expected) };
  }

  /** It calls no user code, by itself or through the decisions that it reads. */
  isPure(part: Test | Expression): boolean {
    const { reads, settings } = this.program;
    const parts = new Set<unknown>([part]);
    for (const each of parts) {
      const { custom, dynamic } = reads(each);
      const { operators, functions, aggregators } = settings;
      if (custom || (dynamic && Object.keys({ ...operators, ...functions, ...aggregators }).length)) return false;
      for (const decision of decisionsReadBy(each, this.program))
        for (const inner of partsOf(decision)) parts.add(inner);
    }
    return true;
  }
}
