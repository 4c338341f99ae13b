import { under } from "../check/detach.js";
import type { RulesetDocument, State } from "../language/document.js";
import type { Diagnostic } from "../values/errors.js";
import { isObject } from "../values/json.js";
import { quote } from "../values/suggest.js";
import { warning } from "./warning.js";

const VALUES = new Set(["value", "default", "of", "pick", "data", "offset", "limit", "timer", "cancel"]);
const MAPS_OF_VALUES = new Set(["with", "params", "groupBy", "set", "derive"]);

const entriesOf = (part: unknown): [string, unknown][] =>
  typeof part === "object" && part ? Object.entries(part) : [];

/** Finds each `{{` that is never closed. It reads the document, since in the model such text is like any other. */
export function lintTemplates({ conditions, decisions, rules, machines }: RulesetDocument): Diagnostic[] {
  const found: Diagnostic[] = [];

  function visitValue(value: unknown, at: string): void {
    if (typeof value === "string") {
      const open = value.lastIndexOf("{{");
      if (open < 0 || value.includes("}}", open)) return;
      const message = `The {{ in ${quote(value)} is never closed.`;
      found.push(warning("unclosed-template", at, message, 'Close it with }}, or keep the text with {"$literal": …}.'));
      return;
    }
    const entries = entriesOf(value);
    if (entries.length === 1 && entries[0][0].startsWith("$")) return;
    for (const [key, member] of entries) visitValue(member, under(at, key));
  }

  function visit(part: unknown, at: string): void {
    for (const [key, child] of entriesOf(part)) {
      if (VALUES.has(key) || (key === "fact" && isObject(part) && "insert" in part)) visitValue(child, `${at}/${key}`);
      else if (MAPS_OF_VALUES.has(key) && isObject(child)) {
        for (const [name, value] of entriesOf(child)) visitValue(value, under(`${at}/${key}`, name));
      } else if (typeof child === "object" && key !== "meta" && key !== "logic") visit(child, `${at}/${key}`);
    }
  }

  /** A state can have any name, so its name must not be taken for a key of the language. */
  function visitState({ entry, on, after, states = {} }: State, at: string): void {
    visit({ entry, on, after }, at);
    for (const [name, state] of Object.entries(states)) visitState(state, under(`${at}/states`, name));
  }

  for (const [section, members] of Object.entries({ conditions, decisions, rules })) {
    for (const [name, member] of entriesOf(members)) visit(member, under(`/${section}`, name));
  }
  for (const [name, machine] of Object.entries(machines ?? {})) visitState(machine, under("/machines", name));
  return found;
}
