import type { Ruleset } from "../engine/api.js";
import { admitter } from "../engine/input-schema/admit.js";
import { compileInputSchema } from "../engine/input-schema/validator.js";
import { createRuleset, internalsOf } from "../engine/ruleset.js";

/** The same ruleset, which first validates each input against the document's `input`, and fills in its defaults. */
export function withInputSchema<Input, Decisions>(rules: Ruleset<Input, Decisions>): Ruleset<Input, Decisions> {
  const { model, settings, backend } = internalsOf(rules).program;
  const admit = admitter(compileInputSchema(model.input).validate);
  return createRuleset(model, { ...settings, admit }, backend) as Ruleset<Input, Decisions>;
}
