// Bundles the pages of src/pages, with their libraries, into strings that the command writes into HTML.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { minify } from "terser";

const root = fileURLToPath(new URL("..", import.meta.url));

function bundled(entry, options) {
  const entryPoints = [join(root, "src/pages", entry)];
  const { text } = buildSync({ entryPoints, bundle: true, minify: true, target: "es2022", write: false, ...options })
    .outputFiles[0];
  assert.doesNotMatch(text, /<\/(script|style)|<!--/i, `${entry} would end its element early.`);
  return text;
}

/** The notices of the libraries go with each copy. They share the MIT licence, so its text is given once. */
function notice(libraries) {
  const texts = libraries.map((name) => readFileSync(join(root, "node_modules", name, "LICENSE"), "utf8"));
  const holders = texts.map((text, index) => `${libraries[index]}: ${/Copyright.*/.exec(text)[0]}`);
  return `/*! ${holders.join("\n")}\n${texts[0].slice(texts[0].indexOf("Permission"))}*/\n`;
}

/** Terser's choice of names compresses better than esbuild's, which only the screener is held to. */
async function screener(entry) {
  const { code } = await minify(bundled(entry, { globalName: "screener" }), { compress: false });
  return notice(["preact"]) + code;
}

function write(path, values) {
  const lines = Object.entries(values).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  writeFileSync(join(root, path), lines.join(""));
}

write("src/tools/build/screener.generated.js", {
  style: bundled("screener/style.css"),
  scripts: { interpreter: await screener("screener/interpreter.ts"), engine: await screener("screener/engine.ts") },
});
write("src/hosts/workbench/page.generated.js", {
  style: bundled("workbench/style.css"),
  script: notice(["preact", "uplot"]) + bundled("workbench/main.tsx"),
});
