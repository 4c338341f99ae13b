export type { Evaluation, Plan, Ruleset } from "./api.js";
export { compile, compileCondition, compileLogic, validate } from "./compile.js";
export { explain } from "./explain/decision.js";
export { explainFact } from "./explain/fact.js";
export { formatExplanation } from "./explain/format.js";
export type { Explanation, FactExplanation, FactStep, Trace, TriedRule } from "./explain/types.js";
export type {
  Action,
  CollectionOptions,
  Condition,
  Decision,
  DecisionRule,
  Machine,
  Rule,
  RulesetDocument,
  RulesetTest,
  State,
} from "./language/document.js";
export type { CallOptions, CompileOptions, Limits } from "./language/options.js";
export { type AsyncCallOptions, decideAsync } from "./providers.js";
export type {
  AnyDecisions,
  FactChange,
  FireOptions,
  FireResult,
  Resolution,
  RuleEvent,
  Session,
  SessionEvents,
  Snapshot,
} from "./session/types.js";
export type { Diagnostic } from "./values/errors.js";
export { EvaluationError, InputError, LimitError, RuleloomError, RulesetError } from "./values/errors.js";
export type { Json } from "./values/json.js";
