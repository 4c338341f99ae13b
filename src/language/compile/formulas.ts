import { parseFormula } from "../formula/parse.js";
import { stepsText } from "../formula/print.js";
import { FormulaError, type Syntax } from "../formula/syntax.js";
import type { Formula } from "../model/document.js";
import { BOOLEAN, LIST } from "../model/functions/parameters.js";
import { type Parameter, parameterAt } from "../model/functions/signature.js";
import { type Clause, type Expression, literal, type Term } from "../model/model.js";
import { interned } from "../values/path.js";
import { under } from "../values/pointer.js";
import { checkArgument, checkSignature, resolveFunction } from "./calls.js";
import type { Checker } from "./checker.js";
import { checkRoot } from "./paths.js";
import type { Scope } from "./scope.js";

/** Every walk over a term recurses, and a long sum is as deep as it is long. */
const MAX_HEIGHT = 500;
const NOTHING = /* @__PURE__ */ literal(null);

type Of<Kind> = Syntax & { kind: Kind };

/** Resolves the names in one formula, and reports what could never work. */
class TermChecker {
  #height = 0;

  constructor(
    readonly at: string,
    readonly scope: Scope,
    /** The parameters and `for` names that are visible, by index. */
    readonly locals: string[],
    /** Where the formula starts in the string at `at`. */
    readonly start: number,
    readonly cell?: Term,
  ) {}

  term(syntax: Syntax): Term {
    if (++this.#height > MAX_HEIGHT) {
      const help = "Give names to its parts, or write a long sum as sum(a, b, c).";
      throw new FormulaError(`The formula is over ${MAX_HEIGHT} operations deep.`, syntax.position, help, "limit");
    }
    const term = this.#check(syntax);
    this.#height--;
    return term;
  }

  /** Runs a check whose faults point at a place in the formula. */
  #pointing<T>({ position }: { position: number }, check: () => T): T {
    const { diagnostics } = this.scope.checker;
    const { uses } = this.scope.owner;
    const [faults, used] = [diagnostics.length, uses.length];
    const result = check();
    for (const fault of diagnostics.slice(faults)) fault.offset ??= this.start + position;
    for (const use of uses.slice(used)) use.height ??= this.#height;
    return result;
  }

  #check(syntax: Syntax): Term {
    if (syntax.kind === "literal") return { kind: "literal", literal: syntax.literal, text: syntax.text };
    if (syntax.kind === "name" || syntax.kind === "step") return this.#path(syntax);
    if (syntax.kind === "for") return this.#comprehension(syntax);
    const args = syntax.args.map((arg) => this.term(arg));
    const fixed = args.every((arg) => arg.kind === "literal") ? args.map((arg) => arg.literal) : undefined;
    switch (syntax.kind) {
      case "function":
        return (
          this.#pointing(syntax, () => resolveFunction(syntax.name, args, this.at, this.scope)) ??
          this.#call(syntax, args)
        );
      case "sign":
        return this.#call(syntax, args);
      case "chain":
        for (const [index, name] of syntax.signs.entries()) {
          const pair = syntax.args.slice(index, index + 2);
          this.#call({ name, args: pair, position: pair[1].position }, args.slice(index, index + 2));
        }
        return { kind: "chain", signs: syntax.signs, args };
      case "array":
        return fixed ? literal(fixed) : { kind: "array", args };
      case "object": {
        const { keys } = syntax;
        return fixed
          ? literal(Object.fromEntries(keys.map((key, at) => [key, fixed[at]])))
          : { kind: "object", keys, args };
      }
      default:
        for (const [index, arg] of args.entries()) {
          const isTest = syntax.kind === "if" ? !(index % 2) && index < args.length - 1 : syntax.kind !== "??";
          if (isTest) this.expect(syntax.kind, BOOLEAN, arg, syntax.args[index]);
        }
        return { kind: syntax.kind, args };
    }
  }

  expect(name: string, parameter: Parameter, term: Term, syntax: Syntax): void {
    this.#pointing(syntax, () => checkArgument(name, parameter, term, this.at, this.scope.checker));
  }

  #call(syntax: { name: string; args: Syntax[]; position: number }, args: Term[]): Term {
    const { name, position } = syntax;
    const { at, scope } = this;
    const signature = this.#pointing(syntax, () => checkSignature(name, args, at, scope.checker));
    if (!signature) return NOTHING;
    for (const [index, arg] of args.entries())
      this.expect(name, parameterAt(signature, index), arg, syntax.args[index]);
    return { kind: "call", name, args, at, position: this.start + position };
  }

  /** A name and the steps that are written out are one path. Each step after those is a call. */
  #path(syntax: Of<"name" | "step">): Term {
    const steps: string[] = [];
    let base: Syntax = syntax;
    for (; base.kind === "step"; base = base.from) {
      const key = base.key.kind === "literal" ? base.key.literal : null;
      if (typeof key !== "string" && typeof key !== "number") break;
      steps.push(interned(`${key}`));
    }
    steps.reverse();
    if (base.kind === "name") {
      const name = base;
      return this.#pointing(name, () => this.#resolve(name, steps, syntax.end));
    }
    const { position } = syntax;
    const from =
      base.kind === "step"
        ? this.#call({ name: "[]", args: [base.from, base.key], position }, [this.term(base.from), this.term(base.key)])
        : this.term(base);
    return this.#stepsFrom(from, steps, position);
  }

  #stepsFrom(from: Term, steps: string[], position: number): Term {
    if (this.#height + steps.length > MAX_HEIGHT) {
      throw new FormulaError(`This path has over ${MAX_HEIGHT} steps.`, position, undefined, "limit");
    }
    const place = { at: this.at, position: this.start + position };
    return steps.reduce<Term>((inner, key) => {
      const written = /^(0|[1-9]\d{0,8})$/.test(key) ? +key : key;
      return { kind: "call", name: "[]", args: [inner, literal(written)], ...place };
    }, from);
  }

  #resolve({ name, position }: Of<"name">, steps: string[], end: number): Term {
    const { at, scope } = this;
    const place = { text: name + stepsText(steps), at, position: this.start + position };
    const index = this.locals.lastIndexOf(name);
    if (index >= 0) return { kind: "local", index, steps, ...place };
    if (name === "$cell" && this.cell) return this.#stepsFrom(this.cell, steps, end);
    if (name === "$condition") {
      if (!steps.length) scope.checker.report("bad-path", at, "$condition needs a name, as in $condition.NAME.");
      if (!steps.length || !scope.checker.expectDefined("conditions", steps[0], at)) return NOTHING;
      scope.owner.uses.push({ target: under("/conditions", steps[0]), at });
      return this.#stepsFrom({ kind: "condition", name: steps[0] }, steps.slice(1), end);
    }
    if (name === "$input") {
      if (steps[0]?.[0] !== "$" && steps.length)
        return { kind: "path", root: steps[0], steps: steps.slice(1), ...place };
      scope.checker.dynamic = true;
      return { kind: "path", root: name, steps, ...place };
    }
    return { kind: "path", ...checkRoot([interned(name), ...steps], at, scope, ["$input", "$condition"]), ...place };
  }

  #comprehension({ clauses, body }: Of<"for">): Term {
    const { locals, scope, at } = this;
    const outer = locals.length;
    const checked = clauses.map(({ as, term: syntax }): Clause => {
      // Each clause is a loop inside the one before.
      this.#height++;
      const term = this.term(syntax);
      this.expect(as ? "for" : "if", as ? LIST : BOOLEAN, term, syntax);
      if (!as) return { term };
      this.#pointing(as, () => scope.expectFree(as.text, at, locals));
      return { term, index: locals.push(as.text) - 1, as: as.text };
    });
    const result: Term = { kind: "for", clauses: checked, body: this.term(body) };
    this.#height -= clauses.length;
    locals.length = outer;
    return result;
  }
}

interface FormulaOptions {
  /** The parameters of a named formula. */
  params?: readonly string[];
  /** Where the formula starts in the string at its pointer. */
  start?: number;
  /** It is a condition, and so must be able to be true. */
  isTest?: boolean;
  /** In a table, what `$cell` stands for. */
  cell?: Term;
}

/** Parses and checks a formula. One that cannot be parsed is reported, and stands for a missing value. */
export function checkTerm(written: Formula, at: string, scope: Scope, options: FormulaOptions = {}): Term {
  const { params = [], start = 0, isTest, cell } = options;
  const text = `${written}`;
  try {
    const syntax = parseFormula(text);
    const checker = new TermChecker(at, scope, [...params], start, cell);
    const term = checker.term(syntax);
    if (isTest) checker.expect("A condition", BOOLEAN, term, syntax);
    return term;
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    scope.checker.report(error.code, at, error.message, error.help, start + error.position);
    return NOTHING;
  }
}

/** A term as a value that leaves formulas. */
export function expressionOf(term: Term, { model }: Checker): Expression {
  if (term.kind === "literal" || term.kind === "path") return term;
  model.calculates = true;
  return { kind: "calculated", term };
}

export function checkFormula(written: Formula, at: string, scope: Scope): Expression {
  return expressionOf(checkTerm(written, at, scope), scope.checker);
}
