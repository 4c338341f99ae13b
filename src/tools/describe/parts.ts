import { ORDERED } from "../../language/model/functions/ordering.js";
import { signatureOf } from "../../language/model/functions/table.js";
import { TIME } from "../../language/model/functions/times.js";
import { type DecisionModel, halts, literal, type Model, type RuleModel } from "../../language/model/model.js";
import { operators } from "../../language/model/operators.js";
import { canonical } from "../../language/values/key.js";
import { appendTo } from "../../language/values/maps.js";
import { isRead, type Part, readsAnything, walk } from "./walk.js";

export type PartKind =
  "setting" | "constant" | "formula" | "condition" | "collection" | "rule" | "machine" | "decision";

/** Something with a name in a ruleset, such as `constant:limit`. */
export type PartId = `${PartKind}:${string}`;

export const idOfRule = ({ id, machine }: RuleModel): PartId =>
  machine === undefined ? `rule:${id}` : `machine:${machine}`;

const NO_MEANING = new Set([
  "at",
  "position",
  "text",
  "label",
  "otherwise",
  "as",
  "names",
  "meta",
  "cells",
  "table",
  "layer",
]);

/** Equal for parts of a model that differ only in their place, labels, bound names and the spelling of a test. */
export function meaningOf(part: unknown): string {
  return JSON.stringify(part ?? null, (key, value) => {
    // A change of zone is listed once, and not for each test of a time.
    if (NO_MEANING.has(key) || key === "zone") return undefined;
    if (value?.kind === "formula" && value.lowered) return value.lowered;
    return value?.kind === "literal" ? [canonical(value.literal)] : value;
  });
}

/** The same for a decision, apart from its rules. */
export const settingsMeaning = (decision: DecisionModel): string => meaningOf({ ...decision, branches: undefined });

/** Whether the time zone can matter to a part. Beside a number, a comparison is not of times. */
function readsTimes(part: Part): boolean {
  if (part.kind === "compare") return !part.custom && !!operators[part.op].zoned;
  if (part.kind !== "call" && part.kind !== "chain") return false;
  const mayOrderTimes = !part.args.some((arg) => arg.kind === "literal" && typeof arg.literal === "number");
  if (part.kind === "chain") return mayOrderTimes;
  const { parameters, timely } = signatureOf(part);
  return !!timely || parameters.some((each) => each === TIME || (mayOrderTimes && (each.members ?? each) === ORDERED));
}

/** Finds the named parts on which a part depends, however indirectly, with their bodies. */
export type Dependencies = (part: unknown) => Map<PartId, unknown>;

export function dependenciesIn(model: Model): Dependencies {
  const bodies = new Map<PartId, unknown>();
  const writers = new Map<string, PartId[]>();
  const halting: PartId[] = [];
  for (const name in model.constants) bodies.set(`constant:${name}`, literal(model.constants[name]));
  for (const name in model.formulas) bodies.set(`formula:${name}`, model.formulas[name]);
  for (const name in model.conditions) bodies.set(`condition:${name}`, model.conditions[name]);
  for (const name in model.decisions) bodies.set(`decision:${name}`, model.decisions[name]);
  const rules = new Map<PartId, RuleModel[]>();
  for (const rule of model.rules) appendTo(rules, idOfRule(rule), rule);
  for (const [id, body] of rules) {
    bodies.set(id, body);
    for (const key of new Set(body.flatMap(({ writes }) => writes))) appendTo(writers, key, id);
    if (body.some(halts)) halting.push(id);
  }

  const everyPart = (prefix: string): PartId[] => [...bodies.keys()].filter((id) => id.startsWith(prefix));
  const behind = (key: string): PartId[] => [
    `collection:${key}`,
    ...(model.collections[key]?.time ? (["setting:timeZone"] as const) : []),
    ...(writers.get(key)?.concat(halting) ?? []),
  ];

  function namedBy(node: Part): PartId[] {
    if (node.kind === "ref" || node.kind === "condition") return [`condition:${node.name}`];
    if (node.kind === "invoke") return [`formula:${node.name}`];
    if (readsTimes(node)) return ["setting:timeZone"];
    if (readsAnything(node)) return everyPart("");
    if (node.kind === "match" || node.kind === "every")
      return typeof node.source === "string" ? behind(node.source) : [];
    if (!isRead(node) || typeof node.root !== "string") return [];
    if (node.root === "$formula") return [`formula:${node.steps[0]}`];
    if (node.root === "$input") return node.steps.length ? behind(node.steps[0]) : [...writers.keys()].flatMap(behind);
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
