import { execFileSync } from "node:child_process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { assess, compile } from "../../dist/index.js";
import { scratchFile } from "./files.mjs";

export { assess, compile };

export async function compileWithJit(document) {
  const { jit } = await import("../../dist/jit.js");
  return jit(compile(document));
}

/** Runs `ruleloom build`, and gives the path of the module. */
export function buildModule(document) {
  const source = scratchFile("rules.json", JSON.stringify(document));
  const out = source.replace(/json$/, "mjs");
  execFileSync(process.execPath, [
    fileURLToPath(new URL("../../dist/cli.js", import.meta.url)),
    "build",
    source,
    "--out",
    out,
  ]);
  return out;
}

/** The contenders that time one document by default, with `jit`, and as a built module. */
export const onEachBackend = (document, time) => ({
  ruleloom: () => time(compile(document)),
  "ruleloom-jit": async () => time(await compileWithJit(document)),
  "ruleloom-built": async () => time(await import(pathToFileURL(buildModule(document)))),
});

/** The time of a run on other data, whose answer cannot be compared. */
export const tenfold = async (run) => ({ ns: (await run).ns, note: "ten times the size" });

// Shorthands for the JSON of rules.
export const at = (path) => `{{ ${path} }}`;
export const test = (fact, op, value) => ({ fact, op, value });
export const match = (collection, as, fields, where) => ({
  match: collection,
  ...(as && { as }),
  ...(fields && { with: fields }),
  ...(where && { where }),
});
export const none = (collection, fields) => ({ not: match(collection, undefined, fields) });
export const insert = (collection, fact) => ({ insert: collection, fact });
export const update = (name, set) => ({ update: name, set });

/** Action rules that fire in the order given, each on its newest match: the classics' recency. */
export const inOrder = (rules) =>
  rules.map((rule, index) => ({ ...rule, priority: rules.length - index, order: "newest" }));
