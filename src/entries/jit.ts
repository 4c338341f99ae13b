import type { Ruleset } from "../engine/api.js";
import { expectObject } from "../engine/evaluate/arguments.js";
import { blame } from "../engine/evaluate/blame.js";
import type { Decide } from "../engine/evaluate/program.js";
import { internalsOf } from "../engine/internals.js";
import { createRuleset } from "../engine/ruleset.js";
import { copy } from "../language/values/json.js";
import { located } from "../language/values/located.js";
import { expectCodeGeneration, generatedBackend } from "../tools/build/backend.js";
import type { Generated } from "../tools/build/helpers.js";

/** The same ruleset on generated code. Each decision is generated when it is first asked for. */
export function jit<Input, Decisions>(rules: Ruleset<Input, Decisions>): Ruleset<Input, Decisions> {
  const { model, settings } = internalsOf(rules).program;
  expectCodeGeneration();
  const frameless = new Map<Decide, Generated>();
  const general = createRuleset(model, settings, generatedBackend(frameless));
  if (settings.admit) return general as Ruleset<Input, Decisions>;
  const { decider } = internalsOf(general);
  const shortcuts = new Map<string, Generated | null>();

  // Comparing with the last name is quicker than a look-up, and a hot loop mostly asks for one decision.
  let lastName = "";
  let lastShortcut: Generated | null = null;

  function findShortcut(name: string): Generated | null {
    let shortcut = shortcuts.get(name);
    if (shortcut === undefined) {
      shortcut = frameless.get(decider(name)) ?? null;
      shortcuts.set(name, shortcut);
    }
    lastName = name;
    lastShortcut = shortcut;
    return shortcut;
  }

  const decide: Ruleset["decide"] = (name, input, call) => {
    const shortcut = call !== undefined ? null : name === lastName ? lastShortcut : findShortcut(name);
    if (shortcut === null) return general.decide(name, input, call);
    const fields = expectObject(input, "The input");
    try {
      const value = shortcut(fields);
      return typeof value === "boolean" || typeof value === "string" ? value : copy(value);
    } catch (error) {
      throw blame(located(error, fields), name);
    }
  };

  const members = { ...Object.getOwnPropertyDescriptors(general), decide: { value: decide, enumerable: true } };
  return Object.freeze(Object.defineProperties({}, members)) as Ruleset<Input, Decisions>;
}
