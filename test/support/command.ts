import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const binary = join(root, "dist/cli.js");

/** Runs the built command, by default at the top of the checkout. */
export function ruleloom(args, { input = "", cwd = root } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [binary, ...args], { input, cwd, encoding: "utf8" });
  return { status, stdout, stderr };
}

/** An empty directory that lasts as long as the current test. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "ruleloom-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}
