import { inputText } from "../../../language/formula/print.js";
import { WORDS } from "../../../language/formula/syntax.js";
import type { NamedFormula } from "../../../language/model/document.js";
import { functions } from "../../../language/model/functions/table.js";
import { obtain } from "../../../language/values/maps.js";
import { type Converted, formula, spell } from "./formulas.js";
import { type FeelType, UNTYPED } from "./types.js";

/** A business knowledge model, or another function that the model defines. */
export interface Callable {
  params: string[];
  invoke(args: Converted[]): Converted;
}

/** What a FEEL name stands for. It is converted when it is first used. */
export type Meaning = () => Converted | Callable;

/** The names in the document that is being made, which must not hide one another. */
export class Namespace {
  readonly inputs = new Map<string, FeelType>();
  readonly formulas = new Map<string, NamedFormula | string>();
  readonly #locals = new Set<string>();

  constructor(
    readonly fieldNames: Set<string>,
    /** Tells of a difference at the place that is being converted. */
    readonly warn: (message: string) => void,
  ) {}

  #fresh(wish: string, isTaken: (name: string) => boolean): string {
    const [first = "value", ...words] = wish.match(/[\p{L}\p{N}_]+/gu) ?? [];
    const base =
      (/^\d/.test(first) ? "_" : "") + first + words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
    let name = base;
    for (let count = 2; WORDS.includes(name) || this.formulas.has(name) || isTaken(name); count++) name = base + count;
    return name;
  }

  local(wish: string, visible: readonly string[]): string {
    const name = this.#fresh(wish, (each) => visible.includes(each));
    this.#locals.add(name);
    return name;
  }

  /** Adds a named formula, and gives its name. */
  define(wish: string, params: readonly string[], body: Converted): string {
    const name = this.#fresh(
      wish,
      (each) => this.inputs.has(each) || this.#locals.has(each) || Object.hasOwn(functions, each),
    );
    this.formulas.set(name, params.length ? { params, formula: spell(body) } : spell(body));
    return name;
  }
}

/** The FEEL names that one expression can see. */
export class FeelScope {
  constructor(
    readonly namespace: Namespace,
    readonly names: ReadonlyMap<string, Meaning>,
    /** The parameters and `for` names of the formula that is being written. */
    readonly locals: readonly string[] = [],
    /** Inside a filter, the item, whose fields are names too. */
    readonly item?: Converted,
  ) {}

  with(name: string, meaning: Converted | Callable, item = this.item): FeelScope {
    return new FeelScope(
      this.namespace,
      new Map(this.names).set(name, () => meaning),
      this.locals,
      item,
    );
  }

  /** A scope in which a FEEL name is a new parameter or `for` name. */
  bind(name: string, type: FeelType = UNTYPED): [inner: FeelScope, local: Converted] {
    const local = formula(this.namespace.local(name, this.locals), type);
    const inner = new FeelScope(this.namespace, this.names, [...this.locals, local.text], this.item);
    return [inner.with(name, local), local];
  }

  /** A scope with a new `for` name that FEEL cannot see. */
  bindHidden(type?: FeelType): [inner: FeelScope, local: Converted] {
    const [{ locals }, local] = this.bind("each", type);
    return [new FeelScope(this.namespace, this.names, locals, this.item), local];
  }

  /** A key of the input. Camunda's models do not declare theirs. */
  input(name: string): Converted {
    const { inputs, formulas } = this.namespace;
    const type = obtain(inputs, name, () => UNTYPED);
    const isHidden = formulas.has(name) || this.locals.includes(name);
    return formula(isHidden ? `$input[${JSON.stringify(name)}]` : inputText([name]), type);
  }
}
