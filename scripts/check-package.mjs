// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a user would.
// The git URL gives the last commit, not the working tree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const fixture = join(root, "fixtures/loyalty.json");
const [example] = JSON.parse(readFileSync(fixture, "utf8")).tests;
const scratch = mkdtempSync(join(tmpdir(), "ruleloom-package-"));

const run = (cwd, command, args, input) => execFileSync(command, args, { cwd, input, encoding: "utf8", stdio: "pipe" });
const targetsOf = (entry) => (typeof entry === "string" ? [entry] : Object.values(entry).flatMap(targetsOf));

const USE = `
const read = (file) => JSON.parse(readFileSync(file, "utf8"));
console.log(JSON.stringify(compile(read(process.argv[2])).evaluate(read(0))));`;
const PROGRAMS = {
  "import.mjs": `import { readFileSync } from "node:fs"; import { compile } from "ruleloom";${USE}`,
  "require.cjs": `const { readFileSync } = require("node:fs"); const { compile } = require("ruleloom");${USE}`,
};

function check(name, specifier) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  run(project, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", specifier]);

  const installed = join(project, "node_modules/ruleloom");
  for (const target of targetsOf(JSON.parse(readFileSync(join(installed, "package.json"), "utf8")).exports)) {
    assert.ok(existsSync(join(installed, target)), `${name}: ${target} is exported, but not installed`);
  }

  const expectAnswer = (command, ...args) => {
    const { decisions } = JSON.parse(run(project, command, args, JSON.stringify(example.input)));
    assert.deepEqual(decisions, example.expect.decisions);
  };
  for (const [file, program] of Object.entries(PROGRAMS)) {
    writeFileSync(join(project, file), program);
    expectAnswer(process.execPath, file, fixture);
  }
  expectAnswer(join(project, "node_modules/.bin/ruleloom"), "eval", fixture);
  console.log(`${name}: import, require and the command all answer`);
}

try {
  run(root, "npm", ["pack", "--pack-destination", scratch]);
  check("tarball", join(scratch, readdirSync(scratch)[0]));
  check("git", `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
