import { COMPARISONS } from "../formula/syntax.js";
import { functions } from "../model/functions/table.js";
import { type Call, type Expression, type Form, literal, type Path, type Term, type Test } from "../model/model.js";
import { fixedValue } from "../model/operands.js";
import { operators } from "../model/operators.js";
import { isArray } from "../values/json.js";
import { misfitFor } from "./calls.js";
import type { Checker } from "./checker.js";

// A formula that is a condition matters only for whether it is true. Wherever an ordinary test holds exactly then, it
// takes the formula's place, so that joins, indexes and the tools need to know only one spelling.

/** The operator that holds where a sign is true, and the one that holds where it is false, for a number on the right. */
const ORDERS: Record<string, [string, string]> = {
  "<": ["lt", "gte"],
  "<=": ["lte", "gt"],
  ">": ["gt", "lte"],
  ">=": ["gte", "lt"],
};
const MIRRORED: Record<string, string> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** A path whose value is never a fraction, and never fixed. */
const isSubject = (term: Term | undefined): term is Path =>
  term?.kind === "path" && term.root !== "$formula" && term.root !== "$const";

class Lowering {
  constructor(
    readonly at: string,
    readonly checker: Checker,
  ) {}

  /** A test that holds exactly where the term's value is `wanted`. */
  test(term: Term, wanted: boolean): Test {
    const { at } = this;
    const lowered = this.#lower(term, wanted);
    if (lowered) return lowered;
    this.checker.model.calculates = true;
    return { kind: "formula", term: wanted ? term : this.#call("not", term), at };
  }

  #call(name: string, ...args: Term[]): Call {
    return { kind: "call", name, args, at: this.at, position: 0 };
  }

  #compare(left: Path, op: string, right?: Expression): Test {
    const zone = operators[op].zoned ? this.checker.model.zone : undefined;
    return { kind: "compare", op, left, right, zone, custom: false, at: this.at };
  }

  #junction(terms: Term[], isAnd: boolean, wanted: boolean): Test {
    return { kind: isAnd === wanted ? "all" : "any", parts: terms.map((term) => this.test(term, wanted)), at: this.at };
  }

  #lower(term: Term, wanted: boolean): Test | undefined {
    const { at } = this;
    if (term.kind === "literal") return { kind: "constant", holds: term.literal === wanted, at };
    if (isSubject(term)) return this.#compare(term, "eq", literal(wanted));
    if (term.kind === "and" || term.kind === "or") return this.#junction(term.args, term.kind === "and", wanted);
    if (term.kind === "call") return this.#lowerCall(term, wanted);
    // An operand in the middle is written twice, so it must cost nothing.
    if (term.kind !== "chain" || !term.args.slice(1, -1).every((arg) => "steps" in arg)) return undefined;
    const pairs = term.signs.map((sign, index) => this.#call(sign, term.args[index], term.args[index + 1]));
    return this.#junction(pairs, true, wanted);
  }

  #lowerCall({ name, args: [first, second] }: Call, wanted: boolean): Test | undefined {
    if (name === "not") return this.test(first, !wanted);
    if (name === "is missing")
      return isSubject(first) ? this.#compare(first, wanted ? "missing" : "exists") : undefined;
    if (name.startsWith("is ")) {
      const body = this.test(first, name === "is true");
      return wanted ? body : { kind: "not", body, at: this.at };
    }
    const swaps = !isSubject(first) && COMPARISONS.includes(name);
    const [left, right] = swaps ? [second, first] : [first, second];
    if (!isSubject(left) || !right) return undefined;
    const value = fixedValue(right, this.checker.model);
    if (value === null) return { kind: "constant", holds: false, at: this.at };
    const op = this.#operatorFor(swaps ? (MIRRORED[name] ?? name) : name, wanted, value, right);
    return op ? this.#compare(left, op, right as Expression) : undefined;
  }

  /** `value` is that of the right side, if the document settles it. */
  #operatorFor(name: string, wanted: boolean, value: unknown, right: Term): string | false {
    if (Object.hasOwn(ORDERS, name)) return typeof value === "number" && ORDERS[name][+!wanted];
    if (name === (wanted ? "==" : "!=")) return (value !== undefined || isSubject(right)) && "eq";
    if (name === "in") return wanted && (isArray(value) || isSubject(right)) && "in";
    if (!wanted || value === undefined || !Object.hasOwn(operators, name)) return false;
    return !misfitFor(name, functions[name][0].parameters[1], value) && name;
  }
}

/** The condition that a term is. */
export function testOfTerm(term: Term, at: string, checker: Checker): Form {
  const lowered = new Lowering(at, checker).test(term, true);
  return lowered.kind === "formula" && lowered.term === term
    ? { kind: "formula", term }
    : { kind: "formula", term, lowered };
}
