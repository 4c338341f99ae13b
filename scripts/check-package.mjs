// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as a user would.
// The git URL gives the last commit, not the working tree.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const consumer = join(root, "test/surface/consumer");
const scratch = mkdtempSync(join(tmpdir(), "ruleloom-package-"));

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const tool = (name) => join(root, "node_modules/.bin", name);
const targetsOf = (entry) => (typeof entry === "string" ? [entry] : Object.values(entry).flatMap(targetsOf));
const filesIn = (directory) =>
  readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(directory, join(entry.parentPath, entry.name)));

function run(cwd, command, args, input) {
  try {
    return execFileSync(command, args, { cwd, input, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];
const install = (project, ...names) => run(project, "npm", [...INSTALL, ...names]);
const asLocked = (name) => `${name}@${readJson(root, "node_modules", name, "package.json").version}`;

function checkUse(name, specifier) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  const { status, stderr } = spawnSync("npm", [...INSTALL, specifier], { cwd: project, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /scripts/i);
  cpSync(join(consumer, "run.mjs"), join(project, "run.mjs"));
  run(project, process.execPath, ["run.mjs"]);

  const fixture = join(root, "fixtures/loyalty.json");
  const [{ input, expect }] = readJson(fixture).tests;
  const answer = run(project, join(project, "node_modules/.bin/ruleloom"), ["eval", fixture], JSON.stringify(input));
  assert.deepEqual(JSON.parse(answer).decisions, expect.decisions);
  console.log(`${name}: every entry works by import, by require and mixed, and so does the command`);
  return project;
}

function importsIn(node, found = []) {
  const loads =
    ts.isCallExpression(node) &&
    (node.expression.kind === ts.SyntaxKind.ImportKeyword || node.expression.text === "require");
  const specifier = loads ? node.arguments[0] : node.moduleSpecifier;
  if (specifier && ts.isStringLiteral(specifier)) found.push(specifier.text);
  ts.forEachChild(node, (child) => void importsIn(child, found));
  return found;
}

/** Follows the imports from all that the manifest offers, which must reach each file and each dependency. */
function checkContents(installed) {
  const { exports, bin, main, types, typesVersions, dependencies, peerDependencies } = readJson(
    installed,
    "package.json",
  );
  const files = new Set(targetsOf([exports, bin, main, types, typesVersions]).map((target) => join(target)));
  const packages = new Set();
  for (const file of files) {
    assert.ok(existsSync(join(installed, file)), `${file} is needed, but not installed`);
    if (file.endsWith(".json")) continue;
    const source = ts.createSourceFile(file, readFileSync(join(installed, file), "utf8"), ts.ScriptTarget.Latest);
    for (const specifier of importsIn(source)) {
      const target = /\.d\.c?ts$/.test(file) ? specifier.replace(/\.(c?)js$/, ".d.$1ts") : specifier;
      if (specifier.startsWith(".")) files.add(join(dirname(file), target));
      else if (!isBuiltin(specifier)) packages.add(/^(@[^/]+\/)?[^/]+/.exec(specifier)[0]);
    }
  }
  const packed = filesIn(installed).filter((file) => !/^(node_modules|docs|fixtures)\b/.test(file));
  assert.deepEqual(packed.sort(), [...files, "LICENSE", "README.md"].sort());
  assert.deepEqual([...packages].filter((name) => !peerDependencies[name]).sort(), Object.keys(dependencies).sort());
  console.log(`contents: ${packed.length} files and ${Object.keys(dependencies).length} dependencies, all in use`);
}

/** Each ruleset among the fixtures, as a literal for the list of documents in alone.ts. */
function fixturesAsTypeScript() {
  const literals = filesIn(join(root, "fixtures"))
    .filter((file) => /(?<!\.input)\.json$/.test(file))
    .map((file) => readFileSync(join(root, "fixtures", file), "utf8").trim());
  return literals.map((literal) => `documents.push(${literal}, ${literal} as const);\n`).join("");
}

const COMPILER_OPTIONS = {
  target: "es2022",
  lib: ["es2022"],
  types: ["node"],
  esModuleInterop: true,
  strict: true,
  skipLibCheck: false,
  declaration: true,
  outDir: "out",
};
const RESOLUTIONS = {
  node16: { module: "node16", extensions: ["mts", "cts"] },
  bundler: { module: "esnext", extensions: ["ts"] },
  node10: { module: "commonjs", extensions: ["ts"] },
};

/** `strictest` applies to one resolution only, since its options accept some code that plain `strict` refuses. */
function checkTypes(project, name, source, strictest) {
  for (const [moduleResolution, { module, extensions }] of Object.entries(RESOLUTIONS)) {
    const files = extensions.map((extension) => `${name}.${extension}`);
    for (const file of files) writeFileSync(join(project, file), source);
    const strictness = moduleResolution === "bundler" ? strictest : {};
    const compilerOptions = { ...COMPILER_OPTIONS, ...strictness, module, moduleResolution };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
    run(project, tool("tsc"), []);
  }
  console.log(`types: ${name}.ts compiles under ${Object.keys(RESOLUTIONS).join(", ")}`);
}

try {
  run(root, "npm", ["pack", "--pack-destination", scratch]);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  run(scratch, tool("publint"), ["--strict", tarball]);
  run(scratch, tool("attw"), [tarball]);
  console.log("publint and arethetypeswrong find nothing");

  const project = checkUse("tarball", tarball);
  checkContents(join(project, "node_modules/ruleloom"));
  const megabytesIn = (folder) =>
    (filesIn(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0) / 1e6).toFixed(1);
  const [all, own] = ["node_modules", "node_modules/ruleloom"].map((folder) => megabytesIn(join(project, folder)));
  console.log(`installed: ${all} MB, of which ${own} MB is the package itself`);

  const sourceOf = (file) => readFileSync(join(consumer, file), "utf8");
  install(project, asLocked("@types/node"));
  const alone = sourceOf("alone.ts") + fixturesAsTypeScript();
  checkTypes(project, "alone", alone, { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true });
  install(
    project,
    ...[...Object.keys(readJson(root, "package.json").peerDependencies), "ioredis", "pg", "@types/pg"].map(asLocked),
  );
  checkTypes(project, "peers", sourceOf("peers.ts"));

  checkUse("git", `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
