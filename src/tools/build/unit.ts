import type { NamedPart } from "../../engine/evaluate/named-formulas.js";
import type { Program } from "../../engine/evaluate/program.js";
import type { Parameter } from "../../language/model/functions/signature.js";
import type { Comparison, Expression, Test } from "../../language/model/model.js";
import { isPrimitive } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import type * as runtime from "./runtime.js";
import { block, type Code, json } from "./syntax.js";

export type Helper = keyof typeof runtime;

export type TableName = "operators" | "operations" | "functions" | "aggregates";

/** A declared function, and whether it must be given a frame. */
export interface Declared {
  name: Code;
  framed: boolean;
}

/** Formulas hold paths and conditions, and those hold formulas, so the writers reach each other through the unit. */
export interface Writers {
  expression(expression: Expression, unit: Unit): Code;
  test(test: Test, unit: Unit): Code;
}

/**
 * Source code in the making: the functions and constants of one scope. Subclasses say how it reaches what lies
 * outside. Names are a word and a number, so none comes from a document.
 */
export abstract class Unit {
  readonly declarations: Code[] = [];
  /** The functions of named conditions, and of the results that formulas read by name. */
  readonly conditions = new Map<string, Declared>();
  readonly named = new Map<NamedPart, Declared>();
  /** Constants that need the helpers, and so come after them. */
  readonly lateDeclarations: Code[] = [];
  readonly #late = new Map<Code, Code>();
  /** The data of JsonLogic at the place being written, if that is inside an iterator. */
  item: Code | undefined;
  /** The variables that hold the first bound names at the place being written. The rest are in the frame. */
  slots: Code[] = [];
  /** The constants that stand for the goals of derived collections. */
  readonly goals = new Map<object, Code>();
  readonly #data = new Map<unknown, Code>();
  readonly #lazy = new Map<Code, Code>();
  #framed = false;
  #count = 0;

  constructor(
    readonly program: Program,
    readonly writers: Writers,
  ) {}

  abstract helper(name: Helper): Code;
  abstract entry(table: TableName, key: string): Code;
  abstract settings(): Code;
  abstract limits(): Code;
  /** The prepared right side of a comparison. */
  abstract operand(comparison: Comparison, value: unknown): Code;
  /** The prepared value of an argument that is written in the document. `code` gives its parameter. */
  abstract argument(parameter: Parameter, code: Code, value: unknown): Code;
  abstract decisionValue(name: string): Code;

  /** A closure, for what is too rare to be worth generating. */
  abstract closure(make: () => unknown): Code;
  protected abstract store(value: unknown): Code;

  call(helper: Helper, ...args: Code[]): Code {
    return `${this.helper(helper)}(${args.join(", ")})`;
  }

  /** The frame, which the function being written then needs. */
  frame(): Code {
    this.#framed = true;
    return "frame";
  }

  name(word: string): Code {
    return `${word}_${++this.#count}`;
  }

  constant(word: string, code: Code): Code {
    const name = this.name(word);
    this.declarations.push(`const ${name} = ${code};`);
    return name;
  }

  /** A value from the document. */
  data(value: unknown): Code {
    if (!isPrimitive(value)) return obtain(this.#data, value, () => this.store(value));
    return /^-/.test(json(value)) ? `(${json(value)})` : json(value);
  }

  /** A constant that costs next to nothing, and that engines can inline through. */
  late(word: string, code: Code): Code {
    return obtain(this.#late, code, () => {
      const name = this.name(word);
      this.lateDeclarations.push(`const ${name} = ${code};`);
      return name;
    });
  }

  /** Code that runs when its value is first needed, so that loading costs nothing. */
  lazy(word: string, code: Code): Code {
    return obtain(this.#lazy, code, () => {
      const name = this.name(word);
      this.declarations.push(`let ${name};`);
      return `(${name} ??= ${code})`;
    });
  }

  /** Declares a function of the input, the frame and any more parameters. It has `value` and `holder` for temporaries. */
  declare(name: Code, more: Code[], write: () => Code[], comment?: string): Declared {
    const outer = this.#framed;
    this.#framed = false;
    const body = this.withSlots([], write);
    const framed = this.#framed;
    this.#framed = outer;
    const code = block(`function ${name}(${["input", "frame", ...more].join(", ")})`, ["let value, holder;", ...body]);
    this.declarations.push(comment === undefined ? code : `// ${json(comment)}\n${code}`);
    return { name, framed };
  }

  withSlots<Result>(slots: Code[], write: () => Result): Result {
    const outer = this.slots;
    this.slots = slots;
    const result = write();
    this.slots = outer;
    return result;
  }

  invoke({ name, framed }: Declared, ...more: Code[]): Code {
    return `${name}(${["input", framed ? this.frame() : "frame", ...more].join(", ")})`;
  }
}
