// gzip finds repeats only within 32 kB, so an app is smaller where like modules lie together. This looks for a better
// order than that of module-order.json, by moving a few modules at a time. Usage: order-modules.mjs [SECONDS]
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { fold } from "./fold.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const LIST = new URL("module-order.json", import.meta.url);
const shortNames = JSON.parse(readFileSync(new URL("internal-names.json", import.meta.url), "utf8"));
const options = { absWorkingDir: root, bundle: true, format: "esm", target: "es2022", write: false };

const { outputFiles, metafile } = buildSync({
  ...options,
  stdin: { contents: 'export { compile } from "./src/engine/compile.ts";', resolveDir: root },
  metafile: true,
  minifySyntax: true,
  mangleProps: new RegExp(`^(${Object.keys(shortNames).join("|")})$`),
  mangleCache: shortNames,
});

/** Each module as it is in a minified app. A call marks where it starts, since a comment would not survive. */
async function minifiedModules() {
  const marked = outputFiles[0].text.replace(/^\/\/ (src\/.*)/gm, 'MODULE("$1");');
  const { text } = buildSync({ ...options, stdin: { contents: await fold(marked) }, minify: true }).outputFiles[0];
  const texts = new Map();
  for (const [, path, code] of text.matchAll(/MODULE\("(.*?)"\).(.*?)(?=MODULE\(|$)/gs))
    texts.set(path, (texts.get(path) ?? "") + code);
  return texts;
}

const texts = await minifiedModules();
const sizeOf = (order) => gzipSync(order.map((path) => texts.get(path)).join(""), { level: 9 }).length;

/** The order in which a bundler puts modules that are imported in this one. */
function asBundled(order) {
  const placed = new Set();
  const place = (path) => {
    if (placed.has(path)) return;
    for (const imported of metafile.inputs[path].imports) place(imported.path);
    placed.add(path);
  };
  for (const path of order) if (texts.has(path)) place(path);
  return [...placed].filter((path) => texts.has(path));
}

const below = (count) => Math.floor(Math.random() * count);
let order = asBundled([...JSON.parse(readFileSync(LIST, "utf8")), ...texts.keys()]);
const before = sizeOf(order);
let least = before;
for (const end = Date.now() + 1000 * (process.argv[2] ?? 60); Date.now() < end; ) {
  const moved = [...order];
  const run = moved.splice(below(moved.length), 1 + below(1 + below(6)));
  moved.splice(below(moved.length), 0, ...run);
  const tried = asBundled(moved);
  const size = sizeOf(tried);
  if (size <= least) [order, least] = [tried, size];
}
writeFileSync(LIST, `${JSON.stringify(order, null, 2)}\n`);
console.log(`About ${before - least} bytes fewer.`);
