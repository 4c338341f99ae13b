import type { Condition, RulesetDocument } from "../model/document.js";
import { type Expression, type Model, type Test, table } from "../model/model.js";
import { readerOf } from "../model/reads.js";
import type { Settings } from "../model/settings.js";
import { type Diagnostic, RulesetError } from "../values/errors.js";
import { isObject, type Json } from "../values/json.js";
import { under } from "../values/pointer.js";
import { Checker } from "./checker.js";
import { checkCollections, checkWrites } from "./collections.js";
import { checkCondition } from "./conditions.js";
import { checkDecision } from "./decisions.js";
import { detach } from "./detach.js";
import { checkLogic } from "./logic.js";
import { checkMachines } from "./machines.js";
import { checkFormulaNames, checkNamedFormulas, checkTimeZone } from "./named-formulas.js";
import { checkComputedPaths, checkDecisionReaders, checkReferences } from "./references.js";
import { checkRules } from "./rules.js";
import { checkSchema } from "./schema.js";
import { Scope } from "./scope.js";
import { CONDITION_SHAPE } from "./shapes.generated.js";
import { checkStrata } from "./strata.js";

export interface Query {
  model: Model;
  when: Test;
  names: string[];
}

function refuseAny(diagnostics: Diagnostic[]): void {
  if (diagnostics.length) throw new RulesetError(diagnostics);
}

function asJson(source: unknown): Json {
  const diagnostics: Diagnostic[] = [];
  const json = detach(source, diagnostics);
  refuseAny(diagnostics);
  return json;
}

/** Turns a document into its model, or throws a RulesetError with all its faults. */
export function checkDocument(source: unknown, settings: Settings, anyParams = false): Model {
  if (typeof source === "string") {
    const help = 'Parse the JSON first, or read a file with loadRuleset from "ruleloom/node".';
    refuseAny([
      { severity: "error", code: "schema", message: "A document is an object, not text.", pointer: "", help },
    ]);
  }
  const json = asJson(source);
  // A later version may have any shape, so nothing else is said about it.
  if (isObject(json) && typeof json.version === "number" && json.version !== 1) {
    const message = `This release reads version 1 of the language, not version ${json.version}.`;
    refuseAny([{ severity: "error", code: "unsupported-version", message, pointer: "/version" }]);
  }
  refuseAny(checkSchema(json));

  const document = json as RulesetDocument;
  const checker = new Checker(document, settings, anyParams);
  const { model } = checker;
  if (document.include) {
    checker.report("schema", "/include", "Only the file loader can follow includes.", 'Use "ruleloom/node".');
    refuseAny(checker.diagnostics);
  }
  checkTimeZone(checker);
  checkCollections(checker);
  checkNamedFormulas(checker);
  for (const [name, condition] of Object.entries(document.conditions ?? {})) {
    const at = under("/conditions", name);
    const scope = new Scope(checker, "condition", name, at);
    model.conditions[name] = scope.rule(() => checkCondition(condition, at, scope));
  }
  for (const [name, decision] of Object.entries(document.decisions ?? {})) {
    model.decisions[name] = checkDecision(name, decision, checker);
  }
  checkRules(checker);
  checkMachines(checker);
  checkWrites(checker);
  checkFormulaNames(checker);
  model.previous = [...checker.previous];
  if (checkReferences(checker)) {
    const reads = readerOf(model);
    if (checker.dynamic) checkComputedPaths(checker, reads, Object.values(model.conditions));
    checkDecisionReaders(checker, reads);
    checkStrata(checker, reads);
  }
  refuseAny(checker.diagnostics);
  return model;
}

/** Checks a condition that is not part of a ruleset, but may use all its names. The model has what it adds. */
export function checkQuery(source: unknown, rules: Model, settings: Settings): Query {
  const json = asJson(source);
  refuseAny(checkSchema(json, CONDITION_SHAPE));
  // A model declares the same names as its document.
  const checker = new Checker(rules as unknown as RulesetDocument, settings, true);
  const model = Object.assign(checker.model, rules, { collections: table(rules.collections), calculates: true });
  const scope = new Scope(checker, "decision", "query", "");
  const query = scope.rule(() => ({ model, when: checkCondition(json as Condition, "", scope), names: scope.names }));
  for (const key of checker.previous) {
    if (!model.previous.includes(key)) checker.report("unknown-name", "", `No rule keeps $previous.${key}.`);
  }
  if (checker.dynamic) checkComputedPaths(checker, readerOf(model), [query.when]);
  refuseAny(checker.diagnostics);
  // A list that only the query matches stays a plain list to the decisions that it reads.
  model.collections = rules.collections;
  return query;
}

/** Checks JsonLogic that stands alone, and reads whatever data it is given. */
export function checkBareLogic(source: unknown, settings: Settings): { model: Model; logic: Expression } {
  const checker = new Checker({}, settings);
  const logic = checkLogic(asJson(source), "", new Scope(checker, "decision", "", ""), true);
  refuseAny(checker.diagnostics);
  return { model: checker.model, logic };
}
