import { statSync } from "node:fs";
import { parseRules } from "../formats/files/includes.js";
import { MEBIBYTE, readSource } from "../formats/files/source.js";
import { formatsOf } from "../formats/import/formats.js";
import { RulesetError } from "../language/values/errors.js";
import { isObject } from "../language/values/json.js";

const MAX_GLANCED_BYTES = 16 * MEBIBYTE;

/** What a file holds, if that is easy to tell. A pipe is left alone, since reading it could wait for ever. */
function glanceAt(path: string): unknown {
  try {
    return statSync(path).isFile() ? parseRules(readSource(path, MAX_GLANCED_BYTES)).value : undefined;
  } catch {
    return undefined;
  }
}

function hasAny(value: unknown, ...keys: string[]): boolean {
  return isObject(value) && keys.some((key) => Object.hasOwn(value, key));
}

function hintFor(path: string, inputPath: string | undefined): string | undefined {
  const content = glanceAt(path);
  if (hasAny(content, "decisions")) return undefined;
  const isRuleset = (value: unknown): boolean => hasAny(value, "decisions", "rules", "machines", "include");
  if (inputPath !== undefined && !isRuleset(content) && isRuleset(glanceAt(inputPath)))
    return `The rules come first, and then the input. Did you mean ${inputPath} ${path}?`;
  const [format] = formatsOf(content);
  return format && `This looks like a ${format} file. Convert it with: ruleloom import ${path}`;
}

/** Where the RULES argument is some other kind of file, says so in place of all that is wrong with it as rules. */
export function withHint(error: RulesetError, path: string, inputPath?: string): RulesetError {
  const help = hintFor(path, inputPath);
  return help ? new RulesetError([{ ...error.diagnostics[0], help }]) : error;
}
