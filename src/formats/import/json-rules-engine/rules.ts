import type { Condition } from "../../../language/model/document.js";
import { components } from "../../../language/values/graph.js";
import type { Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { isRecord, type JsonObject } from "../json.js";
import type { Names } from "../names.js";
import { Conditions, nameText } from "./conditions.js";
import type { Context } from "./context.js";
import { convertEvent, type Emit } from "./events.js";
import { attempt, Refusal } from "./refusal.js";
import { HANDLERS } from "./source.js";

export interface EmittingRule {
  id: string;
  priority: number;
  enabled?: false;
  meta?: JsonObject;
  when: Condition;
  then: [Emit];
}

/** What the rules of one import share, beyond the context. */
export interface RuleSettings {
  ids: Names;
  /** The shared conditions that could not be carried over. */
  broken: ReadonlySet<string>;
  replaceFacts?: boolean;
}

/** Adds the shared conditions to the document, and gives the names of those that could not be carried over. */
export function convertShared(context: Context): Set<string> {
  const readers = new Map<string, Conditions>();
  for (const [name, source] of Object.entries(context.shared)) {
    const reader = new Conditions(context);
    context.conditions.set(name, reader.convert(source, under("/conditions", name)));
    readers.set(name, reader);
  }
  const broken = new Set<string>();
  const referencesOf = (name: string): string[] => [...(readers.get(name) as Conditions).references];
  for (const { members, cyclic } of components([...readers.keys()], referencesOf)) {
    const [first] = members;
    if (cyclic) context.findings.error("cycle", under("/conditions", first), `${quote(first)} depends on itself.`);
    else if (!readers.get(first)?.broken && !referencesOf(first).some((name) => broken.has(name))) continue;
    for (const name of members) {
      broken.add(name);
      if (cyclic) context.conditions.set(name, false);
    }
  }
  return broken;
}

function priorityOf(given: Json | undefined, at: string): number {
  const priority = typeof given === "object" && given ? Number.NaN : Number.parseInt(String(given || 1), 10);
  if (priority > 0 && Number.isSafeInteger(priority)) return priority;
  throw new Refusal("schema", at, "A priority must be a number, and at least 1.");
}

/** Without a name, a rule is called after its event. */
function idOf(name: Json | undefined, event: Emit | undefined, at: string, context: Context, ids: Names): string {
  if (!name && name !== 0) return ids.claim(event?.emit ?? "rule");
  const wish = nameText(name);
  const id = context.once(`rule ${wish}`, () => at) === at && typeof name === "string" ? wish : ids.claim(wish);
  if (id !== wish) context.differs(`${at}/name`, `The name ${quote(wish)} is taken, so this rule is ${quote(id)}.`);
  return id;
}

/** A rule with a fault in its conditions is kept for repair, but switched off. */
export function convertRule(
  source: Json,
  at: string,
  context: Context,
  settings: RuleSettings,
): EmittingRule | undefined {
  const { findings } = context;
  if (!isRecord(source)) {
    if (typeof source === "string") findings.error("syntax", at, "This text is not the JSON of a rule.");
    else findings.error("schema", at, 'A rule is an object with "conditions" and an "event".');
    return undefined;
  }
  const { name, priority: rank, conditions, event: written, onSuccess: _, onFailure: __, ...others } = source;
  for (const key of HANDLERS.filter((handler) => source[handler])) {
    const help = "Act on the events that evaluate returns. A rule that does not match emits none.";
    findings.warn("needs-code", `${at}/${key}`, `The handler ${key} is not carried over.`, help);
  }
  const reader = new Conditions(context);
  const when = reader.convert(conditions, conditions === undefined ? at : `${at}/conditions`);
  const eventAt = written === undefined ? at : `${at}/event`;
  const event = attempt(findings, () => convertEvent(written, eventAt, context, settings.replaceFacts));
  const priority = attempt(findings, () => priorityOf(rank, `${at}/priority`));
  const id = idOf(name, event, at, context, settings.ids);
  if (!event || !priority) return undefined;
  const broken = reader.broken || [...reader.references].some((shared) => settings.broken.has(shared));
  const meta = Object.keys(others).length > 0 && { meta: others };
  return { id, priority, ...(broken && { enabled: false }), ...meta, when, then: [event] };
}
