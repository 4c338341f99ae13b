// Runs into each default limit in a process with a heap of 512 MB, and expects its own error. Needs a build.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { engineCases } from "./limits/engine.mjs";
import { readerCases } from "./limits/readers.mjs";

/** Each has the error to expect, or null for what must fit in that heap, and the work. */
const cases = { ...engineCases, ...readerCases };

const [, script, chosen] = process.argv;
if (chosen) {
  const [expected, work] = cases[chosen];
  await (expected ? assert.rejects(async () => work(), expected) : work());
} else {
  for (const [name, [expected]] of Object.entries(cases)) {
    const start = performance.now();
    const { status } = spawnSync(process.execPath, ["--max-old-space-size=512", script, name], { stdio: "inherit" });
    const outcome = status !== 0 ? "FAILED" : expected ? "stopped with its own error" : "answered";
    console.log(`${name}: ${outcome} after ${((performance.now() - start) / 1000).toFixed(1)} s`);
    if (status !== 0) process.exitCode = 1;
  }
}
