import type { Ruleset } from "../api.js";
import { compile } from "../compile.js";
import type { CompileOptions } from "../language/options.js";
import { type Diagnostic, RulesetError } from "../values/errors.js";
import { lazy } from "../values/maps.js";
import { parseJson, pointersIn } from "./json.js";
import { type LocatedDiagnostic, MEBIBYTE, readSource } from "./source.js";

export type { LocatedDiagnostic };

export interface LoadedSource {
  document: unknown;
  files: string[];
  locate(diagnostic: Diagnostic): LocatedDiagnostic;
}

export function loadSource(path: string): LoadedSource {
  const source = readSource(path, 64 * MEBIBYTE);
  const places = lazy(() => pointersIn(source));
  return { document: parseJson(source), files: [path], locate: (fault) => ({ ...fault, ...places()(fault.pointer) }) };
}

export function compileSource(source: LoadedSource, options?: CompileOptions): Ruleset {
  try {
    return compile(source.document, options);
  } catch (error) {
    throw error instanceof RulesetError ? new RulesetError(error.diagnostics.map(source.locate)) : error;
  }
}

export function loadRuleset(path: string, options?: CompileOptions): Ruleset {
  return compileSource(loadSource(path), options);
}
