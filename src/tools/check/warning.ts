import type { Diagnostic } from "../../language/values/errors.js";
import { canonical } from "../../language/values/key.js";
import { shorten } from "../../language/values/suggest.js";
import { shorten as cut, printable } from "../describe/text.js";

/** A suggestion searches every name, so only the first warnings get one. */
export const MAX_SUGGESTIONS = 100;

export function warning(code: string, pointer: string, message: string, help: string): Diagnostic {
  return { severity: "warning", code, message, pointer, help };
}

/** A value for a message, cut short if it is long. */
export function shown(value: unknown): string {
  return shorten(canonical(value));
}

const MAX_CASE_LENGTH = 1000;

/** An input for a message, with any parameters and clock. */
export function caseText({ input, params, now }: { input: object; params?: object; now?: number | string }): string {
  const text = JSON.stringify(input) + (params ? ` with params ${JSON.stringify(params)}` : "");
  return printable(cut(text, MAX_CASE_LENGTH)) + (now === undefined ? "" : ` at ${new Date(now).toJSON()}`);
}
