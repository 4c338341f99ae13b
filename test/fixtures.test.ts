// Every JSON or YAML file under fixtures/ is a ruleset, except that NAME.input.json is an input for NAME.json.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadDocument } from "../src/entries/node.js";
import { root, ruleloom } from "./support/command.js";
import { expectEmbeddedTestsToPass } from "./support/embedded.js";

const cwd = join(root, "fixtures");
const files = readdirSync(cwd, { recursive: true }).filter((file) => /\.json$|^(classics\/)?\w+\.yaml$/.test(file));
const inputs = files.filter((file) => file.endsWith(".input.json"));

test.each(files.filter((file) => !inputs.includes(file)))("%s passes its tests", (file) => {
  const document = loadDocument(join(cwd, file));
  expect(document.tests?.length).toBeGreaterThan(0);
  expectEmbeddedTestsToPass(document);
});

test.each(inputs)("the command answers %s", (file) => {
  const result = ruleloom(["eval", file.replace(/\.input\.json$/, ".json"), file], { cwd });
  expect(result).toMatchObject({ status: 0, stderr: "" });
  expect(JSON.parse(result.stdout)).toHaveProperty("decisions");
});
