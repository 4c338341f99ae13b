export { fromDrawio } from "../import/drawio/index.js";
export type { Imported } from "../import/findings.js";
export { fromFlagd } from "../import/flagd/index.js";
export { fromJsonLogic, type JsonLogicOptions } from "../import/json-logic.js";
export { fromJsonRulesEngine, type JsonRulesEngineOptions } from "../import/json-rules-engine/index.js";
export { fromRulesetEngine } from "../import/ruleset-engine.js";
