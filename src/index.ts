export type { Evaluation, Plan, Ruleset } from "./engine/api.js";
export { compile, compileCondition, compileLogic, validate } from "./engine/compile.js";
export { type AsyncCallOptions, decideAsync } from "./engine/providers.js";
export type {
  AnyDecisions,
  FactChange,
  FireOptions,
  FireResult,
  Inspection,
  Resolution,
  RuleEvent,
  Session,
  SessionEvents,
  Snapshot,
} from "./engine/session/types.js";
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
  SessionTest,
  State,
} from "./language/model/document.js";
export type { CallOptions, CompileOptions, Limits } from "./language/model/options.js";
export type { Diagnostic } from "./language/values/errors.js";
export { EvaluationError, InputError, LimitError, RuleloomError, RulesetError } from "./language/values/errors.js";
export type { Json } from "./language/values/json.js";
export type { Invalid } from "./tools/explain/answers.js";
export { type Assessment, assess } from "./tools/explain/assess.js";
export { explain } from "./tools/explain/decision.js";
export { explainFact } from "./tools/explain/fact.js";
export { formatExplanation } from "./tools/explain/format.js";
export type {
  Explanation,
  FactExplanation,
  FactStep,
  NearRow,
  Reason,
  Trace,
  TriedRule,
  Working,
} from "./tools/explain/types.js";
