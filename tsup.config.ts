import { defineConfig } from "tsup";

const entries = { index: "src/index.ts" };

// Entries share chunks, so that one copy of each error class serves them all.
export default defineConfig([
  {
    entry: { ...entries, cli: "src/cli/main.ts" },
    format: "esm",
    target: "es2022",
    dts: { entry: entries },
    splitting: true,
  },
  { entry: entries, format: "cjs", target: "es2022", dts: true, splitting: true },
]);
