import type { Field } from "../describe/field.js";
import { TYPE } from "../describe/type-bits.js";

/** How to ask for a part of the input. It is plain JSON. */
export interface Control {
  /** "any" is for a value of which nothing is known. */
  widget: "choice" | "boolean" | "integer" | "number" | "date" | "time" | "text" | "any" | "list" | "record";
  title?: string;
  description?: string;
  /** It is never below zero, so a keypad with no minus sign will do. */
  isPositive?: boolean;
  options: { value: unknown; title?: string }[];
}

export function widgetOf(field: Field): Control["widget"] {
  const { choices, types, expectation, isTime } = field;
  const is = (type: "boolean" | "number" | "string"): boolean =>
    types.size ? types.has(type) : expectation?.types === TYPE[type];
  if (choices.some((choice) => choice !== null)) return field.goesBeyondChoices ? "any" : "choice";
  if (field.isList || field.isRecord) return field.isList ? "list" : "record";
  if (is("boolean")) return "boolean";
  if (isTime || expectation?.isTime) return field.keyword("format") === "date-time" ? "time" : "date";
  if (is("number") || types.has("integer")) return is("number") ? "number" : "integer";
  return is("string") ? "text" : "any";
}

export function controlOf(field: Field): Control {
  const widget = widgetOf(field);
  const choices = widget === "choice" ? field.choices : [];
  return {
    widget,
    title: field.wording("title"),
    description: field.wording("description"),
    isPositive: (field.keyword("minimum") as number) >= 0,
    options: choices.flatMap((value) => (value === null ? [] : [{ value, title: field.titleOf(value) }])),
  };
}
