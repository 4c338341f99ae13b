import { printTerm } from "../../language/formula/print.js";
import type { Expression, FormulaModel, Pattern, Test } from "../../language/model/model.js";
import { traitsOf } from "./operators.js";
import { pathOf, shorten, show } from "./text.js";

const MAX_DESCRIPTION = 240;

function call(name: string, args: Expression[]): string {
  const texts = args.map(spell);
  return /^\W+$|^(and|or|in)$/.test(name) && args.length > 1
    ? `(${texts.join(` ${name} `)})`
    : `${name}(${texts.join(", ")})`;
}

function spell(expression: Expression): string {
  switch (expression.kind) {
    case "literal":
      return show(expression.literal);
    case "path":
    case "variable":
      return expression.text || "item";
    case "computed":
      return spell(expression.logic);
    case "calculated":
      return printTerm(expression.term);
    case "list":
      return `[${expression.items.map(spell).join(", ")}]`;
    case "template":
      return call("text", expression.items);
    case "record":
      return `{${expression.items.map((item, index) => `${expression.keys[index]}: ${spell(item)}`).join(", ")}}`;
    default:
      return call(expression.name, expression.args);
  }
}

function members({ source, as, where }: Pattern): string {
  const filter = where.length ? ` where ${where.map(operand).join(" and ")}` : "";
  return `${as ? `${as} in ` : ""}${sourceText(source)}${filter}`;
}

function operand(test: Test): string {
  const isLoose =
    test.kind === "formula" ? /^(or|if|\?\?)$/.test(test.term.kind) : "parts" in test && test.parts.length > 1;
  return isLoose ? `(${describe(test)})` : describe(test);
}

function wording(test: Test): string {
  switch (test.kind) {
    case "constant":
      return test.holds ? "always" : "never";
    case "compare": {
      const op = test.custom ? test.op : (traitsOf(test.op).sign ?? test.op);
      const right = test.right ? ` ${spell(test.right)}` : "";
      return `${test.left.text} ${op}${right}${test.ignoreCase ? ", ignoring case" : ""}`;
    }
    case "sequence":
      return `${test.left.text || "it"} is ${test.op === "after" ? "stated after" : "other than"} ${test.right.text}`;
    case "logic":
      return spell(test.logic).replace(/^\((.*)\)$/s, "$1");
    case "formula":
      return printTerm(test.term);
    case "all":
      return test.parts.map(operand).join(" and ") || "always";
    case "any":
      return test.parts.map(operand).join(" or ") || "never";
    case "union":
      return test.branches.map(({ body }) => operand(body)).join(" or ") || "never";
    case "not":
      return `not (${describe(test.body)})`;
    case "exists":
      return test.body.at === test.at ? describe(test.body) : `exists (${describe(test.body)})`;
    case "ref":
      return `${test.name} ${spell(test.params)}`.replace(/ \{\}$/, "");
    case "rollout":
      // A split's need of a key is worked out as a full rollout.
      if (test.at.endsWith("/split/by")) return `${test.by.text} is text or a number`;
      return `${test.by.text} is in the ${test.percent.kind === "literal" ? spell(test.percent) : `(${spell(test.percent)})`}% rollout`;
    case "let":
      return `let ${test.as} = ${spell(test.value)}`;
    case "match":
      return `${test.optional ? "optional" : "some"} ${members(test)}`;
    case "every":
      return `every ${members(test)} has ${operand(test.must)}`;
    case "aggregate":
      return `${test.names.at(-1)} = ${test.fold}${test.of ? ` of ${spell(test.of)}` : ""} over ${operand(test.over)}`;
  }
}

/** A value in one line. */
export function valueText(value: Expression): string {
  return value.kind === "calculated"
    ? shorten(spell(value), MAX_DESCRIPTION)
    : describe({ kind: "logic", logic: value, at: "" });
}

/** A named formula's parameters and its text. */
export function formulaText({ params, term }: FormulaModel): string {
  return (params.length ? `(${params.join(", ")}) → ` : "") + printTerm(term);
}

/** A condition in one line of words. */
export function describe(test: Test): string {
  return shorten(wording(test), MAX_DESCRIPTION);
}

export function sourceText(source: Pattern["source"]): string {
  return typeof source === "string" ? source : source.text;
}

/** An equality with a constant, as the alpha network tests it. */
export const constantText = (steps: string[], constant: unknown): string =>
  `${pathOf(steps) || "it"} = ${JSON.stringify(constant)}`;
