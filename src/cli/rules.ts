import type { Ruleset } from "../engine/api.js";
import type { Program } from "../engine/evaluate/program.js";
import { internalsOf } from "../engine/internals.js";
import type { LoadedSource } from "../formats/files/load.js";
import type { RulesetDocument } from "../language/model/document.js";
import type { CompileOptions } from "../language/model/options.js";
import { partsOf } from "../language/model/reads.js";
import { InputError, RulesetError } from "../language/values/errors.js";
import { quote, suggest } from "../language/values/suggest.js";
import { decisionsReadBy } from "../tools/describe/walk.js";

interface Opened {
  source: LoadedSource;
  document: RulesetDocument;
  rules: Ruleset;
  program: Program;
}

/** Loads and compiles the RULES argument. The parsers are loaded only now, so that `--help` is quick. */
export async function openRules(
  path: string,
  options: CompileOptions | undefined,
  inputPath?: string,
): Promise<Opened> {
  const { compileSource, loadSource } = await import("../formats/files/load.js");
  try {
    const source = loadSource(path);
    const rules = compileSource(source, options);
    return { source, document: source.document as RulesetDocument, rules, program: internalsOf(rules).program };
  } catch (error) {
    if (!(error instanceof RulesetError)) throw error;
    const { withHint } = await import("./hints.js");
    throw withHint(error, path, inputPath);
  }
}

/** Refuses an unknown decision, and parameters that it would ignore, before any input is read or typed. */
export function expectDecision(program: Program, name: string, params: object = {}): void {
  const decision = program.modelOf(name);
  // A query hands its parameters on to the queries that it reads.
  const queries = new Set(decision.params ? [decision] : []);
  for (const query of queries) {
    for (const read of decisionsReadBy(partsOf(query), program)) if (read.params) queries.add(read);
  }
  const listed = new Set([...queries].flatMap((query) => query.params ?? []));
  const stray = Object.keys(params).find((key) => !listed.has(key));
  if (stray === undefined) return;
  const help = suggest(stray, listed) ?? 'It takes only those that its "params" lists.';
  throw new InputError(`The decision ${quote(name)} has no parameter ${quote(stray)}. ${help}`);
}
