// Which rule files a path, a directory or a glob stands for.
import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { InputError } from "../../language/values/errors.js";
import { suggest } from "../../language/values/suggest.js";
import type { Footprint } from "./footprint.js";

export const RULE_FILE = /\.(jsonc?|ya?ml)$/i;
const OTHER_FILE = /^(package(-lock)?\.json|pnpm-(lock|workspace)\.yaml|[jt]sconfig(\..*)?\.json)$|\.input\./i;

function kindOf(path: string): "file" | "directory" | undefined {
  try {
    return statSync(path).isDirectory() ? "directory" : "file";
  } catch {
    return undefined;
  }
}

/** Sorted by code unit, so that the order is the same on every system and in every locale. */
function ruleFilesIn(directory: string, pattern: string, footprint?: Footprint): string[] {
  const list = (): string[] =>
    globSync(pattern, { cwd: directory, ignore: ["**/node_modules/**"], expandDirectories: false })
      .filter((path) => RULE_FILE.test(path) && !OTHER_FILE.test(basename(path)))
      .sort()
      .map((path) => join(directory, path));
  return footprint ? footprint.noteListing(list) : list();
}

/** The same for every route to a file. */
export function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** A name that exists is no glob, whatever characters it has. A glob never matches the file that it is in. */
export function filesNamed(entry: string, target: string, includer: string, footprint?: Footprint): string[] {
  footprint?.notePath(target);
  const kind = kindOf(target);
  if (kind === "file") return [target];
  if (!kind && !isDynamicPattern(entry)) return [];
  const itself = identityOf(includer);
  return (kind ? ruleFilesIn(target, "**", footprint) : ruleFilesIn(dirname(includer), entry, footprint)).filter(
    (path) => identityOf(path) !== itself,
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
export function rootFiles(path: string, footprint?: Footprint): string[] {
  footprint?.notePath(path);
  const roots = kindOf(path) === "directory" ? ruleFilesIn(path, "**", footprint) : [path];
  if (!roots.length) throw new InputError(`The directory ${path} has no .json, .jsonc, .yaml or .yml rule files.`);
  return roots;
}
