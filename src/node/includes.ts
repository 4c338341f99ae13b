import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { InputError } from "../values/errors.js";
import { type Fields, isArray, isObject } from "../values/json.js";
import { quote, suggest } from "../values/suggest.js";
import type { Footprint } from "./footprint.js";
import { type Parsed, ParseError, parseJsonRules } from "./json.js";
import { type LocatedDiagnostic, MEBIBYTE, type Place, readSource, type Source, TooLargeError } from "./source.js";
import { parseYamlRules } from "./yaml.js";

const MAX_RULE_FILE_BYTES = 64 * MEBIBYTE;
const MAX_INCLUDE_DEPTH = 256;
const RULE_FILE = /\.(jsonc?|ya?ml)$/i;
const OTHER_FILE = /^(package(-lock)?\.json|pnpm-(lock|workspace)\.yaml|[jt]sconfig(\..*)?\.json)$|\.input\./i;

export interface RuleFile extends Parsed {
  path: string;
  value: Fields;
}

export function faultAt(place: Place, code: string, message: string, help?: string, pointer = ""): LocatedDiagnostic {
  return { severity: "error", code, message, pointer, ...(help && { help }), ...place };
}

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

/** Parses JSON with comments, or YAML. */
export function parseRules(source: Source): Parsed {
  // A pipe has no extension to go by.
  const isYaml = RULE_FILE.test(source.file) ? /\.ya?ml$/i.test(source.file) : !/^\s*[{[/]/.test(source.text);
  return isYaml ? parseYamlRules(source) : parseJsonRules(source);
}

/** The same for every route to a file. */
function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Follows includes, and reads each file once. */
class Walk {
  readonly files: RuleFile[] = [];
  readonly faults: LocatedDiagnostic[] = [];
  private readonly seen = new Set<string>();
  /** The files whose includes are being followed: their paths by their identities. */
  private readonly open = new Map<string, string>();

  constructor(private readonly footprint?: Footprint) {}

  visit(path: string): void {
    this.footprint?.notePath(path);
    const identity = identityOf(path);
    if (this.seen.has(identity)) return;
    this.seen.add(identity);
    const file = this.read(path);
    if (!file) return;
    this.open.set(identity, path);
    const { include = [] } = file.value;
    if (isArray(include)) for (const [index, entry] of include.entries()) this.follow(file, entry, `${index}`);
    else {
      const place = file.placeOf(["include"]);
      this.faults.push(faultAt(place, "schema", '"include" must be a list.', "Put it in square brackets.", "/include"));
    }
    this.open.delete(identity);
    this.files.push(file);
  }

  private read(path: string): RuleFile | undefined {
    try {
      const { value, placeOf } = parseRules(readSource(path, MAX_RULE_FILE_BYTES));
      if (isObject(value)) return { path, value, placeOf };
      this.faults.push(faultAt(placeOf([]), "schema", "A rule file must hold an object.", 'Start with "decisions".'));
    } catch (error) {
      if (error instanceof ParseError) this.faults.push(faultAt(error.place, error.kind, error.reason, error.help));
      else if (error instanceof TooLargeError)
        this.faults.push(
          faultAt({ file: path, line: 1, column: 1 }, "limit", error.message, 'Split it with "include".'),
        );
      else throw error;
    }
    return undefined;
  }

  private follow(file: RuleFile, entry: unknown, index: string): void {
    const refuse = (code: string, message: string, help?: string): void => {
      this.faults.push(faultAt(file.placeOf(["include", index]), code, message, help, `/include/${index}`));
    };
    if (typeof entry !== "string" || !entry) refuse("schema", "An include must be a path or a glob.");
    else if (this.open.size > MAX_INCLUDE_DEPTH) refuse("limit", `Includes go over ${MAX_INCLUDE_DEPTH} files deep.`);
    else {
      const target = isAbsolute(entry) ? entry : join(dirname(file.path), entry);
      const paths = filesNamed(entry, target, file.path, this.footprint);
      if (!paths.length) refuse("unknown-name", `No rule file matches ${quote(entry)}.`, helpFor(target));
      for (const path of paths) {
        const start = [...this.open.keys()].indexOf(identityOf(path));
        const circle = start < 0 ? "" : [...[...this.open.values()].slice(start), path].join(" → ");
        if (circle) refuse("cycle", `These files include each other: ${circle}.`, "Remove one of the includes.");
        else this.visitOr(path, (message) => refuse("bad-value", message));
      }
    }
  }

  private visitOr(path: string, refuse: (message: string) => void): void {
    try {
      this.visit(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refuse(error.message);
    }
  }
}

/** A name that exists is no glob, whatever characters it has. A glob never matches the file that it is in. */
function filesNamed(entry: string, target: string, includer: string, footprint?: Footprint): string[] {
  footprint?.notePath(target);
  const kind = kindOf(target);
  if (kind === "file") return [target];
  if (!kind && !isDynamicPattern(entry)) return [];
  const itself = identityOf(includer);
  return (kind ? ruleFilesIn(target, "**", footprint) : ruleFilesIn(dirname(includer), entry, footprint)).filter(
    (path) => identityOf(path) !== itself,
  );
}

function helpFor(missing: string): string {
  const general = "Paths are relative to this file, with / between folders.";
  try {
    const neighbours = readdirSync(dirname(missing)).filter((name) => RULE_FILE.test(name));
    return suggest(basename(missing), neighbours) ?? general;
  } catch {
    return general;
  }
}

/** The files of a ruleset, each after those that it includes, and the faults met on the way. */
export function readRuleFiles(path: string, footprint?: Footprint): { files: RuleFile[]; faults: LocatedDiagnostic[] } {
  footprint?.notePath(path);
  const roots = kindOf(path) === "directory" ? ruleFilesIn(path, "**", footprint) : [path];
  if (!roots.length) throw new InputError(`The directory ${path} has no .json, .jsonc, .yaml or .yml rule files.`);
  const walk = new Walk(footprint);
  for (const root of roots) walk.visit(root);
  return walk;
}
