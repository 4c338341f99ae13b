// Small changes to a document, each of which a good set of tests would notice.
import { tokenAt } from "../../language/formula/tokens.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { Model } from "../../language/model/model.js";
import { ENCLOSED } from "../../language/table/cells.js";
import { add } from "../../language/values/fraction.js";
import { type Fields, isArray, isPrimitive } from "../../language/values/json.js";
import { step } from "../../language/values/path.js";
import { stepsOf, under } from "../../language/values/pointer.js";
import { everyBranch, everyPart, walk } from "../describe/walk.js";

export interface Mutant {
  pointer: string;
  /** The place in the text at the pointer. */
  offset?: number;
  /** The part that is changed, as it is written. */
  from: string;
  to: string;
  /** What then stands at the pointer. */
  value: unknown;
}

const SIGNS: Record<string, string> = {
  "<": "<=",
  "<=": "<",
  ">": ">=",
  ">=": ">",
  "==": "!=",
  "!=": "==",
  "+": "-",
  "-": "+",
  and: "or",
  or: "and",
};
const OPERATORS: Record<string, string> = {
  lt: "lte",
  lte: "lt",
  gt: "gte",
  gte: "gt",
  eq: "ne",
  ne: "eq",
  in: "notIn",
  notIn: "in",
  before: "after",
  after: "before",
  hasAll: "hasAny",
  hasAny: "hasAll",
  exists: "missing",
  missing: "exists",
  within: "olderThan",
  olderThan: "within",
};
const BRACKETS: Record<string, string> = { "[": "(", "(": "[", "]": ")", ")": "]" };
/** Not a part of a date, a time or a word. */
const NUMBER_IN_A_CELL =
  /(?<![\p{L}\d:]|\d[.,]|\d{4}-|\d{4}-\d\d-)\d+(?:,\d{3})*(?:\.\d+)?(?![\p{L}\d:]|(?<=\d{4})-\d\d-)/gu;

/** One more and one less in the last digit. */
function nudged(digits: string): string[] {
  const plain = digits.replace(/[_,]/g, "");
  const places = /\.(\d+)/.exec(plain)?.[1].length ?? 0;
  return /e/i.test(plain)
    ? []
    : [1, -1]
        .map((sign) => add(+plain, sign * +`1e-${places}`))
        .flatMap((near) => (typeof near === "number" ? near.toFixed(places) : []));
}

function replaced(pointer: string, text: string, offset: number, from: string, to: string): Mutant {
  return { pointer, offset, from, to, value: text.slice(0, offset) + to + text.slice(offset + from.length) };
}

function* inNumbers(pointer: string, value: unknown): Iterable<Mutant> {
  if (typeof value === "number")
    for (const to of nudged(`${value}`)) yield { pointer, from: `${value}`, to, value: +to };
  else if (!isPrimitive(value))
    for (const [key, member] of Object.entries(value as Fields)) yield* inNumbers(under(pointer, key), member);
}

function* inFormula(pointer: string, text: string): Iterable<Mutant> {
  for (
    let token = tokenAt(text, 0, false);
    token.type !== "end";
    token = tokenAt(text, token.position + token.text.length, token.text === ".")
  ) {
    const from = token.text.replace(/%$/, "");
    const options =
      token.type === "number" ? nudged(from) : token.type !== "name" && Object.hasOwn(SIGNS, from) ? [SIGNS[from]] : [];
    for (const to of options) yield replaced(pointer, text, token.position, from, to);
  }
}

function* inCell(pointer: string, cell: unknown): Iterable<Mutant> {
  if (typeof cell === "boolean") yield { pointer, from: `${cell}`, to: `${!cell}`, value: !cell };
  if (typeof cell !== "string") return yield* inNumbers(pointer, cell);
  const bare = cell.replace(ENCLOSED, (part) => (part.startsWith("{{") ? part : "_".repeat(part.length)));
  const found = [
    ...[...bare.matchAll(NUMBER_IN_A_CELL)].flatMap(({ 0: from, index }) =>
      nudged(from).map((to) => replaced(pointer, cell, index, from, to)),
    ),
    ...[...bare.matchAll(/[<>]=?(?!>)/g)].map(({ 0: from, index }) =>
      replaced(pointer, cell, index, from, SIGNS[from]),
    ),
    ...(bare.includes("..") ? [...bare.matchAll(/^[[(]|[\])]$/g)] : []).map(({ 0: from, index }) =>
      replaced(pointer, cell, index, from, BRACKETS[from]),
    ),
  ];
  yield* found.length || /^\s*[-–*]?\s*$/.test(cell) ? found : [{ pointer, from: cell, to: "other", value: "other" }];
}

/** Each nudges one threshold, operator or cell. Some may not compile. */
export function* mutantsOf(document: RulesetDocument, model: Model): Iterable<Mutant> {
  const at = (pointer: string): unknown => stepsOf(pointer).reduce(step, document);
  const formulas = new Set<string>();
  const found: Iterable<Mutant>[] = [inNumbers("/constants", document.constants)];
  walk(everyPart(model), (part) => {
    if (!("at" in part) || /\/(otherwise|table\/rows\/.*)$/.test(part.at)) return;
    if (part.kind === "call") formulas.add(part.at);
    if (part.kind === "formula") formulas.add(typeof at(part.at) === "string" ? part.at : `${part.at}/formula`);
    if (part.kind === "rollout") found.push(inNumbers(`${part.at}/rollout`, at(`${part.at}/rollout`)));
    if (part.kind !== "compare") return;
    const [from, value] = [at(`${part.at}/op`), `${part.at}/value`];
    const to = from === part.op && !part.custom && OPERATORS[part.op];
    if (to) found.push([{ pointer: `${part.at}/op`, from: part.op, to, value: to }]);
    found.push(from ? inNumbers(value, at(value)) : inNumbers(part.at, at(part.at)));
  });
  for (const { at: pointer } of Object.values(model.formulas))
    formulas.add(typeof at(pointer) === "object" ? `${pointer}/formula` : pointer);
  for (const pointer of formulas) {
    const written = at(pointer);
    found.push(
      typeof written === "string" ? inFormula(pointer, written) : inNumbers(pointer, isArray(written) ? null : written),
    );
  }
  for (const { table, branches } of Object.values(model.decisions)) {
    for (const row of table ? everyBranch(branches) : [])
      for (const column of [...(table?.inputs ?? []), ...(table?.outputs ?? [])])
        found.push(inCell(`${row.at}/${column}`, at(`${row.at}/${column}`)));
  }
  for (const mutants of found) yield* mutants;
}

/** A copy of the document with the change, which shares all the rest. */
export function mutated(part: unknown, { pointer, value }: Mutant, steps = stepsOf(pointer)): unknown {
  if (!steps.length) return value;
  const [key, ...rest] = steps;
  const inner = mutated(step(part, key), { pointer, value } as Mutant, rest);
  return isArray(part) ? part.with(+key, inner) : { ...(part as Fields), [key]: inner };
}
