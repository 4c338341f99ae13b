import { rmSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

const entries = {
  index: "src/index.ts",
  import: "src/entries/import.ts",
  input: "src/entries/input.ts",
  jit: "src/entries/jit.ts",
  node: "src/entries/node.ts",
  openfeature: "src/entries/openfeature.ts",
  store: "src/entries/store.ts",
};

// Entries share chunks, so that one copy of each error class serves them all.
const code: Options[] = [
  { entry: { ...entries, cli: "src/cli/main.ts" }, format: "esm", target: "es2022", splitting: true },
  { entry: entries, format: "cjs", target: "es2022", splitting: true },
];

// Declarations take most of the time, so one pass writes both formats, and `--no-dts` leaves them out.
const declarations: Options = { entry: entries, format: ["esm", "cjs"], dts: { only: true } };

export default defineConfig(({ dts }) => {
  if (dts === false) return code;
  // The builds run side by side, so tsup's own `clean` could remove what another has written.
  rmSync("dist", { recursive: true, force: true });
  return [...code, declarations];
});
