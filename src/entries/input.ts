import type { Ruleset } from "../api.js";
import { admitter } from "../input/admit.js";
import { compileInputSchema } from "../input/validator.js";
import { createRuleset, insidesOf } from "../ruleset.js";

/** The same ruleset, which first validates each input against the document's `input`, and fills in its defaults. */
export function withInputSchema<Input, Decisions>(rules: Ruleset<Input, Decisions>): Ruleset<Input, Decisions> {
  const { model, settings, backend } = insidesOf(rules).program;
  const admit = admitter(compileInputSchema(model.input).validate);
  return createRuleset(model, { ...settings, admit }, backend) as Ruleset<Input, Decisions>;
}
