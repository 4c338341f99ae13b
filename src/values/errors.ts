/** What is wrong with a document, and where. */
export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  /** A JSON Pointer into the document. */
  pointer: string;
  help?: string;
}

/** The base of every error that ruleloom throws. Names are spelt out so that they survive minifying. */
export class RuleloomError extends Error {
  override name = "RuleloomError";
  readonly code: string = "ruleloom";
}

/** The document has faults. */
export class RulesetError extends RuleloomError {
  override name = "RulesetError";
  override readonly code = "ruleset";
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const count = diagnostics.length;
    const lines = diagnostics
      .slice(0, 10)
      .map(({ pointer, message, help }) => `\n  ${pointer || "/"}: ${message}${help ? ` ${help}` : ""}`);
    super(`The ruleset has ${count} fault${count > 10 ? "s. The first 10" : count === 1 ? "" : "s"}:${lines.join("")}`);
    this.diagnostics = diagnostics;
  }
}

/** The input, or another argument of a call, cannot be used. */
export class InputError extends RuleloomError {
  override name = "InputError";
  override readonly code = "input";
}

/** Code that a rule called has thrown. */
export class EvaluationError extends RuleloomError {
  override name = "EvaluationError";
  override readonly code = "evaluation";
  readonly rule: string;

  constructor(message: string, rule: string, cause?: unknown) {
    super(message, { cause });
    this.rule = rule;
  }
}

/** A run went past one of its limits. */
export class LimitError extends RuleloomError {
  override name = "LimitError";
  override readonly code = "limit";
}
