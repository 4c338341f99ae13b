import { isName } from "../formula/syntax.js";
import type { NamedFormula } from "../model/document.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import { UTC, zoneOf } from "../values/zone.js";
import type { Checker } from "./checker.js";
import { checkTerm } from "./formulas.js";
import { Scope } from "./scope.js";

export function checkTimeZone(checker: Checker): void {
  const { timeZone = "UTC" } = checker.document;
  const zone = zoneOf(timeZone);
  if (!zone) {
    const help = 'Give an IANA name, such as "Europe/Paris".';
    checker.report("bad-value", "/timeZone", `There is no time zone ${quote(timeZone)}.`, help);
  } else if (zone !== UTC) checker.model.zone = timeZone;
}

export function checkNamedFormulas(checker: Checker): void {
  const { document, model } = checker;
  for (const [name, written] of Object.entries(document.formulas ?? {})) {
    const at = under("/formulas", name);
    const scope = new Scope(checker, "formula", name, at);
    const isBare = typeof written !== "object";
    const { formula, params = [], label }: NamedFormula = isBare ? { formula: written } : written;
    if (!name || name[0] === "$")
      checker.report("bad-value", at, "The name of a formula cannot be empty or start with $.");
    else if (params.length) expectName(name, at, checker);
    for (const [index, param] of params.entries()) {
      expectName(param, `${at}/params/${index}`, checker);
      scope.expectFree(param, `${at}/params/${index}`, params.slice(0, index));
    }
    const term = checkTerm(formula, isBare ? at : `${at}/formula`, scope, { params });
    model.formulas[name] = { name, at, term, params: [...params], label };
    model.calculates = true;
  }
}

function expectName(name: string, at: string, checker: Checker): void {
  if (isName(name)) return;
  const help = "A name is letters, digits and _, and is not one of the words of formulas.";
  checker.report("bad-value", at, `No formula could spell the name ${quote(name)}.`, help);
}

/** It comes after the rules, which make collections by writing to them. */
export function checkFormulaNames(checker: Checker): void {
  const { formulas, collections } = checker.model;
  for (const { name, at } of Object.values(formulas)) {
    if (name in collections) checker.report("duplicate-name", at, `${quote(name)} is also the name of a collection.`);
  }
}
