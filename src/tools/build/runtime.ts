// All that generated code can call. `jit` passes these in, and a built module gets a copy of those that it uses.

export { expectObject, startCall } from "../../engine/evaluate/arguments.js";
export { blame } from "../../engine/evaluate/blame.js";
export { noteMatch } from "../../engine/evaluate/decisions.js";
export { clockOf, timedContext } from "../../engine/evaluate/frame.js";
export { closures } from "../../engine/evaluate/index.js";
export { indexed } from "../../engine/evaluate/lookup.js";
export { arranger, sumOf } from "../../engine/evaluate/results.js";
export { admitter } from "../../engine/input-schema/admit.js";
export { createRuleset, internalsOf } from "../../engine/ruleset.js";
export { contextOf, spend } from "../../language/model/functions/context.js";
export { asWritten } from "../../language/model/functions/lookups.js";
export { prepared } from "../../language/model/functions/signature.js";
export { functions } from "../../language/model/functions/table.js";
export { append, callCustom, inexact, made, stepInto, truthOf, visit } from "../../language/model/functions/values.js";
export { follow, followItem, iterate, lookUp, operations, truthy } from "../../language/model/logic.js";
export { table } from "../../language/model/model.js";
export { operandOf } from "../../language/model/operands.js";
export { lowerCase, operators } from "../../language/model/operators.js";
export { inRollout, isRolloutKey, variantOf } from "../../language/model/rollouts.js";
export { settingsOf } from "../../language/model/settings.js";
export { copy, plain } from "../../language/values/json.js";
export { textOf } from "../../language/values/key.js";
export { equal } from "../../language/values/order.js";
export { step } from "../../language/values/path.js";
export { zoneOf } from "../../language/values/zone.js";
export * from "./helpers.js";
