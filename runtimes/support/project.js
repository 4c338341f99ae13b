import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const TIMEOUT = 60_000;
export const root = fileURLToPath(new URL("../..", import.meta.url));
const tools = join(root, "runtimes/node_modules/.bin");

/** The path of a command from this package, so that a missing one is never looked for elsewhere. */
export const tool = (name) => join(tools, name);

/** A scratch project, removed on exit, with a copy of the files that the package publishes. */
export function makeProject() {
  const project = mkdtempSync(join(tmpdir(), "ruleloom-runtimes-"));
  process.on("exit", () => rmSync(project, { recursive: true, force: true }));
  const installed = join(project, "node_modules/ruleloom");
  const { files, version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const included = files.filter((pattern) => !pattern.startsWith("!"));
  for (const file of ["package.json", ...included])
    cpSync(join(root, file), join(installed, file), { recursive: true });
  symlinkSync(join(root, "node_modules"), join(installed, "node_modules"));
  symlinkSync(tools, join(project, "node_modules/.bin"));
  writeFileSync(join(project, "package.json"), JSON.stringify({ type: "module", dependencies: { ruleloom: version } }));
  return project;
}

/** Runs a command in the project, with update checks and telemetry off, and gives its output. */
export function run(project, command, args) {
  const env = {
    ...process.env,
    NO_COLOR: "1",
    DO_NOT_TRACK: "1",
    BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
    DENO_NO_UPDATE_CHECK: "1",
    DENO_DIR: join(project, ".deno"),
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
  };
  const limits = { timeout: TIMEOUT, killSignal: "SIGKILL" };
  return execFileSync(command, args, { cwd: project, env, encoding: "utf8", stdio: "pipe", ...limits });
}

/** Bundles `NAME.js` into `NAME.bundle.js`, and gives that path. An import from `node:` makes it fail. */
export function bundle(project, entry) {
  const output = entry.replace(/\.js$/, ".bundle.js");
  run(project, tool("esbuild"), [entry, "--bundle", "--format=esm", `--outfile=${output}`]);
  return output;
}
