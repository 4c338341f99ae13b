import type { Program } from "../../engine/evaluate/program.js";
import { type Needs, needsOf } from "../../engine/plan/needs.js";
import type { RulesetDocument } from "../../language/model/document.js";
import { partsOf } from "../../language/model/reads.js";
import { InputError } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import type { ScreenerData } from "../ask/screener-data.js";
import { writeHtml } from "./html.js";
import { writeValidator } from "./input-check.js";
import { writeLoneValidator } from "./module.js";
import { scripts, style } from "./screener.generated.js";

/** The decisions that a screener gives: those that are named, or else all but the queries. */
function decisionsOf(program: Program, only: string[] | undefined): string[] {
  const query = only?.find((name) => program.modelOf(name).params);
  if (query !== undefined)
    throw new InputError(`The decision ${quote(query)} is a query, and a page has no parameters to give it.`);
  const all = Object.values(program.model.decisions).flatMap(({ name, params }) => (params ? [] : name));
  if (!all.length) throw new InputError("A page needs a decision to reach, and these rules have none.");
  return [...new Set(only ?? all)];
}

/** Whether a page must carry the engine, since the interpreter cannot run actions. */
export const takesRun = ({ isManaged, rules }: Needs): boolean => isManaged || rules.some(({ actions }) => actions);

/** One HTML file that asks for what some decisions need, and shows them. */
export function writeScreener(program: Program, document: RulesetDocument, title: string, only?: string[]): string {
  const { model, reads } = program;
  const names = decisionsOf(program, only);
  if (reads([Object.values(model.decisions).map(partsOf), model.rules]).custom)
    throw new InputError("A page cannot carry custom operators or functions. Write them as named formulas.");
  const evaluator = names.map(needsOf(model, reads)).some(takesRun) ? "engine" : "interpreter";
  const validator = model.input === undefined ? "() => true" : writeLoneValidator(program, writeValidator);
  const data: ScreenerData = {
    title: document.name ?? title,
    description: document.description,
    decisions: names.map((name) => ({ name, description: document.decisions?.[name].description })),
    rules: model,
  };
  // A parser takes any line end for a line feed before it hashes a script.
  const script = `${scripts[evaluator]}screener.start(${validator});`.replace(/\r\n?/g, "\n");
  return writeHtml({ title: data.title, style, script, data }).html;
}
