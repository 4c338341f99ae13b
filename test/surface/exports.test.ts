// All that is listed here is promised for good. Add to a list only on purpose, and never take from one.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { withInputSchema } from "../../src/entries/input.js";
import { jit } from "../../src/entries/jit.js";
import { durable, fileStore } from "../../src/entries/store.js";
import { compile } from "../../src/index.js";
import { root, ruleloom } from "../support/command.js";

const words = (text) => text.split(/\s+/).filter(Boolean).sort();

const ENTRIES = {
  ".": {
    values: `assess compile compileCondition compileLogic decideAsync explain explainFact formatExplanation validate
      EvaluationError InputError LimitError RuleloomError RulesetError`,
    types: `Action AnyDecisions Assessment AsyncCallOptions CallOptions CollectionOptions CompileOptions Condition Decision
      DecisionRule Diagnostic Evaluation Explanation FactChange FactExplanation FactStep FireOptions FireResult Inspection Invalid Json
      Limits Machine NearRow Plan Reason Resolution Rule RuleEvent Ruleset RulesetDocument RulesetTest Session SessionEvents SessionTest Snapshot
      State Trace TriedRule Working`,
  },
  "./import": {
    values:
      "fromDmn fromDrawio fromFlagd fromGrowthBook fromJsonLogic fromJsonRulesEngine fromRulesetEngine fromUnleash",
    types: "FlagdOptions GrowthBookOptions Imported JsonLogicOptions JsonRulesEngineOptions",
  },
  "./input": { values: "withInputSchema", types: "" },
  "./jit": { values: "jit", types: "" },
  "./node": { values: "loadDocument loadRuleset watchRuleset", types: "LocatedDiagnostic Watched WatchOptions" },
  "./openfeature": {
    values: "ofrepHandler readFlagd RuleloomProvider",
    types: "FlagdFlags FlagdOptions FlagSource OfrepOptions",
  },
  "./remote": { values: "remoteRuleset", types: "RemoteOptions RemoteRuleset" },
  "./store": {
    values: "durable fileStore postgresStore redisStore",
    types: `DeliverResult Durable DurableOptions IoRedisStoreClient OutboxEvent PostgresStoreOptions PostgresStorePool
      RedisStoreClient RedisStoreOptions SessionStore StoredSession StoreError
      TransactOptions TransactResult`,
  },
};

const COMMANDS = {
  "ask <rules>": "--decision --now --options --params",
  "build <rules>": "--decision --explain --format --options --out --page --validate-input",
  "check <path...>": "--format --json --options --strict",
  "dev <rules>": "--no-open --options --port",
  "diff <old> <new>": "--decimal --expect-same --inputs --json --now --options",
  "eval <rules> [input]": "--decimal --decision --format --now --options --params --partial --validate-input",
  "explain <rules> [input]": "--decision --json --now --options --params --plan",
  "graph <rules>": "--decision --format --options",
  "import [file]": "--buckets --from --name --out --strict-types",
  "init [dir]": "",
  "serve <rules>": "--buckets --cors --host --options --port --token-file",
  "test <path...>": "--coverage --json --mutate --options",
};

describe("the entries", () => {
  const sourceOf = (entry) => join(root, entry === "." ? "src/index.ts" : `src/entries/${entry}.ts`);
  const options = { module: ts.ModuleKind.Preserve, noLib: true, noResolve: true, types: [] };
  const program = ts.createProgram(Object.keys(ENTRIES).map(sourceOf), options);

  test("are these", () => {
    expect(Object.keys(manifest.exports)).toEqual([...Object.keys(ENTRIES), "./schema/ruleset.json", "./package.json"]);
  });

  test.each(Object.entries(ENTRIES))("%s exports what is promised", async (entry, { values, types }) => {
    const { import: esm, require: cjs } = manifest.exports[entry];
    expect(Object.keys(await import(pathToFileURL(join(root, esm.default)).href)).sort()).toEqual(words(values));
    expect(Object.keys(createRequire(import.meta.url)(join(root, cjs.default))).sort()).toEqual(words(values));

    const checker = program.getTypeChecker();
    const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(sourceOf(entry))));
    expect(declared.map(({ name }) => name).sort()).toEqual(words(`${values} ${types}`));
  });
});

test("rulesets, sessions and stores have the members that are promised", () => {
  const rules = compile({ input: {} });
  const membersOf = (object) =>
    [object, Object.getPrototypeOf(object)]
      .flatMap(Object.getOwnPropertyNames)
      .filter((name) => !(name in Object.prototype))
      .sort();
  for (const ruleset of [rules, jit(rules), withInputSchema(rules)]) {
    expect(membersOf(ruleset)).toEqual(words("decide evaluate plan resolve restore session"));
    expect(Object.isFrozen(ruleset)).toBe(true);
  }
  expect(membersOf(rules.session())).toEqual(
    words(`decide entries facts fire insert insertAll inspect nextDue on query reset resolve retract set snapshot update
      use watch`),
  );
  expect(membersOf(fileStore("unopened"))).toEqual(words("due load remove save"));
  expect(membersOf(durable(rules, fileStore("unopened")))).toEqual(words("deliver due remove transact"));
});

describe("the command", () => {
  const listed = (pattern, help) => [...help.matchAll(pattern)].map(([, name]) => name).sort();

  test("has these commands", () => {
    const names = Object.keys(COMMANDS).map((usage) => usage.split(" ")[0]);
    expect(listed(/^ {2}([a-z]+) /gm, ruleloom(["--help"]).stdout)).toEqual([...names, "help"].sort());
    expect(ruleloom(["--version"]).stdout).toBe(`${manifest.version}\n`);
  });

  test.each(Object.entries(COMMANDS))("%s has its flags", (usage, flags) => {
    const { stdout } = ruleloom([usage.split(" ")[0], "--help"]);
    expect(stdout.split("\n")[0].replace(" [options]", "")).toBe(`Usage: ruleloom ${usage}`);
    expect(listed(/^ {2}(?:-\w, )?(--[\w-]+)/gm, stdout)).toEqual(words(`${flags} --help`));
  });
});

describe("the main entry, minified for a browser", () => {
  async function minified() {
    const options = { bundle: true, minify: true, platform: "browser", globalName: "ruleloom", write: false };
    return (await build({ entryPoints: [join(root, "dist/index.js")], logLevel: "error", ...options })).outputFiles[0]
      .text;
  }

  test("names no module of Node, generator of code, timer or I/O", async () => {
    const banned = /["']node:|\b(eval|Function|fetch|set(Timeout|Interval|Immediate)|queueMicrotask)\(|\bprocess\./g;
    expect((await minified()).match(banned)).toBeNull();
  });

  test("runs on the bare language, and its errors keep their names and codes", async () => {
    const bare = { contextCodeGeneration: { strings: false, wasm: false } };
    const api = runInNewContext(`${await minified()}; ruleloom`, {}, bare);
    const rule = { id: "go", when: { logic: { check: [] } }, then: [{ emit: "gone" }] };
    const run = (check, limits) => api.compile({ rules: [rule] }, { functions: { check }, limits }).evaluate({});
    expect(run(() => true).events).toEqual([{ name: "gone", data: null, rule: "go" }]);

    for (const [name, code, fail] of [
      ["RulesetError", "ruleset", () => api.compile(1)],
      ["InputError", "input", () => api.compile({}).decide("none", {})],
      ["EvaluationError", "evaluation", () => run(() => JSON.parse("{"))],
      ["LimitError", "limit", () => run(() => true, { firings: 0 })],
    ]) {
      expect(fail).toThrow(expect.objectContaining({ name, code }));
      expect(fail).toThrow(api[name]);
      expect(fail).toThrow(api.RuleloomError);
    }
  });
});
