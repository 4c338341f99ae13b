// Writes a decision table as a `table`, in cells that a person would write.

import type { DecisionTable } from "../../../language/model/document.js";
import { folded } from "../../../language/table/columns.js";
import { amountIn } from "../../../language/table/values.js";
import { isScalar, type Json } from "../../../language/values/json.js";
import { Names } from "../names.js";
import type { CellTests, UnaryTest } from "./feel.js";
import { type Converted, junction, spell } from "./formulas.js";
import type { DmnTable } from "./table.js";
import { isTemporal } from "./types.js";

const PLAIN_TEXT = /^(?!(true|false|null|missing)$|not\s)\p{L}[\p{L}\p{N}_ -]*(?<! )$/iu;

function operandText(value: Converted): string {
  const { literal, type } = value;
  const inBraces = `{{ ${spell(value)} }}`;
  if (typeof literal !== "string")
    return (isScalar(literal) && amountIn(`${literal}`) !== undefined) || typeof literal === "boolean"
      ? `${literal}`
      : inBraces;
  if (isTemporal(type) || PLAIN_TEXT.test(literal)) return literal;
  return literal.includes("”") ? inBraces : `"${literal.replaceAll('"', '""')}"`;
}

function testText({ bounds = [] }: UnaryTest): string | undefined {
  const [[sign, value] = [], [upper, high] = []] = bounds;
  if (!value || sign === "!=" || bounds.some(([, bound]) => spell(bound).includes("}}"))) return undefined;
  if (high) {
    const range = `${operandText(value)}..${operandText(high)}`;
    // A range with its ends the wrong way round matches nothing in FEEL, and is an error in a cell.
    if ((value.literal as number) > (high.literal as number)) return undefined;
    return sign === ">=" && upper === "<="
      ? range
      : `${sign === ">=" ? "[" : "("}${range}${upper === "<=" ? "]" : ")"}`;
  }
  if (sign !== "=") return `${sign} ${operandText(value)}`;
  return value.literal === null ? "missing" : isScalar(value.literal) ? operandText(value) : undefined;
}

/** Undefined where the syntax of cells would not mean the same. */
function inputCell({ tests, isNegated }: CellTests): Json | undefined {
  const texts = tests.map(testText);
  if (texts.includes(undefined)) return undefined;
  const text = texts.join(", ");
  if (!isNegated) return text;
  const values = tests.map(({ bounds = [] }) => (bounds[0][0] === "=" ? bounds[0][1] : undefined));
  // In a cell, a list of several types has an answer for a value of any of them.
  if (new Set(values.flatMap((value) => (value && value.literal !== null ? value.type.kind : []))).size > 1)
    return undefined;
  // In FEEL, null differs from every value.
  return values.every((value) => value && value.literal !== null) ? ["missing", `not ${text}`] : `not ${text}`;
}

function outputCell(value: Converted): Json {
  const { literal, type } = value;
  if (literal === null) return "null";
  return typeof literal !== "string" && isScalar(literal) && type.kind !== "duration" ? literal : operandText(value);
}

export function tableOf({ inputs, outputs, rules, isUnique }: DmnTable): DecisionTable {
  const taken = new Names([], " ");
  const header = (label: string): string => {
    const wish = label.trim().replace(/\s+/g, " ");
    return wish + taken.claim(folded(wish)).slice(folded(wish).length);
  };
  const written = rules.map((rule) => {
    const cells = rule.cells.map((cell) => (cell ? inputCell(cell) : ""));
    const rest = rule.cells.flatMap((cell, index) => (cell && cells[index] === undefined ? cell.holds : []));
    return { rule, cells, rest };
  });
  type Written = (typeof written)[number];
  const column = (label: string, cell: (row: Written) => Json): Json[] => [header(label), ...written.map(cell)];
  const tests = inputs.map(({ label }, index) => column(label, ({ cells }) => cells[index] ?? ""));
  const formulas = inputs.map(({ subject }) => spell(subject));
  if (written.some(({ rest }) => rest.length)) {
    tests.push(column("Also", ({ rest }) => (rest.length ? `{{ ${spell(junction("and", rest))} }}` : "")));
    formulas.push("$cell");
  }
  const values = outputs.map(({ label }, index) => column(label, ({ rule }) => outputCell(rule.outputs[index])));
  const isReordered = rules.some(({ number }, index) => number !== index + 1);
  const ids = isReordered ? [column("Rule", ({ rule }) => `rule ${rule.number}`)] : [];
  const notes = rules.some(({ note }) => note) ? [column("Notes", ({ rule }) => rule.note)] : [];
  const columns = [...ids, ...tests, ...values, ...notes];
  return {
    inputs: Object.fromEntries(tests.map(([name], index) => [name, formulas[index]])),
    ...(outputs.length === 1
      ? { output: values[0][0] as string }
      : { outputs: Object.fromEntries(values.map(([name], index) => [name, outputs[index].name])) }),
    ...(isReordered && { id: ids[0][0] as string }),
    ...(isUnique && { unique: true }),
    rows: columns[0].map((_, row) => columns.map((cells) => cells[row])),
  };
}
