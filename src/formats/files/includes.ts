import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../language/values/errors.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { quote } from "../../language/values/suggest.js";
import type { Files } from "./files.js";
import { type Parsed, parseJsonRules } from "./json.js";
import { filesNamed, helpForMissing, RULE_FILE, rootFiles } from "./listing.js";
import { ParseError } from "./parse-error.js";
import { faultAt, type LocatedDiagnostic, placesIn, type Source, sourceOf, TooLargeError } from "./source.js";
import { parseYamlRules } from "./yaml.js";

const MAX_INCLUDE_DEPTH = 256;
export interface RuleFile extends Parsed {
  path: string;
  value: Fields;
}

/** A pipe has no extension to go by. */
export function isYaml({ file, text }: Source): boolean {
  return RULE_FILE.test(file) ? /\.ya?ml$/i.test(file) : !/^\s*[{[/]/.test(text);
}

/** Parses JSON with comments, or YAML. */
export function parseRules(source: Source): Parsed {
  if (!source.text.trim())
    throw new ParseError("This file is empty.", placesIn(source)(0), "The least that a rule file can hold is {}.");
  return isYaml(source) ? parseYamlRules(source) : parseJsonRules(source);
}

/** Follows includes, and reads each file once. */
class Walk {
  readonly files: RuleFile[] = [];
  readonly faults: LocatedDiagnostic[] = [];
  private readonly seen = new Set<string>();
  /** The files whose includes are being followed: their paths by their identities. */
  private readonly open = new Map<string, string>();

  constructor(private readonly store: Files) {}

  visit(path: string): void {
    this.store.note(path);
    const identity = this.store.identityOf(path);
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
      const { value, placeOf } = parseRules(sourceOf(path, this.store.bytesOf(path)));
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
      const paths = filesNamed(entry, target, file.path, this.store);
      if (!paths.length) refuse("unknown-name", `No rule file matches ${quote(entry)}.`, helpForMissing(target));
      for (const path of paths) {
        const start = [...this.open.keys()].indexOf(this.store.identityOf(path));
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

/** The files of a ruleset, each after those that it includes, and the faults met on the way. */
export function readRuleFiles(path: string, store: Files): { files: RuleFile[]; faults: LocatedDiagnostic[] } {
  const walk = new Walk(store);
  for (const root of rootFiles(path, store)) walk.visit(root);
  return walk;
}

/** JSON or YAML that is a string in another file. */
export function parseEmbedded(text: string): unknown {
  return parseRules({ file: "text", text }).value;
}
