import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import { createRuleset } from "../../engine/ruleset.js";
import { type Branch, type DecisionModel, literal, type Path, table } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { obtain } from "../../language/values/maps.js";
import { quote, suggest } from "../../language/values/suggest.js";

/** The same rules with one more decision, which gives a named formula after any rules that it needs have run. */
export function askingFor(rules: Ruleset, formula: string): { rules: Ruleset; decision: string } {
  const { program, variants } = internalsOf(rules);
  const { model, settings, backend } = program;
  if (!(formula in model.formulas)) {
    throw new InputError(
      `There is no formula ${quote(formula)}. ${suggest(formula, Object.keys(model.formulas)) ?? ""}`.trim(),
    );
  }
  const { at, params } = model.formulas[formula];
  if (params.length)
    throw new InputError(`The formula ${quote(formula)} has parameters. Test a formula that calls it.`);
  let name = formula;
  while (name in model.decisions) name = `formula ${name}`;
  const make = (): Ruleset => {
    const result: Path = { kind: "path", root: "$formula", steps: [formula], text: formula, at };
    const branch: Branch = {
      id: "0",
      at,
      enabled: true,
      when: { kind: "constant", holds: true, at },
      result,
    };
    const decision: DecisionModel = {
      name,
      at,
      mode: "first",
      enabled: true,
      branches: [branch],
      fallback: literal(null),
    };
    return createRuleset({ ...model, decisions: table({ ...model.decisions, [name]: decision }) }, settings, backend);
  };
  return { rules: obtain(variants, `formula ${formula}`, make), decision: name };
}
