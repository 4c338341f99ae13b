import type { Diagnostic } from "../../language/values/errors.js";
import { canonical } from "../../language/values/key.js";
import { shorten } from "../../language/values/suggest.js";

/** A suggestion searches every name, so only the first warnings get one. */
export const MAX_SUGGESTIONS = 100;

export function warning(code: string, pointer: string, message: string, help: string): Diagnostic {
  return { severity: "warning", code, message, pointer, help };
}

/** A value for a message, cut short if it is long. */
export function shown(value: unknown): string {
  return shorten(canonical(value));
}
