import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";
import { root, scratchDirectory } from "../../support/command.js";
import ledger from "./ledger.json";

test("the built entry can be bundled for a host without Node's modules or redis", async () => {
  const entryPoints = [join(root, "dist/store.js")];
  const options = { bundle: true, platform: "browser", write: false, metafile: true, logLevel: "silent" };
  const { metafile } = await build({ entryPoints, ...options });
  const [{ inputs, imports }] = Object.values(metafile.outputs);
  expect([imports, Object.keys(inputs).filter((path) => path.includes("redis/"))]).toEqual([[], []]);
});

test("the file store works from CommonJS", async () => {
  const require = createRequire(import.meta.url);
  const { durable, fileStore } = require("ruleloom/store");
  const sessions = durable(require("ruleloom").compile(ledger), fileStore(scratchDirectory()));
  await sessions.transact("a", (session) => session.insert("writes", { name: "a" }), { now: 0 });
  expect(await sessions.due(1000)).toEqual(["a"]);
});

test("the clients have the types that the stores ask for", () => {
  const options = {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ESNext,
  };
  const program = ts.createProgram([join(root, "test/hosts/stores/clients.ts")], options);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(program.getRootFileNames()[0]));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
