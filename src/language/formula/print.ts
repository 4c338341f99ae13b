import type { Call, Term } from "../model/model.js";
import { isArray, isObject } from "../values/json.js";
import { COMPARISONS, isName, NAME } from "./syntax.js";

/** How tightly each form binds. */
const LEVELS = ["if", "??", "or", "and", "not", "compare", "sum", "product", "signed", "power", "operand"] as const;
type Level = (typeof LEVELS)[number];
type Printed = [text: string, level: Level];

/** Gives the text to show in place of a term, such as its value, or undefined to print the term. */
export type Substitute = (term: Term) => string | undefined;

const ARITHMETIC: Record<string, [left: Level, own: Level, right: Level]> = {
  "+": ["sum", "sum", "product"],
  "-": ["sum", "sum", "product"],
  "*": ["product", "product", "signed"],
  "/": ["product", "product", "signed"],
  "**": ["operand", "power", "signed"],
};

const keyText = (key: string): string => (NAME.test(key) ? key : JSON.stringify(key));
const atomic = (text: string): Printed => [text, text[0] === "-" ? "signed" : "operand"];

/** Steps as a formula spells them, each with its dot or its brackets. */
export function stepsText(steps: readonly string[]): string {
  const spell = (step: string): string =>
    NAME.test(step) ? `.${step}` : `[${/^(0|[1-9]\d{0,8})$/.test(step) ? step : JSON.stringify(step)}]`;
  return steps.map(spell).join("");
}

/** A path in the input, as a formula spells it. */
export function inputText([first, ...steps]: readonly string[]): string {
  return (isName(first) ? first : `$input[${JSON.stringify(first)}]`) + stepsText(steps);
}

/** A JSON value as a formula. */
export function literalText(value: unknown): string {
  if (isArray(value)) return `[${value.map(literalText).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const fields = Object.entries(value).map(([key, field]) => `${keyText(key)}: ${literalText(field)}`);
  return fields.length ? `{ ${fields.join(", ")} }` : "{}";
}

class Printer {
  constructor(readonly substitute?: Substitute) {}

  /** The text of a term, in brackets if it binds more loosely than its place needs. */
  at(term: Term, needed: Level): string {
    const given = this.substitute?.(term);
    const [text, level] = given === undefined ? this.#print(term) : atomic(given);
    return LEVELS.indexOf(level) < LEVELS.indexOf(needed) ? `(${text})` : text;
  }

  #each(terms: Term[], needed: Level): string[] {
    return terms.map((term) => this.at(term, needed));
  }

  #print(term: Term): Printed {
    switch (term.kind) {
      case "literal":
        return atomic(term.text ?? literalText(term.literal));
      case "path":
      case "local":
        return [term.text, "operand"];
      case "condition":
        return [`$condition${stepsText([term.name])}`, "operand"];
      case "call":
        return this.#sign(term) ?? this.#call(term);
      case "custom":
      case "invoke":
        return this.#call(term);
      case "or":
        return [this.#each(term.args, "and").join(" or "), "or"];
      case "and":
        return [this.#each(term.args, "not").join(" and "), "and"];
      case "??":
        return [this.#each(term.args, "operand").join(" ?? "), "??"];
      case "if": {
        const parts = term.args.map((arg, index) => {
          const word = index % 2 ? "then " : index < term.args.length - 1 ? "if " : "";
          return `${index && !(index % 2) ? "else " : ""}${word}${this.at(arg, "??")}`;
        });
        return [parts.join(" "), "if"];
      }
      case "chain": {
        const operands = this.#each(term.args, "sum");
        return [operands.reduce((text, operand, index) => `${text} ${term.signs[index - 1]} ${operand}`), "compare"];
      }
      case "array":
        return [`[${this.#each(term.args, "if").join(", ")}]`, "operand"];
      case "object": {
        const fields = this.#each(term.args, "if").map((text, index) => `${keyText(term.keys[index])}: ${text}`);
        return [`{ ${fields.join(", ")} }`, "operand"];
      }
      case "for": {
        const clauses = term.clauses.map(({ as, term }) => `${as ? `for ${as} in` : "if"} ${this.at(term, "??")}`);
        return [`[${this.at(term.body, "if")} ${clauses.join(" ")}]`, "operand"];
      }
    }
  }

  #call({ name, args }: { name: string; args: Term[] }): Printed {
    const text = this.#each(args, "if").join(", ");
    const bare = args.length === 1 && args[0].kind === "for" && this.substitute?.(args[0]) === undefined;
    return [`${name}(${bare ? text.slice(1, -1) : text})`, "operand"];
  }

  #sign({ name, args: [first, second] }: Call, negated = false): Printed | undefined {
    const not = negated ? "not " : "";
    if (name === "in") return [`${this.at(first, "sum")} ${not}in ${this.at(second, "sum")}`, "compare"];
    if (name.startsWith("is ")) return [`${this.at(first, "sum")} is ${not}${name.slice(3)}`, "compare"];
    if (negated) return undefined;
    if (name === "not") {
      const merged = first.kind === "call" && this.substitute?.(first) === undefined && this.#sign(first, true);
      return merged || [`not ${this.at(first, "signed")}`, "not"];
    }
    if (name === "[]") {
      const isKey = second.kind === "literal" && typeof second.literal === "string" && NAME.test(second.literal);
      return [this.at(first, "operand") + (isKey ? `.${second.literal}` : `[${this.at(second, "if")}]`), "operand"];
    }
    if (COMPARISONS.includes(name)) return [`${this.at(first, "sum")} ${name} ${this.at(second, "sum")}`, "compare"];
    if (!Object.hasOwn(ARITHMETIC, name)) return undefined;
    if (!second) return [`-${this.at(first, "power")}`, "signed"];
    const [left, own, right] = ARITHMETIC[name];
    return [`${this.at(first, left)} ${name} ${this.at(second, right)}`, own];
  }
}

/** A term as a formula that means the same, with no more brackets than a reader needs. */
export function printTerm(term: Term, substitute?: Substitute): string {
  return new Printer(substitute).at(term, "if");
}
