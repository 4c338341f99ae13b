import type { Ruleset } from "../api.js";
import { compile } from "../compile.js";
import type { CompileOptions } from "../language/options.js";
import { RulesetError } from "../values/errors.js";
import { ParseError, parseJson, pointersIn } from "./json.js";
import { type FileDiagnostic, MEBIBYTE, type Place, readSource, type Source, TooLargeError } from "./source.js";

const MAX_RULE_FILE_BYTES = 64 * MEBIBYTE;

function faultOfFile(code: string, message: string, place: Place): RulesetError {
  const diagnostic: FileDiagnostic = { severity: "error", code, message, pointer: "", ...place };
  return new RulesetError([diagnostic]);
}

async function readDocument(path: string): Promise<{ source: Source; document: unknown }> {
  try {
    const source = await readSource(path, MAX_RULE_FILE_BYTES);
    return { source, document: parseJson(source) };
  } catch (error) {
    if (error instanceof ParseError) throw faultOfFile("syntax", error.reason, error.place);
    if (error instanceof TooLargeError) throw faultOfFile("limit", error.message, { file: path, line: 1, column: 1 });
    throw error;
  }
}

/** Compiles a JSON file. The diagnostics of its RulesetError have a file, a line and a column. */
export async function loadRuleset(path: string, options?: CompileOptions): Promise<Ruleset> {
  const { source, document } = await readDocument(path);
  try {
    return compile(document, options);
  } catch (error) {
    if (!(error instanceof RulesetError)) throw error;
    const placeOf = pointersIn(source);
    throw new RulesetError(error.diagnostics.map((fault): FileDiagnostic => ({ ...fault, ...placeOf(fault.pointer) })));
  }
}
