import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Writes a file in a new directory that goes when the process ends. */
export function scratchFile(name, text) {
  const directory = mkdtempSync(join(tmpdir(), "ruleloom-bench-"));
  process.on("exit", () => rmSync(directory, { recursive: true, force: true }));
  const path = join(directory, name);
  writeFileSync(path, text);
  return path;
}
