import { validate } from "../../../engine/compile.js";
import { detach } from "../../../language/compile/detach.js";
import type { Decision, RulesetDocument } from "../../../language/model/document.js";
import { isArray, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { type Findings, type Imported, importJson } from "../findings.js";
import { asLiteral, isRecord, type JsonObject } from "../json.js";
import { Names } from "../names.js";
import { Context } from "./context.js";
import { convertRule, convertShared, type EmittingRule } from "./rules.js";
import { plainSource } from "./source.js";

export interface JsonRulesEngineOptions {
  /** Shared conditions by name, as given to `setCondition`. They replace those of the same name in the source. */
  conditions?: Readonly<Record<string, unknown>>;
  /** Whether event params that name a fact get its value. They do unless this is false. */
  replaceFactsInEventParams?: boolean;
  /** Promises that compared numbers are numbers and that facts with a path are objects, for plainer conditions. */
  strictTypes?: boolean;
  /** Adds the decision `events`, for `decideAsync`. It is always added where a fact has `params`. */
  decision?: boolean;
}

/** The rules of a source with their places, and its shared conditions. */
function partsOf(source: Json, findings: Findings): { rules: [string, Json][]; conditions?: Json } {
  const placed = (at: string, rules: readonly Json[]): [string, Json][] =>
    rules.map((rule, index) => [`${at}/${index}`, rule]);
  if (isArray(source)) return { rules: placed("", source) };
  // The engine's editor saves rules as `decisions`, beside a list of the facts that its menus offer.
  if (isRecord(source) && isArray(source.decisions)) return { rules: placed("/decisions", source.decisions) };
  if (!isRecord(source) || !("rules" in source) || "event" in source) return { rules: [["", source]] };
  const { rules, conditions, ...others } = source;
  for (const key of Object.keys(others)) findings.warn("differs", under("", key), `${quote(key)} is left out.`);
  if (!isArray(rules)) findings.error("schema", "/rules", '"rules" must be an array.');
  return { rules: isArray(rules) ? placed("/rules", rules) : [], conditions };
}

function sharedConditions(lists: (Json | undefined)[], findings: Findings): JsonObject {
  if (lists.some((list) => list !== undefined && !isRecord(list))) {
    findings.error("schema", "/conditions", "Shared conditions are given as an object, by name.");
  }
  return Object.fromEntries(lists.filter(isRecord).flatMap((list) => Object.entries(list)));
}

/** Providers serve decisions only, so this one lists the events. It shares each condition with its rule. */
function eventsDecision(rules: EmittingRule[], context: Context): Decision {
  for (const rule of rules) rule.when = { ref: context.define(rule.id, rule.when) };
  const entries = rules.map(({ id, enabled, when, then: [{ emit, data = null }] }) => ({
    id,
    ...(enabled === false && { enabled }),
    when,
    value: { name: asLiteral(emit), data, rule: asLiteral(id) },
  }));
  const description = 'The events of "rules" again, for decideAsync. Keep the one that you call, or edit both.';
  return { description, mode: "collect", rules: entries };
}

/** Conversion adds levels, so a source within the limits can still give a document that is not. */
function withinLimits(document: RulesetDocument, { custom, findings }: Context): RulesetDocument {
  const standIns = Object.fromEntries([...custom].map((name) => [name, () => false]));
  const [fault] = validate(document, { operators: standIns, functions: standIns });
  if (!fault) return document;
  findings.error(fault.code === "limit" ? "limit" : "unsupported", "", `The rules do not convert: ${fault.message}`);
  return {};
}

function convert(source: Json, findings: Findings, options: JsonRulesEngineOptions): RulesetDocument {
  const given = detach({ conditions: options.conditions ?? {} }, findings.diagnostics);
  if (findings.diagnostics.length || !isRecord(given)) return {};
  const parts = partsOf(source, findings);
  const shared = sharedConditions([parts.conditions, given.conditions], findings);
  const context = new Context(findings, source, shared, !!options.strictTypes);
  const names = parts.rules.flatMap(([, rule]) => (isRecord(rule) && typeof rule.name === "string" ? rule.name : []));
  const settings = {
    ids: new Names(names),
    broken: convertShared(context),
    replaceFacts: options.replaceFactsInEventParams,
  };
  const rules = parts.rules
    .flatMap(([at, rule]) => convertRule(rule, at, context, settings) ?? [])
    .sort((a, b) => b.priority - a.priority);
  const events = (options.decision || context.needsProviders) && rules.length > 0 && eventsDecision(rules, context);
  const conditions = context.conditions.size > 0 && { conditions: Object.fromEntries(context.conditions) };
  return withinLimits({ ...conditions, ...(events && { decisions: { events } }), rules }, context);
}

/** Turns a json-rules-engine 7 rule, a list of them or `{ rules, conditions }` into action rules that emit its events. */
export function fromJsonRulesEngine(source: unknown, options?: JsonRulesEngineOptions): Imported {
  return importJson(plainSource(source), (json, findings) => convert(json, findings, options ?? {}));
}
