import { InputError } from "../../../language/values/errors.js";
import { type Fields, MAX_DEPTH, put } from "../../../language/values/json.js";
import { parsePath } from "../../../language/values/path.js";
import { quote } from "../../../language/values/suggest.js";
import type { Field } from "../../../tools/describe/field.js";
import { cellReader, type Spelling } from "./cells.js";

/** A larger number in a path is a key, so that one header cannot ask for a huge array. */
const INDEX = /^(0|[1-9]\d{0,3})$/;

interface Column {
  header: string;
  steps: string[];
  /** Which steps lead into an array. */
  indexes: boolean[];
  read(text: string): unknown;
}

function folded(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_-]/g, "");
}

/** A header's path, spelt as the schema or the rules spell it. */
function resolve(header: string, input: Field): { steps: string[]; indexes: boolean[]; field: Field } {
  const steps: string[] = [];
  const indexes: boolean[] = [];
  let field = input;
  for (const written of parsePath(header) ?? [header]) {
    const { keys, types } = field;
    const alike = keys.filter((key) => folded(key) === folded(written));
    const key = alike.length === 1 ? alike[0] : written;
    indexes.push(field !== input && INDEX.test(key) && !types.has("object"));
    steps.push(key);
    field = field.child(key);
  }
  return { steps, indexes, field };
}

/** Makes a function that counts the cells of a row that start with a key of the input. */
export function headerCounter(input: Field): (cells: string[]) => number {
  const keys = new Set(input.keys.map(folded));
  return (cells) => new Set(cells.filter((cell) => keys.has(folded(parsePath(cell)?.[0] ?? cell)))).size;
}

function refuseOverlaps(columns: Column[]): void {
  const keyed = columns.map(({ header, steps }) => ({ header, key: steps.map((key) => JSON.stringify(key)).join("") }));
  // Sorted, a path comes just before those that go on from it.
  keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  for (const [index, { header, key }] of keyed.entries()) {
    const next = keyed[index + 1];
    if (next?.key.startsWith(key))
      throw new InputError(`The columns ${quote(header)} and ${quote(next.header)} fill the same field. Rename one.`);
  }
}

function store(record: Fields, { steps, indexes }: Column, value: unknown): void {
  let parent = record;
  for (const [depth, key] of steps.entries()) {
    if (Array.isArray(parent) && !indexes[depth]) throw new InputError("another column makes this field a list.");
    if (depth === steps.length - 1) put(parent, key, value);
    else if (!Object.hasOwn(parent, key)) put(parent, key, indexes[depth + 1] ? [] : {});
    parent = parent[key] as Fields;
  }
}

/** Makes the function from a row to its record. Both throw an InputError for what they cannot use. */
export function rowReader(headers: string[], input: Field, spelling: Spelling): (cells: string[]) => Fields {
  const columns = headers.map((header): Column | undefined => {
    if (!header) return undefined;
    const { steps, indexes, field } = resolve(header, input);
    if (steps.length > MAX_DEPTH) throw new InputError(`The column ${quote(header)} has over ${MAX_DEPTH} steps.`);
    return { header, steps, indexes, read: cellReader(field, spelling) };
  });
  refuseOverlaps(columns.filter((column) => column !== undefined));
  const width = columns.reduce((last, column, index) => (column ? index + 1 : last), 0);
  return (cells) => {
    if (cells.length < width) throw new InputError(`This row has ${cells.length} of the header's ${width} cells.`);
    const record: Fields = {};
    for (const [index, text] of cells.entries()) {
      const column = columns[index];
      // Data frames write their row numbers first, under no name.
      if (!text || (!column && index === 0)) continue;
      if (!column)
        throw new InputError(`Cell ${index + 1}, ${quote(text)}, has no header. Quote cells that hold the separator.`);
      try {
        store(record, column, column.read(text));
      } catch (error) {
        throw error instanceof InputError ? new InputError(`Column ${quote(column.header)}: ${error.message}`) : error;
      }
    }
    return record;
  };
}
