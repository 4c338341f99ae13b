import { checkBareLogic, checkDocument } from "../language/compile/index.js";
import type { Condition } from "../language/model/document.js";
import type { CallOptions, CompileOptions } from "../language/model/options.js";
import { type Settings, settingsOf } from "../language/model/settings.js";
import { type Diagnostic, RulesetError } from "../language/values/errors.js";
import { copy } from "../language/values/json.js";
import type { AnyInput, Ruleset } from "./api.js";
import { reading } from "./evaluate/arguments.js";
import { blame } from "./evaluate/blame.js";
import { frameOf } from "./evaluate/frame.js";
import { closures } from "./evaluate/index.js";
import { type Backend, type Matcher, Program } from "./evaluate/program.js";
import { createRuleset } from "./ruleset.js";
import type { AnyDecisions } from "./session/types.js";

export const readSettings = (options?: CompileOptions): Settings => reading("The options", () => settingsOf(options));

/** Compiles a document into an immutable ruleset. Throws a RulesetError with all its faults. */
export function compile<Input = AnyInput, Decisions = AnyDecisions>(
  document: unknown,
  options?: CompileOptions,
): Ruleset<Input, Decisions> {
  const settings = readSettings(options);
  return createRuleset(checkDocument(document, settings), settings, closures) as Ruleset<Input, Decisions>;
}

/** The faults of a document. Never throws. */
export function validate(document: unknown, options?: CompileOptions): Diagnostic[] {
  try {
    checkDocument(document, readSettings(options));
    return [];
  } catch (error) {
    if (error instanceof RulesetError) return error.diagnostics;
    return [{ severity: "error", code: "bad-value", message: (error as Error).message, pointer: "" }];
  }
}

/** Compiles one condition into a test of an input. The pointers of its faults start at the condition. */
export function compileCondition<Input = AnyInput>(
  condition: Condition,
  options?: CompileOptions,
): (input: Input, call?: CallOptions) => boolean {
  const settings = readSettings(options);
  try {
    const model = checkDocument({ decisions: { condition: { when: condition ?? null } } }, settings, true);
    const { decide } = createRuleset(model, settings, closures);
    return (input, call) => decide("condition", input as AnyInput, call) as boolean;
  } catch (error) {
    if (!(error instanceof RulesetError)) throw error;
    const prefix = "/decisions/condition/when".length;
    throw new RulesetError(error.diagnostics.map((fault) => ({ ...fault, pointer: fault.pointer.slice(prefix) })));
  }
}

/** Results of bare JsonLogic are not copied on the way out, so its literals must be. */
const withFreshLiterals: Backend = {
  term: (term, program) => closures.term(term, program),
  test: (test, program) => closures.test(test, program),
  decision: (decision, program) => closures.decision(decision, program),
  expression: (expression, program) =>
    expression.kind === "literal" && typeof expression.literal === "object"
      ? () => copy(expression.literal)
      : closures.expression(expression, program),
};

const NO_PATTERNS: Matcher = { route: () => undefined, hasMatch: () => () => false, derived: () => [] };

/** Compiles JsonLogic into a function that gives what `jsonLogic.apply(logic, data)` would. */
export function compileLogic(logic: unknown, options?: CompileOptions): (data?: unknown) => unknown {
  const settings = { ...readSettings(options), bare: true };
  const checked = checkBareLogic(logic, settings);
  const program = new Program(checked.model, settings, withFreshLiterals, () => NO_PATTERNS);
  const evaluate = program.expression(checked.logic);
  return (data) => {
    const frame = frameOf({});
    frame.item = data;
    try {
      return evaluate(frame);
    } catch (error) {
      throw blame(error, "logic");
    }
  };
}
