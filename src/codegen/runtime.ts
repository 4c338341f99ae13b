// All that generated code can call. `jit` passes these in, and a built module gets a copy of those that it uses.

export { expectObject, startCall } from "../direct/arguments.js";
export { blame } from "../direct/blame.js";
export { noteMatch } from "../direct/decisions.js";
export { clockOf } from "../direct/frame.js";
export { closures } from "../direct/index.js";
export { indexed } from "../direct/lookup.js";
export { arranger, sumOf } from "../direct/results.js";
export { admitter } from "../input/admit.js";
export { follow, followItem, iterate, lookUp, operations, truthy } from "../language/logic.js";
export { table } from "../language/model.js";
export { operandOf } from "../language/operands.js";
export { lowerCase, operators } from "../language/operators.js";
export { inRollout, isRolloutKey, variantOf } from "../language/rollouts.js";
export { settingsOf } from "../language/settings.js";
export { createRuleset, insidesOf } from "../ruleset.js";
export { copy, plain } from "../values/json.js";
export { textOf } from "../values/key.js";
export { equal } from "../values/order.js";
export { step } from "../values/path.js";
export * from "./helpers.js";
