import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { binary, root, scratchDirectory } from "../support/command.js";

const read = (name) => readFileSync(join(root, "dist", name), "utf8");

test("the minifier leaves each of the first keys of a ruleset its own line to be read by", () => {
  const chunks = new Set(read("index.js").match(/chunk-\w+\.js/g));
  const code = [...chunks].map(read).join("");
  expect(code.match(/case \d+:\s+return object\[key\]/g)?.length).toBe(16);
});

/** The files that a command loads, as the engine's own record of coverage lists them. */
function loadedBy(...args) {
  const directory = scratchDirectory();
  const env = { ...process.env, NODE_V8_COVERAGE: directory };
  expect(spawnSync(process.execPath, [binary, ...args], { cwd: root, env }).status).toBe(0);
  return readdirSync(directory)
    .flatMap((file) => JSON.parse(readFileSync(join(directory, file), "utf8")).result.map(({ url }) => url))
    .join(" ");
}

test.each([
  ["@viz-js/viz", "graph", "fixtures/loan.json", "--format", "svg"],
  ["@rgrove/parse-xml", "import", "fixtures/import/premium.drawio"],
  ["/ajv/", "check", "fixtures/loan.json"],
])("%s is loaded by %s, and not by eval", (name, ...args) => {
  expect(loadedBy(...args)).toContain(name);
  expect(loadedBy("eval", "fixtures/loan.json", "fixtures/loan.input.json")).not.toContain(name);
});

test("a page's script is loaded only to write that page", () => {
  const out = join(scratchDirectory(), "rules");
  expect(loadedBy("build", "fixtures/loan.json", "--page", "--out", `${out}.html`)).toContain("dist/screener-");
  expect(loadedBy("build", "fixtures/loan.json", "--out", `${out}.js`)).not.toMatch(/dist\/(screener|handler)-/);
});
