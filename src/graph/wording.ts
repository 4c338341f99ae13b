import { describe } from "../explain/describe.js";
import type { ActionModel, Branch, Expression, RuleModel } from "../language/model.js";

export function valueText(logic: Expression): string {
  return describe({ kind: "logic", logic, at: "" });
}

/** What a decision's rule gives. */
export function resultText({ result }: Branch): string {
  if (!result) return "its nested rules";
  if (result.kind !== "split") return valueText(result);
  const variants = result.values.map((value, index) => `${valueText(value)} × ${result.weights[index]}`);
  return `split by ${result.by.text}: ${variants.join(", ")}`;
}

function actionText(action: ActionModel, names: string[]): string {
  const target = "name" in action ? action.name : "slot" in action ? names[action.slot] : "";
  const value = valueText(action.value);
  return [action.kind, target, value === "null" ? "" : value].filter(Boolean).join(" ");
}

/** What a top-level rule does, one text for each derivation or action. */
export function effectTexts({ derives, actions = [], names }: RuleModel): string[] {
  return [
    ...derives.map(({ collection, value }) => `derive ${collection} ${valueText(value)}`),
    ...actions.map((action) => actionText(action, names)),
  ];
}
