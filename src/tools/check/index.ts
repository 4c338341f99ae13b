import { internalsOf } from "../../engine/internals.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { Prover } from "../analysis/prover.js";
import { lintCollections, lintTests } from "./idle.js";
import { lintInput } from "./input.js";
import { Invariants } from "./invariants.js";
import { lintJoins } from "./joins.js";
import { lintLiterals } from "./literals.js";
import { lintMachines } from "./machines.js";
import { lintNames } from "./names.js";
import { lintPaths } from "./paths.js";
import { lintReach } from "./reach.js";
import { lintSequences } from "./sequences.js";
import { lintSlips } from "./slips.js";
import { lintTotals } from "./totals.js";
import { lintValues } from "./values.js";

/** The warnings for a ruleset and the document that it was compiled from, and the errors of its invariants. */
export function lint(rules: unknown, source: unknown): Diagnostic[] {
  const { program } = internalsOf(rules);
  const document = source as RulesetDocument;
  const invariants = new Invariants(program, document);
  if (invariants.faults.length) return invariants.faults;
  // Invariants use names and read paths too.
  const whole = invariants.program ?? program;
  const paths = lintPaths(whole);
  // These say why the schema lacks a path, which leaves nothing for it to add.
  const explained = new Set(paths.map(({ pointer }) => pointer));
  const slips = [
    ...lintInput(whole).filter(({ code, pointer }) => code !== "unknown-path" || !explained.has(pointer)),
    ...paths,
  ];
  const names = [...lintNames(whole)];
  // A test that does not fit the schema has been reported, and would be again as one that never holds.
  const fitsSchema = !slips.some(({ code }) => code === "wrong-type" || code === "not-in-enum");
  const prover = new Prover(program, fitsSchema ? program.model.input : undefined);
  const causes = [...paths, ...names].filter(({ code }) => code === "field-of-clock" || code === "missing-param");
  const placed = (found: Diagnostic[]): Diagnostic[] => found.flatMap((each) => invariants.placed(each));
  const warnings = [
    ...placed(slips),
    ...lintReach(prover, document, causes),
    ...lintMachines(prover),
    ...placed(names),
    ...invariants.verify(),
    ...lintJoins(program),
    ...lintSequences(prover),
    ...lintTotals(program),
    ...lintValues(document, program.settings.aggregators),
    ...lintCollections(program, document),
    ...lintLiterals(document, program.model),
    ...lintSlips(document, program.model),
    ...lintTests(document),
  ];
  // The formula of a table's column is met again in each row.
  return [...new Map(warnings.map((each) => [`${each.pointer} ${each.offset} ${each.message}`, each])).values()];
}
