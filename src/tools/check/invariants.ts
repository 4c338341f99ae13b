import type { Ruleset } from "../../engine/api.js";
import { closures } from "../../engine/evaluate/index.js";
import type { Program } from "../../engine/evaluate/program.js";
import { internalsOf } from "../../engine/internals.js";
import { createRuleset } from "../../engine/ruleset.js";
import { checkDocument } from "../../language/compile/index.js";
import type { RulesetDocument } from "../../language/model/document.js";
import { type DecisionModel, table } from "../../language/model/model.js";
import { type Diagnostic, RulesetError } from "../../language/values/errors.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { casesOfTests } from "../analysis/answers.js";
import { comparer } from "../analysis/compare.js";
import { USUAL_TIME } from "../analysis/prover.js";
import { readsClock } from "../describe/walk.js";
import { caseText, warning } from "./warning.js";

/** A ruleset with one more decision for each invariant, which is true where that is broken. */
export class Invariants {
  /** The invariants' names, by those of their decisions. */
  readonly #names = new Map<string, string>();
  /** Those that stop it from compiling. */
  readonly faults: Diagnostic[] = [];
  readonly #rules: Ruleset | undefined;

  constructor(
    { settings }: Program,
    readonly document: RulesetDocument,
  ) {
    const decisions = { ...document.decisions };
    const params = [...new Set(Object.values(decisions).flatMap((decision) => decision.params ?? []))];
    for (const [name, { given = true, must }] of Object.entries(document.invariants ?? {})) {
      let decision = `invariant ${name}`;
      while (Object.hasOwn(decisions, decision)) decision += "'";
      decisions[decision] = { when: [given, { not: must }], ...(params.length && { params }) };
      this.#names.set(decision, name);
    }
    try {
      if (this.#names.size)
        this.#rules = createRuleset(checkDocument({ ...document, decisions }, settings), settings, closures);
    } catch (error) {
      if (!(error instanceof RulesetError)) throw error;
      this.faults = error.diagnostics.flatMap((fault) => this.placed(fault));
    }
  }

  /** Undefined if there are no invariants, or they have faults. */
  get program(): Program | undefined {
    return this.#rules && internalsOf(this.#rules).program;
  }

  /** A diagnostic with its pointer in the document as it was written. None if it is about what was added. */
  placed(diagnostic: Diagnostic): Diagnostic[] {
    for (const [decision, name] of this.#names) {
      const start = `${under("/decisions", decision)}/`;
      if (!diagnostic.pointer.startsWith(start)) continue;
      const rest = diagnostic.pointer
        .slice(start.length)
        .replace(/^when\/0/, "given")
        .replace(/^when\/1\/not/, "must");
      return /^(given|must)/.test(rest) ? [{ ...diagnostic, pointer: `${under("/invariants", name)}/${rest}` }] : [];
    }
    return [diagnostic];
  }

  /** An invariant holds if its decision is the same as one that is never true. */
  *verify(): Iterable<Diagnostic> {
    if (!this.#rules) return;
    const { model, settings } = internalsOf(this.#rules).program;
    const decisions = table<DecisionModel>(model.decisions);
    for (const decision of this.#names.keys()) decisions[decision] = { ...decisions[decision], branches: [] };
    const compare = comparer({
      versions: { before: createRuleset({ ...model, decisions }, settings, closures), after: this.#rules },
      edited: new Set([...this.#names.keys()].map((decision) => `decision:${decision}` as const)),
      tests: casesOfTests(this.document),
      clock: { time: USUAL_TIME, isFixed: false },
      isBrief: true,
    });
    for (const [decision, name] of this.#names) {
      const {
        verdict,
        examples: [example],
      } = compare({ kind: "decision", name: decision });
      const at = under("/invariants", name);
      if (verdict === "same") continue;
      if (example && "value" in example.after) {
        const given = caseText({
          ...example,
          now: example.now ?? (readsClock(this.program as Program) ? USUAL_TIME : undefined),
        });
        const message = `The invariant ${quote(name)} is broken by ${given}.`;
        yield {
          ...warning(
            "broken-invariant",
            at,
            message,
            'Mend the rules, or narrow "given". `ruleloom explain` says why.',
          ),
          severity: "error",
        };
      } else {
        const message = `The invariant ${quote(name)} is not proved, though no input was found that breaks it.`;
        yield warning(
          "unproved",
          at,
          message,
          "Patterns, loops, regexes, products and custom code are not looked into.",
        );
      }
    }
  }
}
