import type { AnyInput, Ruleset } from "../../engine/api.js";
import { compile } from "../../engine/compile.js";
import type { AnyDecisions } from "../../engine/session/types.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { CompileOptions } from "../../language/model/options.js";
import { type Diagnostic, RulesetError } from "../../language/values/errors.js";
import { advised } from "./advice.js";
import { Files } from "./files.js";
import { readRuleFiles } from "./includes.js";
import { Merged } from "./merge.js";
import { Sheets } from "./sheets/index.js";
import { expectPath, type LocatedDiagnostic } from "./source.js";

export type { LocatedDiagnostic };

/** A document as its files give it, not yet checked. */
export interface LoadedSource {
  document: unknown;
  /** Every file that was read, in the order of merging. */
  files: string[];
  /** Finds the file and the line that a pointer into `document` came from. */
  locate(diagnostic: Diagnostic): LocatedDiagnostic;
}

/** The message names files and lines, since that is all that an uncaught error shows. */
export function refusal(faults: LocatedDiagnostic[]): RulesetError {
  const summary = faults
    .slice(0, 10)
    .map((fault) => ({ ...fault, pointer: `${fault.file}:${fault.line}:${fault.column}` }));
  return Object.assign(new RulesetError([...summary, ...faults.slice(10)]), { diagnostics: faults });
}

/** Reads a rule file or a directory of them, with all that they include. */
export function loadSource(path: string | URL, from = new Files()): LoadedSource {
  const { files, faults } = readRuleFiles(expectPath(path), from);
  const merged = new Merged(files);
  const sheets = new Sheets(merged, from);
  const all = [...faults, ...merged.faults, ...sheets.faults];
  if (all.length) throw refusal(all);
  return {
    document: merged.document,
    files: [...new Set([...files, ...sheets.byPointer.values()].map((file) => file.path))],
    locate: (diagnostic) =>
      sheets.locate(diagnostic) ?? { ...diagnostic, ...merged.placeOf(diagnostic.pointer, diagnostic.offset) },
  };
}

/** Runs work on a document, and adds files and lines to the diagnostics that it throws. */
export function withPlaces<Result>(source: LoadedSource, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof RulesetError ? refusal(error.diagnostics.map(source.locate).map(advised)) : error;
  }
}

export function compileSource(source: LoadedSource, options?: CompileOptions): Ruleset {
  return withPlaces(source, () => compile(source.document, options));
}

/** Reads a rule file or a directory as one document, with includes merged. It is checked when it is compiled. */
export function loadDocument(path: string | URL): RulesetDocument {
  return loadSource(path).document as RulesetDocument;
}

/** Compiles a rule file or a directory. The diagnostics of its RulesetError have a file, a line and a column. */
export function loadRuleset<Input = AnyInput, Decisions = AnyDecisions>(
  path: string | URL,
  options?: CompileOptions,
): Ruleset<Input, Decisions> {
  return compileSource(loadSource(path), options) as Ruleset<Input, Decisions>;
}
