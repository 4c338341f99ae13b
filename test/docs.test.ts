// Runs the examples of README.md and docs/*.md. Each page gets a directory with a copy of fixtures/ and the built
// package installed, and its blocks run there in order. The first word after the fence says how:
//
//   json      A ruleset: it compiles and its embedded tests pass. With the flag `data`, it only has to parse.
//   yaml      The same, if it is saved as a file.
//   js, cjs   A whole program, as an ES module or CommonJS. `// => value` after a statement, on its line or the
//             next, is a one-line expression that the statement's value must deeply equal.
//   console   Each line after "$ " runs in sh. The lines below it are its exact output, standard error included.
//   sh        Only its `ruleloom`, `npx ruleloom` and `node dist/cli.js` commands run, and they must succeed.
//
// Other languages are not run, and nor is a block with the flag `skip`. The flag `file=NAME` saves any block under
// that name for the later ones, as in "```json data file=user.json".
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadDocument } from "../src/entries/node.js";
import { root, scratchDirectory } from "./support/command.js";
import { expectEmbeddedTestsToPass } from "./support/embedded.js";
import { blocksOf, withAssertions } from "./support/examples.js";

const pages = ["README.md", ...readdirSync(join(root, "docs")).map((file) => `docs/${file}`)];

function save(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function makeProject() {
  const cwd = scratchDirectory();
  cpSync(join(root, "fixtures"), join(cwd, "fixtures"), { recursive: true });
  save(join(cwd, "package.json"), '{ "type": "module" }');
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/ruleloom"));
  symlinkSync(join(root, "node_modules/@openfeature"), join(cwd, "node_modules/@openfeature"));
  symlinkSync(join(root, "dist"), join(cwd, "dist"));
  return cwd;
}

function shell(command, cwd) {
  const script = `ruleloom() { node "$PROJECT/dist/cli.js" "$@"; }; npx() { "$@"; }; exec 2>&1\n`;
  const env = { ...process.env, PROJECT: cwd };
  return spawnSync("sh", ["-c", script + command], { cwd, env, input: "", encoding: "utf8", timeout: 60_000 });
}

function expectSuccess(command, cwd) {
  const { status, stdout } = shell(command, cwd);
  expect(status, `${command}\n${stdout}`).toBe(0);
}

function runProgram({ text, language }, cwd) {
  save(join(cwd, `.example.${language}`), withAssertions(text, language === "cjs"));
  expectSuccess(`node .example.${language}`, cwd);
}

const runners = {
  json({ text, flags }) {
    const document = JSON.parse(text);
    if (!flags.includes("data")) expectEmbeddedTestsToPass(document);
  },
  yaml({ file, flags }, cwd) {
    if (file && !flags.includes("data")) expectEmbeddedTestsToPass(loadDocument(join(cwd, file)));
  },
  js: runProgram,
  cjs: runProgram,
  console({ text }, cwd) {
    expect(text).toMatch(/^\$ /);
    for (const exchange of text.split(/^\$ /m).slice(1)) {
      const [command, ...output] = exchange.replaceAll("\\\n", "").split("\n");
      expect(shell(command, cwd).stdout.trimEnd(), command).toBe(output.join("\n").trimEnd());
    }
  },
  sh({ text }, cwd) {
    for (const command of text.replaceAll("\\\n", "").split(/\n|&&/)) {
      if (/(^|\|)\s*(ruleloom|npx ruleloom|node dist\/cli\.js) /.test(command)) expectSuccess(command, cwd);
    }
  },
};

for (const page of pages.filter((file) => file.endsWith(".md"))) {
  const blocks = blocksOf(readFileSync(join(root, page), "utf8"));
  const runs = ({ language, flags }) => Object.hasOwn(runners, language) && !flags.includes("skip");
  if (!blocks.some(runs)) continue;
  test(`the examples of ${page} hold`, () => {
    const cwd = makeProject();
    for (const block of blocks) {
      if (block.file) save(join(cwd, block.file), block.text);
      try {
        if (runs(block)) runners[block.language](block, cwd);
      } catch (error) {
        error.message = `${page}:${block.line}: ${error.message}`;
        throw error;
      }
    }
  });
}

test.each([
  ["1 + 1; // => 2", 0],
  ["const list = [1];\n// => [2]", 1],
  ["if (false) { 1; // => 1\n}", 1],
])("the program %j exits with %i", (program, status) => {
  const input = withAssertions(program, true);
  expect(Math.sign(spawnSync(process.execPath, [], { input }).status)).toBe(status);
});
