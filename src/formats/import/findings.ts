import { detach } from "../../language/compile/detach.js";
import type { RulesetDocument } from "../../language/model/document.js";
import { type Diagnostic, RulesetError } from "../../language/values/errors.js";
import type { Json } from "../../language/values/json.js";

/** A native document, and what could not be carried over exactly. The pointers lead into the source. */
export interface Imported {
  document: RulesetDocument;
  diagnostics: Diagnostic[];
}

/** What an importer has to say about its source. */
export class Findings {
  readonly diagnostics: Diagnostic[] = [];

  /** Something was not carried over. The document must then never match where the source would not. */
  error(
    code: "unsupported" | "syntax" | "schema" | "cycle" | "limit",
    pointer: string,
    message: string,
    help?: string,
  ): void {
    this.diagnostics.push({ severity: "error", code, message, pointer, ...(help && { help }) });
  }

  /** Something was carried over with a difference, or leaves the user code to write. */
  warn(code: "differs" | "needs-code", pointer: string, message: string, help?: string): void {
    this.diagnostics.push({ severity: "warning", code, message, pointer, ...(help && { help }) });
  }
}

/** Converts a copy of the source. One that is cyclic, too deep or not JSON gives an empty document and errors. */
export function importJson(source: unknown, convert: (json: Json, findings: Findings) => RulesetDocument): Imported {
  const findings = new Findings();
  const json = detach(source, findings.diagnostics);
  return { document: findings.diagnostics.length ? {} : convert(json, findings), diagnostics: findings.diagnostics };
}

/** The diagnostics of a RulesetError. Any other error is thrown again. */
export function faultsOf(error: unknown): Diagnostic[] {
  if (error instanceof RulesetError) return error.diagnostics;
  throw error;
}
