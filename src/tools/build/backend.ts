import { type Evaluate, type Holds, storeOf } from "../../engine/evaluate/frame.js";
import { closures } from "../../engine/evaluate/index.js";
import type { Backend, Decide, Program } from "../../engine/evaluate/program.js";
import { aggregates } from "../../language/model/aggregates.js";
import type { Parameter } from "../../language/model/functions/signature.js";
import { functions } from "../../language/model/functions/table.js";
import { operations } from "../../language/model/logic.js";
import type { Comparison } from "../../language/model/model.js";
import { operators } from "../../language/model/operators.js";
import { RuleloomError } from "../../language/values/errors.js";
import { lazy } from "../../language/values/maps.js";
import { declareDecision } from "./decisions.js";
import { writeExpression } from "./expressions.js";
import type { Generated } from "./helpers.js";
import { hasLoopsThroughout } from "./loops.js";
import * as runtime from "./runtime.js";
import { type Code, json } from "./syntax.js";
import { writers, writeTest } from "./tests.js";
import { type Helper, type TableName, Unit } from "./unit.js";

/** Code that runs in this process, and so is handed its values as they are. */
class LiveUnit extends Unit {
  readonly #captured = new Map<unknown, Code>();

  #capture(value: unknown): Code {
    const name = this.#captured.get(value) ?? this.constant("outer", `captured[${this.#captured.size}]`);
    this.#captured.set(value, name);
    return name;
  }

  helper(name: Helper): Code {
    // biome-ignore lint/performance/noDynamicNamespaceImportAccess: generated code may call any of them.
    return this.#capture(runtime[name]);
  }

  entry(table: TableName, key: string): Code {
    return this.#capture({ operators, operations, functions, aggregates }[table][key]);
  }

  settings(): Code {
    return this.#capture(this.program.settings);
  }

  limits(): Code {
    return this.#capture(this.program.settings.limits);
  }

  operand(comparison: Comparison, value: unknown): Code {
    return this.#capture(this.program.prepare(operators[comparison.op], value, comparison));
  }

  argument(parameter: Parameter, _code: Code, value: unknown): Code {
    return this.#capture(this.program.prepareArgument(parameter, value));
  }

  decisionValue(name: string): Code {
    return `${this.#capture(this.program)}.valueOfDecision(${json(name)}, ${this.frame()})`;
  }

  closure(make: () => unknown): Code {
    return this.#capture(make());
  }

  protected store(value: unknown): Code {
    return this.#capture(value);
  }

  run<T>(result: Code): T {
    const source = `"use strict";\n${[...this.declarations, ...this.lateDeclarations].join("\n")}\nreturn ${result};`;
    return new Function("captured", source)([...this.#captured.keys()]);
  }
}

function generate<T>(program: Program, write: (unit: Unit) => Code): T {
  const unit = new LiveUnit(program, writers);
  return unit.run(`(frame) => { const { input } = frame; let value, holder; return ${write(unit)}; }`);
}

/** Fails now, and not in the first call, on a host that forbids making code from text. */
export function expectCodeGeneration(): void {
  try {
    new Function("");
  } catch (cause) {
    const advice = 'Use the ruleset as it is, or generate its code beforehand with "ruleloom build".';
    throw new RuleloomError(`jit needs code generation, which this host forbids. ${advice}`, { cause });
  }
}

/** The backend on generated code. It notes in `frameless` each decision that needs nothing but the input. */
export function generatedBackend(frameless: Map<Decide, Generated>): Backend {
  return {
    expression: (expression, program) =>
      expression.kind === "literal"
        ? closures.expression(expression, program)
        : generate<Evaluate>(program, (unit) => writeExpression(expression, unit)),
    // Generated code calls the functions of named formulas itself, so only a closure that it leans on asks for one.
    term: closures.term,
    test: (test, program) => generate<Holds>(program, (unit) => writeTest(test, unit)),
    decision(decision, program) {
      if (!hasLoopsThroughout(decision, program)) return closures.decision(decision, program);
      const generate = (): Decide => {
        const unit = new LiveUnit(program, writers);
        const { name, framed } = declareDecision(decision, "decision", unit);
        const [generated, decide] = unit.run<[Generated, Decide]>(
          `[${name}, (frame, trail) => ${name}(frame.input, frame, trail)]`,
        );
        if (!framed) frameless.set(decide, generated);
        return decide;
      };
      if (!program.reads(decision.branches).patterns) return generate();
      // A session keeps its matches in the network.
      const [kept, looped] = [lazy(() => closures.decision(decision, program)), lazy(generate)];
      return (frame, trail) => (storeOf(frame) ? kept() : looped())(frame, trail);
    },
  };
}
