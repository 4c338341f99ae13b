import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { root } from "../../support/command.js";
import { exampleIn, expectExampleToHold } from "../../support/manual.js";

test("the entry imports neither Node's modules nor the SDK", async () => {
  const entryPoints = [join(root, "src/entries/openfeature.ts")];
  const { metafile } = await build({ entryPoints, bundle: true, platform: "browser", write: false, metafile: true });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes("@openfeature"))).toEqual([]);
});

test("the manual's example runs beside the SDK", () => {
  expectExampleToHold("openfeature.md", exampleIn("openfeature.md", "@openfeature/server-sdk"));
});
