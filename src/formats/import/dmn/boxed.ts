// DMN's boxed expressions. The parts that have names become named formulas.

import type { XmlElement } from "@rgrove/parse-xml";
import { elementsOf, tagOf } from "../xml.js";
import { convertFeel, invokeByName, iterated } from "./feel.js";
import {
  asList,
  BINDS,
  type Converted,
  call,
  choice,
  constant,
  contextOf,
  formula,
  listOf,
  spell,
  Unsupported,
} from "./formulas.js";
import { fromText, Refused } from "./places.js";
import type { Callable, FeelScope } from "./scope.js";
import { formulaOfTable, readTable } from "./table.js";
import { nameIn, type Types, UNTYPED } from "./types.js";

const KINDS =
  /^(literalExpression|decisionTable|context|invocation|list|relation|functionDefinition|conditional|filter|for|some|every)$/;

const expressionsIn = (parent: XmlElement | undefined): XmlElement[] =>
  elementsOf(parent).filter((child) => KINDS.test(tagOf(child)));

export const expressionIn = (parent: XmlElement | undefined): XmlElement | undefined => expressionsIn(parent)[0];

export class BoxedExpressions {
  constructor(readonly types: Types) {}

  /** The value, with its declared type where its own is not known. */
  typed(value: Converted, holder: XmlElement): Converted {
    const declared = this.types.of(holder);
    const isVague =
      value.type.kind === "any" || (value.type.kind === "list" && (value.type.item ?? UNTYPED).kind === "any");
    return isVague && declared.kind !== "any" ? { ...value, type: declared } : value;
  }

  /** Gives a value a name. Inside a function, it takes that function's parameters. */
  #name(wish: string, value: Converted, { namespace, locals }: FeelScope): Converted {
    if (value.literal === null || value.type.kind === "duration") return value;
    const name = namespace.define(wish, locals, value);
    return {
      ...(locals.length ? call(name, value.type, ...locals) : formula(name, value.type)),
      isTotal: value.isTotal,
    };
  }

  /** A business knowledge model, or a function in a context. */
  function(name: string, definition: XmlElement | undefined, outer: FeelScope): Callable {
    const kind = definition?.attributes.kind ?? "FEEL";
    if (definition && !/^F/i.test(kind)) throw new Refused(`A function in ${kind} cannot be converted.`, definition);
    const parameters = elementsOf(definition, "formalParameter");
    const scope = parameters.reduce((inner, each) => inner.bind(nameIn(each), this.types.of(each))[0], outer);
    const body = this.convert(expressionIn(definition), scope, name);
    const defined = scope.namespace.define(name, scope.locals, body);
    return {
      params: parameters.map(nameIn),
      invoke: (args) =>
        scope.locals.length ? call(defined, body.type, ...outer.locals, ...args) : formula(defined, body.type),
    };
  }

  convert(element: XmlElement | undefined, scope: FeelScope, owner: string): Converted {
    if (!element) return constant(null);
    const part = (name: string, inner = scope): Converted =>
      this.convert(expressionIn(elementsOf(element, name)[0]), inner, owner);
    const members = (parent: XmlElement): Converted[] =>
      expressionsIn(parent).map((each) => this.convert(each, scope, owner));
    const tag = tagOf(element);
    switch (tag) {
      case "literalExpression":
        return fromText(element, (text) => convertFeel(text, scope));
      case "decisionTable":
        return formulaOfTable(readTable(element, scope, this.types), (hits) =>
          this.#name(`${owner} hits`, hits, scope),
        );
      case "context":
        return this.#context(element, scope, owner);
      case "invocation":
        return this.#invocation(element, scope, owner);
      case "list":
        return listOf(members(element));
      case "relation": {
        const keys = elementsOf(element, "column").map(nameIn);
        const rows = elementsOf(element, "row").map(members);
        return listOf(rows.map((row) => contextOf(keys.map((key, index) => [key, row[index] ?? constant(null)]))));
      }
      case "conditional":
        return choice(part("if"), part("then"), part("else"));
      case "for":
      case "some":
      case "every": {
        const list = asList(part("in"));
        const [inner, local] = scope.bind(element.attributes.iteratorVariable ?? "", list.type.item);
        return iterated(
          tag,
          part(tag === "for" ? "return" : "satisfies", inner),
          `for ${local.text} in ${spell(list, BINDS.or)}`,
        );
      }
      default:
        throw new Refused(`A <${tag}> as a value has no formula.`, element);
    }
  }

  /** An entry with no name is the result. */
  #context(element: XmlElement, outer: FeelScope, owner: string): Converted {
    let scope = outer;
    const entries: [string, Converted][] = [];
    let definition: XmlElement | undefined;
    for (const entry of elementsOf(element, "contextEntry")) {
      const [name, expression] = [elementsOf(entry, "variable")[0]?.attributes.name, expressionIn(entry)];
      if (name === undefined) return this.convert(expression, scope, owner);
      if (expression && tagOf(expression) === "functionDefinition") {
        definition = expression;
        scope = scope.with(name, this.function(name, expression, scope));
      } else {
        const value = this.#name(name, this.typed(this.convert(expression, scope, name), entry), scope);
        entries.push([name, value]);
        scope = scope.with(name, value);
      }
    }
    if (definition) throw new Refused("A function as a value has no formula.", definition);
    return contextOf(entries);
  }

  /** The arguments of an invocation, by the names of their parameters. */
  bindings(invocation: XmlElement, scope: FeelScope, owner: string): Map<string, Converted> {
    return new Map(
      elementsOf(invocation, "binding").map((binding) => [
        nameIn(elementsOf(binding, "parameter")[0]),
        this.convert(expressionIn(binding), scope, owner),
      ]),
    );
  }

  #invocation(element: XmlElement, scope: FeelScope, owner: string): Converted {
    const args = this.bindings(element, scope, owner);
    return fromText(expressionIn(element) ?? element, (text) => {
      const callable = scope.names.get(text.trim().replace(/\s+/g, " "))?.();
      if (callable && "invoke" in callable) return invokeByName(callable, args);
      throw new Unsupported("It is not a business knowledge model of this file");
    });
  }
}
