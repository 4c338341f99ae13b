// Imports point one way, and never in a circle. docs/architecture.md says what each folder is for.

/** A folder imports only from itself and from those before it. */
const FOLDERS = [
  "language/values/",
  "language/model/",
  "language/formula/",
  "language/table/",
  "language/compile/",
  "engine/plan/",
  "engine/evaluate/",
  "engine/scan/",
  "engine/rete/",
  "engine/session/",
  "engine/[^/]+$",
  "engine/input-schema/",
  "tools/describe/",
  "tools/analysis/",
  "tools/explain/",
  "tools/ask/",
  "tools/test/",
  "tools/build/",
  "tools/check/",
  "tools/graph/",
  "tools/diff/",
  "tools/mutate/",
  "formats/files/",
  "formats/flagd/",
  "formats/import/",
  "hosts/shared/",
  "hosts/remote/",
  "hosts/openfeature/",
  "hosts/stores/",
  "hosts/server/",
  "(entries/|index\\.ts$)",
  "cli/",
].map((folder) => `^src/${folder}`);

export default {
  forbidden: [
    { name: "circle", severity: "error", from: {}, to: { circular: true } },
    { name: "unlisted-folder", severity: "error", from: { pathNot: FOLDERS }, to: {} },
    ...FOLDERS.slice(0, -1).map((path, index) => ({
      name: "import-from-later-folder",
      severity: "error",
      from: { path },
      to: { path: FOLDERS.slice(index + 1) },
    })),
  ],
  options: { includeOnly: "^src/", exclude: "\\.generated\\.js$", tsPreCompilationDeps: true },
};
