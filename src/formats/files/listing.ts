// Which rule files a path, a directory or a glob stands for.
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isDynamicPattern } from "tinyglobby";
import { InputError } from "../../language/values/errors.js";
import { suggest } from "../../language/values/suggest.js";
import type { Files } from "./files.js";

export const RULE_FILE = /\.(jsonc?|ya?ml)$/i;
const OTHER_FILE = /^(package(-lock)?\.json|pnpm-(lock|workspace)\.yaml|[jt]sconfig(\..*)?\.json)$|\.input\./i;

/** Sorted by code unit, so that the order is the same on every system and in every locale. */
function ruleFilesIn(directory: string, pattern: string, files: Files): string[] {
  return files.glob(pattern, { cwd: directory, ignore: ["**/node_modules/**"], expandDirectories: false }, (paths) =>
    paths
      .filter((path) => RULE_FILE.test(path) && !OTHER_FILE.test(basename(path)))
      .sort()
      .map((path) => join(directory, path)),
  );
}

/** A name that exists is no glob, whatever characters it has. A glob never matches the file that it is in. */
export function filesNamed(entry: string, target: string, includer: string, files: Files): string[] {
  files.note(target);
  const kind = files.kindOf(target);
  if (kind === "file") return [target];
  if (!kind && !isDynamicPattern(entry)) return [];
  const itself = files.identityOf(includer);
  return (kind ? ruleFilesIn(target, "**", files) : ruleFilesIn(dirname(includer), entry, files)).filter(
    (path) => files.identityOf(path) !== itself,
  );
}

export function helpForMissing(path: string): string {
  const general = "Paths are relative to this file, with / between folders.";
  try {
    const neighbours = readdirSync(dirname(path)).filter((name) => RULE_FILE.test(name));
    return suggest(basename(path), neighbours) ?? general;
  } catch {
    return general;
  }
}

/** The files that a ruleset starts from: the one at the path, or all those under it. */
export function rootFiles(path: string, files: Files): string[] {
  files.note(path);
  const roots = files.kindOf(path) === "directory" ? ruleFilesIn(path, "**", files) : [path];
  if (!roots.length) throw new InputError(`The directory ${path} has no .json, .jsonc, .yaml or .yml rule files.`);
  return roots;
}
