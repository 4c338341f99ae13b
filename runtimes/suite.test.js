// Runs suite/ on the built package in each host.
import assert from "node:assert/strict";
import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { withPage } from "./support/chromium.js";
import { bundle, makeProject, root, run, tool } from "./support/project.js";
import { withWorker } from "./support/workerd.js";

const project = makeProject();
cpSync(join(root, "runtimes/suite"), join(project, "suite"), { recursive: true });
cpSync(join(root, "fixtures"), join(project, "fixtures"), { recursive: true });
mkdirSync(join(project, "built"));
for (const name of ["flags", "loan", "loyalty"]) {
  const args = ["build", `fixtures/${name}.json`, "--out", `built/${name}.js`];
  run(project, process.execPath, ["node_modules/ruleloom/dist/cli.js", ...args]);
}
const { casesWhereEvalIs } = await import(pathToFileURL(join(project, "suite/cases.js")));

const inProcess = (command, ...args) => run(project, command, [...args, "suite/in-process.js"]);
const inWorker = () => withWorker(project, "suite/in-worker.js", async (get) => (await get("/")).text());

function inPage() {
  bundle(project, "suite/in-page.js");
  return withPage(join(project, "suite"), (page) => page.locator("pre").textContent());
}

const hosts = [
  { host: "Node", evalIs: "allowed", report: () => inProcess(process.execPath) },
  { host: "Bun", evalIs: "allowed", report: () => inProcess(tool("bun"), "--no-install") },
  { host: "Deno", evalIs: "allowed", report: () => inProcess(tool("deno"), "run", "--cached-only", "--no-prompt") },
  { host: "workerd", evalIs: "refused", report: inWorker },
  { host: "Chromium", evalIs: "refused", report: inPage },
];

for (const { host, evalIs, report } of hosts) {
  test(host, async (context) => {
    const results = JSON.parse(await report());
    const reported = results.map(({ name }) => name);
    assert.notEqual(reported.length, 0, `${host} reported no test`);
    assert.deepEqual(reported, Object.keys(casesWhereEvalIs[evalIs]));
    for (const { name, failure } of results) await context.test(name, () => assert.ok(failure === null, failure));
  });
}
