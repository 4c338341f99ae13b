import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { root, scratchDirectory } from "../support/command.js";
import { blocksOf, withAssertions } from "../support/examples.js";

test("the entry imports neither Node's modules nor the SDK", async () => {
  const entryPoints = [join(root, "src/entries/openfeature.ts")];
  const { metafile } = await build({ entryPoints, bundle: true, platform: "browser", write: false, metafile: true });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes("@openfeature"))).toEqual([]);
});

test("the manual's example runs beside the SDK", () => {
  const blocks = blocksOf(readFileSync(join(root, "docs/openfeature.md"), "utf8"));
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/ruleloom"));
  symlinkSync(join(root, "node_modules/@openfeature"), join(cwd, "node_modules/@openfeature"));
  writeFileSync(join(cwd, "flags.json"), blocks.find(({ file }) => file === "flags.json").text);
  const example = blocks.find(({ text }) => text.includes("@openfeature/server-sdk"));
  writeFileSync(join(cwd, "example.mjs"), withAssertions(example.text, false));
  const { status, stderr } = spawnSync(process.execPath, ["example.mjs"], { cwd, encoding: "utf8" });
  expect(status, stderr).toBe(0);
});
