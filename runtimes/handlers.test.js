// Runs the handlers of docs/runtimes.md, from the text of that page.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { withPage } from "./support/chromium.js";
import { makeProject, root, run } from "./support/project.js";
import { CF_HEADER, withWorker } from "./support/workerd.js";

const project = makeProject();
const manual = readFileSync(join(root, "docs/runtimes.md"), "utf8");
for (const [, file, text] of manual.matchAll(/^```.* file=(\S+)\n([\s\S]*?)^```$/gm)) {
  writeFileSync(join(project, file), text);
}

/** What a Lambda function URL sends, in payload format 2.0. */
const eventWith = (fields) => ({
  version: "2.0",
  routeKey: "$default",
  rawPath: "/",
  rawQueryString: "",
  headers: { "content-type": "application/json", host: "shop.example", "x-forwarded-proto": "https" },
  requestContext: {
    accountId: "anonymous",
    apiId: "shop",
    domainName: "shop.example",
    http: { method: "POST", path: "/", protocol: "HTTP/1.1", sourceIp: "192.0.2.7", userAgent: "curl/8.5.0" },
    requestId: "5b0e7a52-3c1d-4f6e-9a77-0d2c8e41b6f3",
    routeKey: "$default",
    stage: "$default",
    time: "01/Mar/2026:00:00:00 +0000",
    timeEpoch: Date.UTC(2026, 2, 1),
  },
  isBase64Encoded: false,
  ...fields,
});

test("the Lambda handler answers in Node", async () => {
  const { handler } = await import(pathToFileURL(join(project, "lambda.mjs")));
  const answer = (free) => ({
    statusCode: 200,
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ "free-shipping": free }),
  });
  const body = JSON.stringify({ country: "DE", total: 50 });
  assert.deepEqual(await handler(eventWith({ body })), answer(true));
  assert.deepEqual(await handler(eventWith({ body: btoa(body), isBase64Encoded: true })), answer(true));
  assert.deepEqual(await handler(eventWith({ body: '{ "country": "US", "total": 50 }' })), answer(false));
  for (const bad of [{}, { body: "{" }, { body: "[]" }, { body: "null" }]) {
    assert.equal((await handler(eventWith(bad))).statusCode, 400, JSON.stringify(bad));
  }
});

test("the Worker answers in workerd", () =>
  withWorker(project, "worker.js", async (get) => {
    for (const [path, cf, free] of [
      ["/?total=50", { country: "FR" }, true],
      ["/?total=49.99", { country: "FR" }, false],
      ["/?total=lots", { country: "FR" }, false],
      ["/?total=50", { country: "US" }, false],
      ["/", {}, false],
    ]) {
      const response = await get(path, { headers: { [CF_HEADER]: JSON.stringify(cf) } });
      assert.deepEqual(await response.json(), { "free-shipping": free }, `${path} from ${cf.country}`);
    }
  }));

test("the page follows its form in Chromium", () => {
  run(project, "sh", ["bundle.sh"]);
  return withPage(project, async (page) => {
    const shown = () => page.locator("output").textContent();
    assert.equal(await shown(), "Standard shipping");
    await page.getByLabel("Total").fill("50");
    assert.equal(await shown(), "Free shipping");
    await page.getByLabel("Country").fill("US");
    assert.equal(await shown(), "Standard shipping");
  });
});
