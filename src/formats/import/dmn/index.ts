import type { XmlElement } from "@rgrove/parse-xml";
import { validate } from "../../../engine/compile.js";
import { stepsText } from "../../../language/formula/print.js";
import type { Decision, RulesetDocument } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { obtain } from "../../../language/values/maps.js";
import { stepsOf, under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { Findings, type Imported } from "../findings.js";
import { asLiteral } from "../json.js";
import { Names } from "../names.js";
import { elementsOf, rootElement, tagOf, Unreadable } from "../xml.js";
import { BoxedExpressions, expressionIn } from "./boxed.js";
import { type Converted, constant, formula, spell, Unsupported } from "./formulas.js";
import { property } from "./operations.js";
import { Refused } from "./places.js";
import { tableOf } from "./rows.js";
import { type Callable, FeelScope, type Meaning, Namespace } from "./scope.js";
import { aggregated, type DmnTable, readTable } from "./table.js";
import { type FeelType, nameIn, schemaOf, Types } from "./types.js";

const NOTHING: Decision = { rules: [] };

const nameOf = ({ attributes: { name, id = "" } }: XmlElement): string => name?.trim() || id;

function asValue(value: Converted): Json {
  return value.literal === undefined || value.type.kind === "duration"
    ? { $formula: spell(value) }
    : asLiteral(value.literal);
}

/** Converts the decisions and the business knowledge models of one file, each when it is first needed. */
class ModelReader {
  readonly findings = new Findings();
  readonly offsets = new Map<string, number>();
  readonly decisions = new Map<string, Decision>();
  readonly #types: Types;
  readonly #boxed: BoxedExpressions;
  readonly #namespace: Namespace;
  readonly #byId: Map<string, XmlElement>;
  readonly #names: Names;
  /** Null for what was refused. */
  readonly #done = new Map<XmlElement, Converted | Callable | null>();
  readonly #open: XmlElement[] = [];

  constructor(readonly root: XmlElement) {
    this.#types = new Types(elementsOf(root, "itemDefinition"));
    this.#boxed = new BoxedExpressions(this.#types);
    this.#namespace = new Namespace(this.#types.fieldNames, (message) => this.#warn(message));
    this.#byId = new Map(elementsOf(root).map((element) => [element.attributes.id, element]));
    this.#names = new Names(elementsOf(root, "decision").map(nameOf), " ");
    for (const input of elementsOf(root, "inputData")) this.#namespace.inputs.set(nameOf(input), this.#types.of(input));
  }

  /** The pointer and the message for a finding at some element of a decision or a knowledge model. */
  #describe(owner: XmlElement, element: XmlElement, message: string): [pointer: string, message: string] {
    const own = under(`/${tagOf(owner)}`, nameOf(owner));
    const pointer = element === owner ? own : under(own, element.attributes.id ?? tagOf(element));
    this.offsets.set(pointer, element.start);
    return [
      pointer,
      `${tagOf(owner) === "decision" ? "Decision" : "Knowledge model"} ${quote(nameOf(owner))}: ${message}`,
    ];
  }

  #warn(message: string): void {
    const owner = this.#open[this.#open.length - 1];
    const [pointer, text] = this.#describe(owner, owner, message);
    if (!this.findings.diagnostics.some((found) => found.message === text))
      this.findings.warn("differs", pointer, text);
  }

  /** The names of what an element requires. Camunda calls a decision by its id, or by the names of its outputs. */
  #scopeOf(element: XmlElement): FeelScope {
    const names = new Map<string, Meaning>();
    const links = elementsOf(element).flatMap((child) => (/Requirement$/.test(child.name) ? elementsOf(child) : []));
    const required = links.flatMap((link) => {
      const { href } = link.attributes;
      if (href === undefined || tagOf(link) === "requiredAuthority") return [];
      const found = this.#byId.get(href.slice(href.indexOf("#") + 1));
      if (!found) throw new Refused(`It needs ${quote(href)}, which is not in this file.`, link);
      return found;
    });
    const inputs = this.#namespace.inputs;
    for (const other of [...required, element].filter((each) => tagOf(each) !== "inputData")) {
      if (other === element && tagOf(element) === "decision") continue;
      const meaning = (): Converted | Callable => this.#require(other);
      const outputs = elementsOf(elementsOf(other, "decisionTable")[0], "output").flatMap(
        ({ attributes }) => attributes.name ?? [],
      );
      for (const name of outputs.filter((each) => !inputs.has(each) && !names.has(each))) {
        names.set(name, outputs.length === 1 ? meaning : () => property(meaning() as Converted, name, scope));
      }
      for (const name of [other.attributes.id, elementsOf(other, "variable")[0]?.attributes.name])
        if (name) names.set(name, meaning);
      names.set(nameOf(other), meaning);
    }
    const scope = new FeelScope(this.#namespace, names);
    return scope;
  }

  #require(element: XmlElement): Converted | Callable {
    if (this.#open.includes(element)) throw new Unsupported(`${quote(nameOf(element))} is recursive`);
    if (!/^(decision|businessKnowledgeModel)$/.test(tagOf(element)))
      throw new Unsupported(`A <${tagOf(element)}> has no formula`);
    const meaning = this.convert(element);
    if (!meaning) throw new Unsupported(`It needs ${quote(nameOf(element))}, which was not converted`);
    return meaning;
  }

  convert(element: XmlElement): Converted | Callable | null {
    return obtain(this.#done, element, () => {
      this.#open.push(element);
      try {
        const scope = this.#scopeOf(element);
        if (tagOf(element) === "decision") return this.#decision(element, scope);
        return this.#boxed.function(nameOf(element), elementsOf(element, "encapsulatedLogic")[0], scope);
      } catch (error) {
        if (!(error instanceof Refused || error instanceof Unsupported)) throw error;
        const [place, message] =
          error instanceof Refused ? [error.element, error.message] : [element, `${error.message}.`];
        this.findings.error("unsupported", ...this.#describe(element, place, message));
        return null;
      } finally {
        this.#open.pop();
      }
    });
  }

  /** A decision that only invokes a table is that table, with the arguments as its inputs. */
  #invokedTable(invocation: XmlElement, scope: FeelScope, owner: string): DmnTable | undefined {
    const called =
      tagOf(invocation) === "invocation" ? elementsOf(expressionIn(invocation), "text")[0]?.text.trim() : undefined;
    const model = elementsOf(this.root, "businessKnowledgeModel").find((each) => nameOf(each) === called);
    const [logic] = elementsOf(model, "encapsulatedLogic");
    const [table] = elementsOf(logic, "decisionTable");
    if (!model || !table) return undefined;
    const args = this.#boxed.bindings(invocation, scope, owner);
    const inner = elementsOf(logic, "formalParameter").reduce((outer, parameter) => {
      const name = nameIn(parameter);
      return outer.with(name, this.#boxed.typed(args.get(name) ?? constant(null), parameter));
    }, this.#scopeOf(model));
    return readTable(table, inner, this.#types);
  }

  #decision(element: XmlElement, scope: FeelScope): Converted {
    const [name, expression] = [nameOf(element), expressionIn(element)];
    if (!expression) throw new Unsupported("It has no logic");
    if (this.decisions.has(name)) throw new Unsupported("Another decision has this name");
    const description = elementsOf(element, "description")[0]?.text.trim();
    const add = (decision: Decision, type: FeelType): Converted => {
      this.decisions.set(name, { ...(description && { description }), ...decision });
      return this.#boxed.typed(formula(`$decision${stepsText([name])}`, type), element);
    };
    const read =
      tagOf(expression) === "decisionTable"
        ? readTable(expression, scope, this.#types)
        : this.#invokedTable(expression, scope, name);
    if (!read) {
      const value = this.#boxed.convert(expression, scope, name);
      return add({ formula: spell(value) }, value.type);
    }
    const { result, fallback, type, rules } = read;
    const table = tableOf(read);
    if (result === "first")
      return add({ table, ...(fallback.literal !== null && { default: asValue(fallback) }) }, type);
    const addsNumbers = result === "sum" && rules.every(({ outputs }) => typeof outputs[0].literal === "number");
    if (result === "list" || addsNumbers)
      return add({ mode: addsNumbers ? "sum" : "collect", table, default: asValue(fallback) }, type);
    const hits = this.#names.claim(`${name} (hits)`);
    this.decisions.set(hits, { mode: "collect", table });
    return add({ formula: spell(aggregated(read, formula(`$decision${stepsText([hits])}`, "list"))) }, type);
  }

  document(): RulesetDocument {
    const elements = elementsOf(this.root, "decision");
    for (const element of elements) if (!this.convert(element)) this.decisions.set(nameOf(element), NOTHING);
    const { inputs, formulas } = this.#namespace;
    const properties = Object.fromEntries([...inputs].map(([name, type]) => [name, schemaOf(type)]));
    const { name } = this.root.attributes;
    const document = {
      ...(name && { name }),
      ...([...inputs.values()].some(({ kind }) => kind !== "any") && { input: { type: "object", properties } }),
      ...(formulas.size > 0 && { formulas: Object.fromEntries(formulas) }),
      decisions: Object.fromEntries(this.decisions),
    };
    return this.#withoutFaults(document, elements);
  }

  /** What FEEL makes null at run time, such as 1 + "a", is a fault in a formula. It goes, with all that needs it. */
  #withoutFaults(document: RulesetDocument, elements: XmlElement[]): RulesetDocument {
    const emptied = Object.fromEntries(elements.map((element) => [nameOf(element), NOTHING]));
    for (let round = 0; ; round++) {
      const faults = validate(document);
      if (!faults.length) return { ...document, decisions: { ...emptied, ...document.decisions } };
      for (const { pointer, message } of faults) {
        const [section, name] = stepsOf(pointer);
        const owner = elements.find((element) => section === "decisions" && nameOf(element) === name);
        const reason = round ? "It needs a part that cannot be converted" : message;
        const [at, text] = owner ? this.#describe(owner, owner, reason) : ["", `${pointer}: ${reason}`];
        this.findings.error("unsupported", at, text);
        const parts = section === "decisions" ? document.decisions : section === "formulas" && document.formulas;
        if (!parts || name === undefined) return { decisions: emptied };
        Reflect.deleteProperty(parts, name);
      }
    }
  }
}

/** `fromDmn`, with the offset in the text that each pointer stands for. */
export function readDmn(xml: string): Imported & { offsets: Map<string, number> } {
  try {
    if (typeof xml !== "string") throw new Unreadable("Give the text of a DMN file, as a string.", "schema");
    const root = rootElement(xml);
    if (tagOf(root) !== "definitions" || !elementsOf(root, "decision").length)
      throw new Unreadable("A DMN file starts with <definitions>, and has a <decision>.", "schema");
    const reader = new ModelReader(root);
    return { document: reader.document(), diagnostics: reader.findings.diagnostics, offsets: reader.offsets };
  } catch (error) {
    const fault = error instanceof RangeError ? new Unreadable("The model is nested too deeply.", "limit") : error;
    if (!(fault instanceof Unreadable)) throw fault;
    const findings = new Findings();
    findings.error(fault.code, "", fault.message);
    return { document: {}, diagnostics: findings.diagnostics, offsets: new Map([["", fault.offset]]) };
  }
}

/** Turns a DMN model into tables and formulas. A decision that cannot be converted gets an error, and has no rules. */
export function fromDmn(xml: string): Imported {
  const { document, diagnostics } = readDmn(xml);
  return { document, diagnostics };
}
