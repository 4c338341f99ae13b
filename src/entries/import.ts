export { fromDmn } from "../formats/import/dmn/index.js";
export { fromDrawio } from "../formats/import/drawio/index.js";
export type { Imported } from "../formats/import/findings.js";
export { fromFlagd } from "../formats/import/flagd/index.js";
export { fromJsonLogic, type JsonLogicOptions } from "../formats/import/json-logic.js";
export { fromJsonRulesEngine, type JsonRulesEngineOptions } from "../formats/import/json-rules-engine/index.js";
export { fromRulesetEngine } from "../formats/import/ruleset-engine.js";
