import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/command.js";

const read = (name) => readFileSync(join(root, "dist", name), "utf8");

test("the minifier leaves each of the first keys of a ruleset its own line to be read by", () => {
  const chunks = new Set(read("index.js").match(/chunk-\w+\.js/g));
  const code = [...chunks].map(read).join("");
  expect(code.match(/case \d+:\s+return object\[key\]/g)?.length).toBe(16);
});
