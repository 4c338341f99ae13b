import type { Ruleset } from "../engine/api.js";
import { expectOption, expectOptions } from "../engine/evaluate/arguments.js";
import { admitter } from "../engine/input-schema/admit.js";
import { changeAdmitter } from "../engine/input-schema/changes.js";
import { compileInputSchema } from "../engine/input-schema/validator.js";
import { internalsOf } from "../engine/internals.js";
import { createRuleset } from "../engine/ruleset.js";

/**
 * The same ruleset, which first validates each input against the document's `input`, and fills in its defaults.
 * With `facts`, its sessions do the same for what they are later given.
 */
export function withInputSchema<Input, Decisions>(
  rules: Ruleset<Input, Decisions>,
  options?: { facts?: boolean | undefined },
): Ruleset<Input, Decisions> {
  const { model, settings, backend } = internalsOf(rules).program;
  // As the callback of `map`, it is given an index.
  const { facts = false } = typeof options === "number" ? {} : expectOptions(options, ["facts"]);
  expectOption(typeof facts === "boolean", "facts", "true or false");
  const { validate } = compileInputSchema(model.input);
  const admitChange = facts ? changeAdmitter(model.input) : undefined;
  return createRuleset(model, { ...settings, admit: admitter(validate), admitChange }, backend) as Ruleset<
    Input,
    Decisions
  >;
}
