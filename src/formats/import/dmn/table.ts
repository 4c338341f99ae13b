// Reads a decision table, and gives it as one formula where it is a part of something else.

import type { XmlElement } from "@rgrove/parse-xml";
import type { Json } from "../../../language/values/json.js";
import { compare } from "../../../language/values/order.js";
import { quote } from "../../../language/values/suggest.js";
import { elementsOf } from "../xml.js";
import { type CellTests, convertCell, convertFeel } from "./feel.js";
import {
  BINDS,
  type Converted,
  call,
  choice,
  commonType,
  compared,
  constant,
  contextOf,
  formula,
  junction,
  listOf,
  spell,
} from "./formulas.js";
import { fromText, Refused } from "./places.js";
import type { FeelScope } from "./scope.js";
import type { FeelType, Types } from "./types.js";

export interface DmnRule {
  /** Its place in the model, from 1. */
  number: number;
  cells: (CellTests | undefined)[];
  outputs: Converted[];
  note: string;
}

export interface DmnTable {
  inputs: { label: string; subject: Converted }[];
  outputs: { label: string; name: string }[];
  /** In the order in which the hit policy takes them. */
  rules: DmnRule[];
  isUnique: boolean;
  /** What is made of the rules that match. */
  result: "first" | "list" | "sum" | "min" | "max" | "count";
  /** The value when none does. */
  fallback: Converted;
  type: FeelType;
}

const RESULTS: Record<string, DmnTable["result"]> = {
  UNIQUE: "first",
  ANY: "first",
  FIRST: "first",
  PRIORITY: "first",
  "RULE ORDER": "list",
  "OUTPUT ORDER": "list",
  COLLECT: "list",
  "COLLECT SUM": "sum",
  "COLLECT MIN": "min",
  "COLLECT MAX": "max",
  "COLLECT COUNT": "count",
};

function valueOfRule({ outputs }: Pick<DmnTable, "outputs">, values: Converted[]): Converted {
  return outputs.length === 1 ? values[0] : contextOf(outputs.map(({ name }, index) => [name, values[index]]));
}

/** The rules by the places of their outputs among the allowed values, from the leftmost output that lists some. */
function byPriority(rules: DmnRule[], outputs: XmlElement[], scope: FeelScope): DmnRule[] {
  const orders = outputs.map((output) =>
    fromText(
      elementsOf(output, "outputValues")[0],
      (text) => convertFeel(`[${text}]`, scope).literal as Json[] | undefined,
    ),
  );
  const rankOf = (rule: DmnRule): number[] =>
    orders.map((order, index) => {
      if (order?.length === 0) return 0;
      const place = order?.indexOf(rule.outputs[index].literal as Json) ?? -1;
      if (place < 0)
        throw new Refused(
          `Rule ${rule.number} has an output that is not written out among the allowed values, so it has no priority.`,
          outputs[index],
        );
      return place;
    });
  return rules
    .map((rule) => ({ rule, rank: rankOf(rule) }))
    .sort((a, b) => compare(a.rank, b.rank))
    .map(({ rule }) => rule);
}

export function readTable(element: XmlElement, scope: FeelScope, types: Types): DmnTable {
  const { hitPolicy = "UNIQUE", aggregation, outputLabel } = element.attributes;
  const policy = hitPolicy === "COLLECT" && aggregation ? `${hitPolicy} ${aggregation}` : hitPolicy;
  if (!Object.hasOwn(RESULTS, policy)) throw new Refused(`There is no hit policy ${quote(policy)}.`, element);
  const result = RESULTS[policy];
  const valueIn = (entry: XmlElement | undefined): Converted => fromText(entry, (text) => convertFeel(text, scope));
  const inputs = elementsOf(element, "input").map((input) => {
    const [expression] = elementsOf(input, "inputExpression");
    const value = valueIn(expression);
    const subject = value.type.kind === "any" ? { ...value, type: types.of(expression) } : value;
    // Camunda 7 lets a cell call its input by a name.
    const alias = Object.entries(input.attributes).find(([key]) => key.endsWith(":inputVariable"))?.[1];
    return { label: input.attributes.label || elementsOf(expression, "text")[0]?.text || "Input", subject, alias };
  });
  const columns = elementsOf(element, "output");
  const outputs = columns.map(({ attributes: { name = "", label } }) => ({
    name,
    label: label || name || outputLabel || "Result",
  }));
  if (!outputs.length || (outputs.length > 1 && result !== "first" && result !== "list"))
    throw new Refused(`A table with the hit policy ${policy} cannot have ${outputs.length} outputs.`, element);
  const written = elementsOf(element, "rule").map((rule, index): DmnRule => {
    const [tests, values] = [elementsOf(rule, "inputEntry"), elementsOf(rule, "outputEntry")];
    if (tests.length !== inputs.length || values.length !== outputs.length)
      throw new Refused(`Rule ${index + 1} does not have one entry for each column.`, rule);
    const cells = inputs.map(({ subject, alias = "cellInput" }, column) =>
      fromText(tests[column], (text) => convertCell(text, subject, scope, alias)),
    );
    const notes = [...elementsOf(rule, "description"), ...elementsOf(rule, "annotationEntry")].map(({ text }) =>
      text.trim(),
    );
    return { number: index + 1, cells, outputs: values.map(valueIn), note: notes.filter(Boolean).join("; ") };
  });
  const rules = /PRIORITY|OUTPUT/.test(policy) ? byPriority(written, columns, scope) : written;
  const defaults = columns.map((column) => valueIn(elementsOf(column, "defaultOutputEntry")[0]));
  const nothing = policy === "COLLECT" ? listOf([]) : constant(result === "count" ? 0 : null);
  const fallback = defaults.some(({ literal }) => literal !== null) ? valueOfRule({ outputs }, defaults) : nothing;
  const item = commonType(rules.map((rule) => valueOfRule({ outputs }, rule.outputs)));
  if (item.kind === "string" && (result === "min" || result === "max"))
    throw new Refused("Formulas do not put text in order.", element);
  const type: FeelType = result === "list" ? { kind: "list", item } : result === "count" ? { kind: "number" } : item;
  return { inputs, outputs, rules, isUnique: policy === "UNIQUE", result, fallback, type };
}

/** The result of a table that collects, from the list of the values of the rules that match. */
export function aggregated({ result, fallback, type }: DmnTable, hits: Converted): Converted {
  const value = result === "list" ? hits : call(result, type, hits);
  const isOfNothing = result === "count" ? fallback.literal === 0 : /min|max/.test(result) && fallback.literal === null;
  return { ...(isOfNothing ? value : choice(compared(hits, "==", listOf([])), fallback, value)), type };
}

export function formulaOfTable(table: DmnTable, name: (hits: Converted) => Converted): Converted {
  const branches = table.rules.map(({ cells, outputs }) => ({
    test: junction(
      "and",
      cells.flatMap((cell) => cell?.holds ?? []),
    ),
    value: valueOfRule(table, outputs),
  }));
  if (table.result === "first")
    return {
      ...branches.reduceRight((rest, { test, value }) => choice(test, value, rest), table.fallback),
      type: table.type,
    };
  const lists = branches.map(({ test, value }) => spell(choice(test, listOf([value]), listOf([])), BINDS.operand));
  return aggregated(table, name(formula(lists.join(" + ") || "[]", "list", BINDS.sum)));
}
