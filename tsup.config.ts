import { readFileSync, rmSync } from "node:fs";
import { defineConfig, type Options } from "tsup";
import { fold } from "./scripts/fold.mjs";
import { inModuleOrder } from "./scripts/module-order.js";

const entries = {
  index: "src/index.ts",
  import: "src/entries/import.ts",
  input: "src/entries/input.ts",
  jit: "src/entries/jit.ts",
  node: "src/entries/node.ts",
  openfeature: "src/entries/openfeature.ts",
  remote: "src/entries/remote.ts",
  store: "src/entries/store.ts",
};

const shortNames: Record<string, string> = JSON.parse(readFileSync("scripts/internal-names.json", "utf8"));

const shared: Options = {
  target: "es2022",
  splitting: true,
  minifySyntax: true,
  // An app's minifier cannot shorten the names of properties. Both formats give them the same short names, since a
  // ruleset from one may be passed to the other.
  esbuildOptions(options) {
    options.mangleProps = new RegExp(`^(${Object.keys(shortNames).join("|")})$`);
    options.mangleCache = shortNames;
  },
};

const folded: Options = {
  plugins: [{ name: "fold", renderChunk: async (code) => ({ code: await fold(code) }) }],
  esbuildPlugins: [inModuleOrder(Object.values(entries))],
};

// Entries share chunks. The command line is built apart, since its many lazy imports would cut those into dozens of
// files, and each file that an app loads slows its start.
const code: Options[] = [
  { entry: entries, format: "esm", ...shared, ...folded },
  { entry: entries, format: "cjs", ...shared },
  { entry: { cli: "src/cli/main.ts" }, format: "esm", ...shared },
];

// Declarations take most of the time, so one pass writes both formats, and `--no-dts` leaves them out.
const declarations: Options = { entry: entries, format: ["esm", "cjs"], dts: { only: true } };

export default defineConfig(({ dts }) => {
  if (dts === false) return code;
  // The builds run side by side, so tsup's own `clean` could remove what another has written.
  rmSync("dist", { recursive: true, force: true });
  return [...code, declarations];
});
