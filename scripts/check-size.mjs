// Measures what users ship, minified and gzipped. Run it after a build.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
export const BUDGETS = { app: 72 * 1024, built: 2 * 1024, loyalty: 8 * 1024, snap: 10 * 1024, screener: 60 * 1024 };

const APP = 'import { compile } from "./dist/index.js"; globalThis.rules = compile(globalThis.ruleset);';
const test = (fact, op, value) => ({ fact, op, value });
const TREE = {
  all: [
    test("user.age", "gte", 18),
    test("user.country", "in", ["US", "CA", "GB"]),
    test("account.status", "ne", "closed"),
    {
      any: [
        test("account.plan", "eq", "pro"),
        { all: [test("cart.total", "gt", 100), test("cart.items", "lte", 20), test("user.verified", "eq", true)] },
        test("account.years", "between", [5, 50]),
      ],
    },
  ],
};

async function sizeOf(contents) {
  const stdin = { contents, resolveDir: root };
  const { outputFiles } = await build({
    stdin,
    logLevel: "error",
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/** The module or the page that `ruleloom build` writes for a fixture, or else for the tree. */
function built(fixture, isPage = false) {
  const directory = mkdtempSync(join(tmpdir(), "ruleloom-size-"));
  const [rules, out] = [join(directory, "rules.json"), join(directory, isPage ? "rules.html" : "rules.mjs")];
  try {
    writeFileSync(rules, JSON.stringify({ decisions: { eligible: { when: TREE } } }));
    execFileSync(
      process.execPath,
      [
        join(root, "dist/cli.js"),
        "build",
        fixture ? join(root, "fixtures", fixture) : rules,
        "--out",
        out,
        ...(isPage ? ["--page"] : []),
      ],
      { stdio: "pipe" },
    );
    return readFileSync(out, "utf8");
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

/** The bytes of an app that uses `compile`, of built modules, and of a screener. */
export async function measureSizes() {
  return {
    app: await sizeOf(APP),
    built: await sizeOf(built()),
    loyalty: await sizeOf(built("loyalty.json")),
    snap: await sizeOf(built("snap.yaml")),
    screener: gzipSync(built("snap.yaml", true), { level: 9 }).length,
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, size] of Object.entries(await measureSizes())) {
    console.log(`${name}: ${size} bytes, ${size > BUDGETS[name] ? "OVER" : "within"} its budget of ${BUDGETS[name]}`);
    if (size > BUDGETS[name]) process.exitCode = 1;
  }
}
