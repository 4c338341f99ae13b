export type { Evaluation, Plan, Resolution, RuleEvent, Ruleset } from "./api.js";
export { compile, compileCondition, compileLogic, validate } from "./compile.js";
export type { Condition, RulesetDocument } from "./language/document.js";
export type { CallOptions, CompileOptions } from "./language/options.js";
export type { Diagnostic } from "./values/errors.js";
export { EvaluationError, InputError, LimitError, RuleloomError, RulesetError } from "./values/errors.js";
