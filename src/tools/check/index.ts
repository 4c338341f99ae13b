import { internalsOf } from "../../engine/ruleset.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { lintCollections, lintTests } from "./idle.js";
import { lintInput } from "./input.js";
import { lintJoins } from "./joins.js";
import { lintLiterals } from "./literals.js";
import { lintMachines } from "./machines.js";
import { lintNames } from "./names.js";
import { lintPaths } from "./paths.js";
import { lintReach } from "./reach.js";
import { lintTotals } from "./totals.js";
import { lintValues } from "./values.js";

/** The warnings for a ruleset and the document that it was compiled from. Where in doubt, there is none. */
export function lint(rules: unknown, source: unknown): Diagnostic[] {
  const { program } = internalsOf(rules);
  const document = source as RulesetDocument;
  const paths = lintPaths(program);
  // These say why the schema lacks a path, which leaves nothing for it to add.
  const explained = new Set(paths.map(({ pointer }) => pointer));
  const warnings = [
    ...lintInput(program).filter(({ code, pointer }) => code !== "unknown-path" || !explained.has(pointer)),
    ...paths,
    ...lintReach(program),
    ...lintMachines(program),
    ...lintNames(program),
    ...lintJoins(program),
    ...lintTotals(program),
    ...lintValues(document, program.settings.aggregators),
    ...lintCollections(program, document),
    ...lintLiterals(document, program.model),
    ...lintTests(document),
  ];
  // The formula of a table's column is met again in each row.
  return [...new Map(warnings.map((each) => [`${each.pointer} ${each.offset} ${each.message}`, each])).values()];
}
