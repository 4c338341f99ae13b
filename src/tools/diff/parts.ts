import { literal, type Model, type RuleModel } from "../../language/model/model.js";
import { canonical } from "../../language/values/key.js";
import { appendTo } from "../../language/values/maps.js";
import { isRead, type Part, readsAnything, walk } from "../describe/walk.js";

export type PartKind = "constant" | "condition" | "collection" | "rule" | "machine" | "decision";

/** Something with a name in a ruleset, such as `constant:limit`. */
export type PartId = `${PartKind}:${string}`;

const FOR_PEOPLE = new Set(["at", "text", "label", "as", "names", "meta"]);

/** Equal for parts of a model that differ only in their place, labels and bound names. */
export function meaningOf(part: unknown): string {
  return JSON.stringify(part ?? null, (key, value) => {
    if (FOR_PEOPLE.has(key)) return undefined;
    return value?.kind === "literal" ? [canonical(value.literal)] : value;
  });
}

/** Finds the named parts on which a part depends, however indirectly, with their bodies. */
export type Dependencies = (part: unknown) => Map<PartId, unknown>;

export function dependenciesIn(model: Model): Dependencies {
  const bodies = new Map<PartId, unknown>();
  const writers = new Map<string, PartId[]>();
  const halting: PartId[] = [];
  for (const name in model.constants) bodies.set(`constant:${name}`, literal(model.constants[name]));
  for (const name in model.conditions) bodies.set(`condition:${name}`, model.conditions[name]);
  for (const name in model.decisions) bodies.set(`decision:${name}`, model.decisions[name]);
  const rules = new Map<PartId, RuleModel[]>();
  for (const rule of model.rules)
    appendTo(rules, rule.machine === undefined ? `rule:${rule.id}` : `machine:${rule.machine}`, rule);
  for (const [id, body] of rules) {
    bodies.set(id, body);
    for (const key of new Set(body.flatMap(({ writes }) => writes))) appendTo(writers, key, id);
    if (body.some(({ actions }) => actions?.some(({ kind }) => kind === "halt"))) halting.push(id);
  }

  const everyPart = (prefix: string): PartId[] => [...bodies.keys()].filter((id) => id.startsWith(prefix));
  const behind = (key: string): PartId[] => [`collection:${key}`, ...(writers.get(key)?.concat(halting) ?? [])];

  function namedBy(node: Part): PartId[] {
    if (node.kind === "ref") return [`condition:${node.name}`];
    if (readsAnything(node)) return everyPart("");
    if (node.kind === "match" || node.kind === "every")
      return typeof node.source === "string" ? behind(node.source) : [];
    if (!isRead(node) || typeof node.root !== "string") return [];
    if (node.root === "$previous") return behind(node.steps[0]);
    if (node.root !== "$const" && node.root !== "$decision") return behind(node.root);
    const kind = node.root === "$const" ? "constant" : "decision";
    return node.steps.length ? [`${kind}:${node.steps[0]}`] : everyPart(kind);
  }

  return (part) => {
    const found = new Map<PartId, unknown>();
    const note = (node: Part): void => {
      for (const id of namedBy(node)) found.set(id, bodies.get(id));
    };
    walk(part, note);
    // A map's iterator goes on to what is added during the loop.
    for (const body of found.values()) walk(body, note);
    return found;
  };
}
