/** What is wrong with a document, and where. */
export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  /** A JSON Pointer into the document. */
  pointer: string;
  help?: string;
  /** The place in a formula, counted in code units from the start of the string at `pointer`. */
  offset?: number;
  /** The file loader adds these three. Lines and columns count from 1. */
  file?: string;
  line?: number;
  column?: number;
}

/** `import` and `require` each load a copy of these classes. Under this key, each says which class it is a copy of. */
const KIND = /* @__PURE__ */ Symbol.for("ruleloom.error");

const kindOf = (type: object): unknown => (Object.hasOwn(type, KIND) ? (type as { [KIND]?: string })[KIND] : type);

/** The base of every error that ruleloom throws. Names are spelt out so that they survive minifying. */
export class RuleloomError extends Error {
  static get [KIND](): string {
    return "RuleloomError";
  }

  override name = "RuleloomError";
  readonly code: string = "ruleloom";

  static override [Symbol.hasInstance](value: unknown): boolean {
    for (let type = (value as object | undefined)?.constructor; type; type = Object.getPrototypeOf(type)) {
      // biome-ignore lint/complexity/noThisInStatic: it is the subclass that is asked for.
      if (kindOf(type) === kindOf(this)) return true;
    }
    return false;
  }
}

/** The document has faults. */
export class RulesetError extends RuleloomError {
  static override get [KIND](): string {
    return "RulesetError";
  }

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
  static override get [KIND](): string {
    return "InputError";
  }

  override name = "InputError";
  override readonly code = "input";
}

/** Code that a rule called has thrown. */
export class EvaluationError extends RuleloomError {
  static override get [KIND](): string {
    return "EvaluationError";
  }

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
  static override get [KIND](): string {
    return "LimitError";
  }

  override name = "LimitError";
  override readonly code = "limit";
}
