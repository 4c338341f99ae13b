import type { RulesetDocument, State } from "../../language/model/document.js";
import { type Fields, isObject } from "../../language/values/json.js";
import { under } from "../../language/values/pointer.js";

// The model cannot tell text from `$literal`, so the warnings about values read the document itself.

const VALUES = new Set(["value", "default", "of", "pick", "data", "offset", "limit", "timer", "cancel", "rollout"]);
const MAPS_OF_VALUES = new Set(["with", "params", "groupBy", "set", "derive"]);
const TEXTS = new Set(["emit", "label"]);

/** A value, an event's name or a label, as the author wrote it. */
export interface Written {
  value: unknown;
  at: string;
  /** The key of the language that it is under, and the object that has that key. */
  key: string;
  holder: Fields;
  /** Whether its rule, or a rule that it is nested in, binds a name. */
  binds(name: string): boolean;
}

export const entriesOf = (part: unknown): [string, unknown][] =>
  typeof part === "object" && part ? Object.entries(part) : [];

export function writtenIn({ conditions, decisions, rules, machines = {} }: RulesetDocument): Written[] {
  const found: Written[] = [];

  function visitRule(rule: unknown, at: string, outer: Written["binds"]): void {
    const names = new Set<unknown>();
    visit(rule, at, names, (name) => names.has(name) || outer(name));
  }

  function visit(part: unknown, at: string, names: Set<unknown>, binds: Written["binds"]): void {
    const holder = part as Fields;
    for (const [key, value] of entriesOf(part)) {
      const here = `${at}/${key}`;
      if (key === "as" || key === "let") names.add(value);
      else if (key === "batch") names.add("$batch");
      else if (VALUES.has(key) || TEXTS.has(key) || (key === "fact" && "insert" in holder)) {
        found.push({ value, at: here, key, holder, binds });
      } else if (MAPS_OF_VALUES.has(key) && isObject(value)) {
        for (const [name, member] of entriesOf(value)) {
          if (key === "groupBy") names.add(name);
          found.push({ value: member, at: under(here, name), key, holder, binds });
        }
      } else if (key === "rules" || key === "on") {
        for (const [index, rule] of entriesOf(value)) visitRule(rule, `${here}/${index}`, binds);
      } else if (key !== "meta" && key !== "logic" && key !== "table") visit(value, here, names, binds);
    }
  }

  /** A state can have any name, so its name must not be taken for a key of the language. */
  function visitState({ entry, on, after, states = {} }: State, at: string): void {
    visitRule({ entry, after }, at, (name) => name === "instance");
    visitRule({ on }, at, (name) => name === "instance" || name === "event");
    for (const [name, state] of Object.entries(states)) visitState(state, under(`${at}/states`, name));
  }

  for (const [section, members] of Object.entries({ conditions, decisions, rules })) {
    for (const [name, member] of entriesOf(members)) visitRule(member, under(`/${section}`, name), () => false);
  }
  for (const [name, machine] of Object.entries(machines)) visitState(machine, under("/machines", name));
  return found;
}
