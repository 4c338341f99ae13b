import type {
  Branch,
  CollectionModel,
  DecisionModel,
  MachineModel,
  RuleModel,
  StateModel,
} from "../../language/model/model.js";
import { canonical } from "../../language/values/key.js";
import { describe, valueText } from "../describe/describe.js";
import { movesFrom } from "../describe/machines.js";
import { meaningOf } from "../describe/parts.js";
import { pathOf } from "../describe/text.js";
import { actionTexts, batchText, causeText, durationText, effectTexts, resultText } from "../describe/wording.js";

const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(", ");

export function branchText(branch: Branch): string {
  return joined(!branch.enabled && "disabled", `when ${describe(branch.when)} → ${resultText(branch)}`);
}

export function ruleText(rule: RuleModel): string {
  return joined(
    !rule.enabled && "disabled",
    rule.priority !== 0 && `priority ${rule.priority}`,
    rule.newest && "newest first",
    rule.noLoop && "noLoop",
    batchText(rule),
    `when ${describe(rule.when)} → ${effectTexts(rule).join("; ")}`,
  );
}

const pathText = (steps: string[]): string => pathOf(steps) || ".";

export function collectionText({ open, key, ttl, time, epoch, consume }: CollectionModel): string {
  return joined(
    open && "open",
    key && `key ${pathText(key)}`,
    ttl !== undefined && `ttl ${durationText(ttl)}`,
    time && `time ${pathText(time)}`,
    epoch && `epoch ${epoch}`,
    consume && "consume",
  );
}

export function machineText({ events, key, initial }: MachineModel): string {
  return joined(`events ${events}`, key && `key ${pathText(key)}`, `initial ${initial}`);
}

export function stateText(state: StateModel): string {
  const { initial, entry } = state;
  const parts = [
    ...(initial === undefined ? [] : [`initial ${initial}`]),
    ...actionTexts(entry, []).map((text) => `entry ${text}`),
    ...movesFrom(state).map((move) =>
      joined(`${causeText(move)} → ${move.to ?? "stay"}`, ...actionTexts(move.actions, move.names)),
    ),
  ];
  return parts.join("; ") || "no transitions";
}

export function settingsText({
  enabled,
  mode,
  fallback,
  params,
  distinct,
  orderBy,
  offset,
  limit,
}: DecisionModel): string {
  const order = orderBy?.map(({ steps, descending }) => (descending ? "-" : "") + pathText(steps));
  return joined(
    !enabled && "disabled",
    `mode ${mode}`,
    `default ${valueText(fallback)}`,
    params && `params ${params.join(" ")}`,
    distinct && "distinct",
    order && `orderBy ${order.join(" ")}`,
    offset && `offset ${valueText(offset)}`,
    limit && `limit ${valueText(limit)}`,
  );
}

/** The first field in which two parts differ, as it is in each. */
function firstDifference(before: unknown, after: unknown, name = "value"): string[] {
  const [was, is] = [before, after].map((part) => Object(part));
  const alike = was === before && is === after && was.kind === is.kind && was.kind !== "literal";
  const key =
    alike &&
    Object.keys({ ...was, ...is }).find(
      (field) => meaningOf({ [field]: was[field] }) !== meaningOf({ [field]: is[field] }),
    );
  if (key) return firstDifference(was[key], is[key], Array.isArray(was) ? name : key);
  return [before, after].map(
    (part) => `${name}: ${Object(part).kind === "literal" ? canonical(Object(part).literal) : meaningOf(part)}`,
  );
}

/** Texts leave out salts and the ends of long lists. Where that hides a change, the field is given instead. */
export function contrast<Part>(
  before: Part,
  after: Part,
  text: (part: Part) => string,
): { before: string; after: string } {
  const texts = [text(before), text(after)];
  const [was, is] = texts[0] === texts[1] ? firstDifference(before, after) : texts;
  return { before: was, after: is };
}
