export type { Evaluation, Plan, Ruleset } from "./api.js";
export { compile, compileCondition, compileLogic, validate } from "./compile.js";
export type { Condition, RulesetDocument } from "./language/document.js";
export type { CallOptions, CompileOptions } from "./language/options.js";
export type { FireResult, Resolution, RuleEvent, Session, SessionEvents, Snapshot } from "./session/types.js";
export type { Diagnostic } from "./values/errors.js";
export { EvaluationError, InputError, LimitError, RuleloomError, RulesetError } from "./values/errors.js";
