// What is valid as it stands, but is nearly always a slip of the pen.

import { listed } from "../../language/compile/references.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { DecisionModel, Expression, Model } from "../../language/model/model.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isObject } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { step } from "../../language/values/path.js";
import { stepsOf, under } from "../../language/values/pointer.js";
import { nearest, quote } from "../../language/values/suggest.js";
import { shapeAt } from "../describe/shapes.js";
import { everyPart, resultsOf, walk } from "../describe/walk.js";
import { MAX_SUGGESTIONS, warning } from "./warning.js";
import { entriesOf } from "./written.js";

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;
const GROUPED_NUMBER = /(?<![\w.,])\d{1,3}(,\d{3})+(?!\d)/;
const BARE_VERSION = /(?<![\w.])\d+\.\d+\.\d+/;
const BARE_CODES = /\bin\s*\[\s*([A-Z]{2,})\s*[,\]]/;
const WORDY_BOUND = /^([\d.]+) (?:or|and) (?:(more|over|above|older)|less|fewer|under|below|younger)$/i;

function* inFormula(source: string, at: string, model: Model): Iterable<Diagnostic> {
  const text = source.replace(QUOTED, (quoted) => '"'.repeat(quoted.length));
  const [number, version, codes] = [GROUPED_NUMBER, BARE_VERSION, BARE_CODES].map((pattern) => pattern.exec(text));
  // Someone who puts no space after any comma may well mean [100,200].
  if (number && (text.includes(", ") || number[0].includes(",0"))) {
    const help = `Write ${number[0].replaceAll(",", "_")}, or put a space after the comma.`;
    yield { ...warning("split-number", at, `${number[0]} is read as several numbers.`, help), offset: number.index };
  }
  if (version) {
    const message = `${version[0]} is read as a step into a number, which is always missing.`;
    const help = `To compare versions, write semver(app.version, '>=${version[0]}').`;
    yield { ...warning("unquoted-text", at, message, help), offset: version.index };
  }
  if (codes && !(codes[1] in model.formulas) && model.input === undefined) {
    const message = `${codes[1]} reads a key of the input.`;
    const help = `For text, write '${codes[1]}'. If it is a key, list it in "input".`;
    yield { ...warning("unquoted-text", at, message, help), offset: codes.index + codes[0].indexOf(codes[1]) };
  }
}

function* inTable({ table, branches }: DecisionModel): Iterable<Diagnostic> {
  for (const [place, column] of (table?.outputs ?? []).entries()) {
    const values = branches.map(({ result }) => outputOf(result as Expression, place, table?.outputs.length ?? 0));
    const isNumeric = values.filter((value) => typeof value === "number").length >= Math.max(3, 0.8 * values.length);
    for (const [index, value] of isNumeric ? values.entries() : []) {
      if (typeof value !== "string" || !/^\W*\d/.test(value)) continue;
      const message = `${quote(value)} is text, in a column of numbers.`;
      yield warning(
        "odd-cell",
        `${branches[index].at}/${column}`,
        message,
        "Look for a letter or a sign that does not belong.",
      );
    }
  }
  for (const { at, cells = [] } of branches) {
    for (const column of table?.inputs ?? []) {
      const [cell, bound, isLower] = WORDY_BOUND.exec(cells[column]) ?? [];
      const help = `Write ${isLower ? ">=" : "<="} ${bound}, or put the text in quotes.`;
      if (cell) yield warning("odd-cell", `${at}/${column}`, `${quote(cell)} is text, which no number equals.`, help);
    }
  }
}

/** One output of a row, if it is fixed. */
function outputOf(result: Expression, place: number, count: number): unknown {
  if (result.kind === "record") return outputOf(result.items[place], 0, 1);
  if (result.kind !== "literal") return undefined;
  return count > 1 || isObject(result.literal) ? Object.values(result.literal as object)[place] : result.literal;
}

/** The keys that the value of a decision can have, where it is always an object that is written out, or null. */
function keysGivenBy({ mode, branches, fallback }: DecisionModel): string[] {
  const lists = [...resultsOf(branches), fallback].map((result) => {
    if (result.kind === "record") return result.keys;
    return result.kind === "literal" && (result.literal === null || isObject(result.literal))
      ? Object.keys(result.literal ?? {})
      : undefined;
  });
  return mode === "first" && lists.every((keys) => !!keys) ? [...new Set(lists.flat())] : [];
}

/** Keys of a test's input that the schema lacks. One that is like no other may be there on purpose. */
function* inTestInput(value: unknown, steps: string[], at: string, schema: unknown): Iterable<Diagnostic> {
  for (const [key, member] of entriesOf(value)) {
    const { gap, listed: isListed } = shapeAt(schema, [...steps, key]);
    const meant =
      gap &&
      !isListed &&
      nearest(
        key,
        Object.keys(gap.fields).filter((each) => step(value, each) === undefined),
      );
    if (meant) {
      yield warning(
        "unknown-path",
        under(at, key),
        `The input schema does not list ${quote(key)}.`,
        `Did you mean ${quote(meant)}?`,
      );
    } else if (/^\d{3}$/.test(key) && member === null && isObject(value)) {
      yield warning(
        "split-number",
        under(at, key),
        `A comma has made ${key} a key.`,
        "Write the number without a comma.",
      );
    } else yield* inTestInput(member, [...steps, key], under(at, key), schema);
  }
}

export function lintSlips(document: RulesetDocument, model: Model): Diagnostic[] {
  const found = Object.values(model.decisions).flatMap((decision) => [...inTable(decision)]);
  const formulas = new Set<string>();
  const keys = new Map<string, string[]>();
  walk(everyPart(model), (part) => {
    if (part.kind === "call" && !/^\/decisions\/[^/]*\/table\/rows\//.test(part.at)) formulas.add(part.at);
    if (part.kind !== "path" || part.root !== "$decision" || part.steps.length < 2) return;
    const [name, key] = part.steps;
    const given = obtain(keys, name, () => keysGivenBy(model.decisions[name]));
    if (!given.length || given.includes(key)) return;
    const meant = found.length < MAX_SUGGESTIONS && nearest(key, given);
    const help = meant ? `Did you mean ${quote(meant)}?` : `It has ${listed(given)}.`;
    const message = `The decision ${quote(name)} never gives ${quote(key)}.`;
    found.push({
      ...warning("unknown-path", part.at, message, help),
      ...(part.position !== undefined && { offset: part.position }),
    });
  });
  for (const at of formulas) {
    const source = stepsOf(at).reduce(step, document);
    if (typeof source === "string") found.push(...inFormula(source, at, model));
  }
  for (const [index, { input }] of (document.tests ?? []).entries())
    found.push(...inTestInput(input, [], `/tests/${index}/input`, model.input ?? {}));
  return found;
}
