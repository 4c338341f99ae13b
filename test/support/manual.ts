// For the examples that test/docs.test.ts skips because they need a server or another package.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { root, scratchDirectory } from "./command.js";
import { blocksOf, withAssertions } from "./examples.js";

const blocksIn = (page) => blocksOf(readFileSync(join(root, "docs", page), "utf8"));

/** The text of the first block of a page that has these words. */
export const exampleIn = (page, words) => blocksIn(page).find(({ text }) => text.includes(words)).text;

/** Runs a program beside the files of its page, the built package and the optional peers. */
export function expectExampleToHold(page, program, env = {}) {
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/ruleloom"));
  for (const name of ["@openfeature", "redis", "pg"])
    symlinkSync(join(root, "node_modules", name), join(cwd, "node_modules", name));
  for (const { file, text } of blocksIn(page)) if (file) writeFileSync(join(cwd, file), text);
  writeFileSync(join(cwd, "example.mjs"), withAssertions(program, false));
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", timeout: 60_000 };
  const { status, stderr } = spawnSync(process.execPath, ["example.mjs"], options);
  expect(status, stderr).toBe(0);
}
