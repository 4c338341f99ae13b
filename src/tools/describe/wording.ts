import type { ActionModel, Branch, RuleModel } from "../../language/model/model.js";
import { describe, valueText } from "./describe.js";
import type { Move } from "./machines.js";
import { counted } from "./text.js";

/** What a decision's rule gives. */
export function resultText({ result }: Branch): string {
  if (!result) return "its nested rules";
  if (result.kind !== "split") return valueText(result);
  const variants = result.values.map((value, index) => `${valueText(value)} × ${result.weights[index]}`);
  return `split by ${result.by.text}: ${variants.join(", ")}`;
}

const UNITS = Object.entries({ day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000, millisecond: 1 });

/** In the largest unit that divides it. */
export function durationText(milliseconds: number): string {
  const [unit, size] = UNITS.find(([, each]) => milliseconds % each === 0) ?? UNITS[UNITS.length - 1];
  return counted(milliseconds / size, unit);
}

/** What makes a machine take a transition. */
export function causeText({ when, wait }: Move): string {
  if (wait !== undefined) return `after ${durationText(wait)}`;
  return when.kind === "constant" && when.holds ? "any event" : describe(when);
}

export function batchText({ batch }: RuleModel): string {
  return batch ? `in batches of ${batch.min} ${batch.max === undefined ? "or more" : `to ${batch.max}`}` : "";
}

function actionText(action: ActionModel, names: string[]): string {
  if (action.kind === "delay" && action.value.kind === "list") {
    const [fact, timer] = action.value.items.map(valueText);
    return `insert ${action.name} ${fact} after ${durationText(action.wait)}${timer === "null" ? "" : `, timer ${timer}`}`;
  }
  const target = "name" in action ? action.name : "slot" in action ? names[action.slot] : "";
  const value = valueText(action.value);
  return [action.kind, target, value === "null" ? "" : value].filter(Boolean).join(" ");
}

export function actionTexts(actions: ActionModel[], names: string[]): string[] {
  return actions.map((action) => actionText(action, names));
}

/** What a top-level rule does, one text for each derivation or action. */
export function effectTexts({ derives, actions = [], names }: RuleModel): string[] {
  return [
    ...derives.map(({ collection, value }) => `derive ${collection} ${valueText(value)}`),
    ...actionTexts(actions, names),
  ];
}
