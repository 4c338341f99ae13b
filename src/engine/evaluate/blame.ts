import { isCallFailure } from "../../language/model/settings.js";
import { EvaluationError, RuleloomError } from "../../language/values/errors.js";

export function reasonOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : typeof cause === "string" ? cause : "see the cause";
}

/** Turns whatever was thrown under a rule into one of our errors. */
export function blame(error: unknown, rule: string, decision?: string): RuleloomError {
  if (error instanceof RuleloomError) return error;
  const called = isCallFailure(error);
  const cause = called ? error.cause : error;
  const place =
    (decision === undefined ? "" : ` of ${JSON.stringify(decision)}`) + (called ? ` in ${error.message}` : "");
  return new EvaluationError(`Rule ${JSON.stringify(rule)}${place} failed: ${reasonOf(cause)}`, rule, cause);
}
