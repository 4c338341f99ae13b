import { parseFormula } from "../formula/parse.js";
import type { Syntax } from "../formula/syntax.js";
import type { DecisionTable } from "../model/document.js";
import { expanded, schemasAt, typesOf } from "../model/input-schema.js";
import { isArray } from "../values/json.js";
import { under } from "../values/pointer.js";

/** A column that a table names. Any other is a note. */
export interface Column {
  header: string;
  /** Where the table names it, from the table on. */
  at: string;
  role: "input" | "output" | "id";
  /** The formula of an input, or the key of an output. */
  meaning: string;
}

/** Headers match whatever their case and spacing. */
export function folded(header: unknown): string {
  return `${header}`.normalize().trim().replace(/\s+/g, " ").toLowerCase();
}

export function columnsOf({ inputs, output, outputs = [], id }: DecisionTable): Column[] {
  const named = (key: string, role: Column["role"], headers: object): Column[] =>
    Object.entries(headers).map(([name, meaning]) => ({
      header: isArray(headers) ? meaning : name,
      at: under(`/${key}`, name),
      role,
      meaning: `${meaning}`,
    }));
  const single = (key: string, role: Column["role"], header?: string): Column[] =>
    header === undefined ? [] : [{ header, at: `/${key}`, role, meaning: header }];
  return [
    ...named("inputs", "input", inputs),
    ...named("outputs", "output", outputs),
    ...single("output", "output", output),
    ...single("id", "id", id),
  ];
}

/** The steps of a formula that is only a path. */
function stepsIn(syntax: Syntax): string[] | undefined {
  if (syntax.kind === "name") return syntax.name === "$input" ? [] : [syntax.name];
  return syntax.kind === "step" && syntax.key.kind === "literal"
    ? stepsIn(syntax.from)?.concat(`${syntax.key.literal}`)
    : undefined;
}

/** Whether a column is a path that the `input` schema types as a string, or compares `$cell` with one. */
export function holdsText(formula: string, schema: unknown): boolean {
  try {
    const syntax = parseFormula(formula);
    const sides = "args" in syntax ? syntax.args.map(stepsIn) : [];
    const others = sides.filter((steps) => steps?.[0] !== "$cell");
    const path = sides.length === 2 && others.length === 1 ? others[0] : stepsIn(syntax);
    const schemas = path?.reduce((outer, key) => expanded(schema, schemasAt(outer, key)), expanded(schema, [schema]));
    const types = typesOf(schemas ?? []);
    types.delete("null");
    return types.size === 1 && types.has("string");
  } catch {
    return false;
  }
}

/** A formula that reads `$cell` is its column's whole test. */
export function readsCell(formula: string): boolean {
  return /\$cell\b/.test(formula.replace(/(["'])(\\.|.)*?\1/g, ""));
}
