import type { RulesetDocument } from "../language/document.js";
import { insidesOf } from "../ruleset.js";
import type { Diagnostic } from "../values/errors.js";
import { lintInput } from "./input.js";
import { lintJoins } from "./joins.js";
import { lintMachines } from "./machines.js";
import { lintNames } from "./names.js";
import { lintReach } from "./reach.js";
import { lintTemplates } from "./templates.js";

/** The warnings for a ruleset and the document that it was compiled from. Where in doubt, there is none. */
export function lint(rules: unknown, document: unknown): Diagnostic[] {
  const { program } = insidesOf(rules);
  return [
    ...lintInput(program),
    ...lintReach(program),
    ...lintMachines(program),
    ...lintNames(program),
    ...lintJoins(program),
    ...lintTemplates(document as RulesetDocument),
  ];
}
