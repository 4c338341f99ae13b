// Imports point one way: a folder of src/ may import only from itself and from those before it in this list.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const layers = [
  "values",
  "language",
  "check",
  "plan",
  "direct",
  "rete",
  "session",
  ".",
  "inspect",
  "explain",
  "testing",
  "input",
  "codegen",
  "lint",
  "graph",
  "diff",
  "openfeature",
  "import",
  "store",
  "node",
  "entries",
  "cli",
];
const folderOf = (path) => relative("src", dirname(path)).split(sep)[0] || ".";
// The main entry gathers every layer up to the explanations.
const layerOf = (path) => layers.indexOf(path === join("src", "index.ts") ? "explain" : folderOf(path));

for (const name of readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"))) {
  const path = join("src", name);
  const faults = layerOf(path) < 0 ? ["is in no layer"] : [];
  for (const [, target] of readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+\.js)"/g)) {
    if (layerOf(join(dirname(path), target)) > layerOf(path)) faults.push(`imports ${target}, from a later layer`);
  }
  for (const fault of faults) console.error(`${path} ${fault}`);
  if (faults.length) process.exitCode = 1;
}
