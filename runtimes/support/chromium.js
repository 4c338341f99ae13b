import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { TIMEOUT } from "./project.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript" };
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

function launch() {
  const candidates = process.env.PATH.split(delimiter).map((directory) => join(directory, "chromium"));
  const executablePath = candidates.find(existsSync);
  assert.ok(executablePath, "chromium is not on PATH");
  // Chromium cannot start its sandbox as root.
  const chromiumSandbox = process.getuid?.() !== 0;
  return chromium.launch({ executablePath, chromiumSandbox, args: FLAGS, timeout: TIMEOUT });
}

async function serve(directory) {
  const server = createServer((request, response) => {
    const file = join(directory, new URL(request.url, "http://127.0.0.1").pathname);
    const type = TYPES[extname(file)];
    if (type && existsSync(file)) response.writeHead(200, { "content-type": type }).end(readFileSync(file));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.unref();
}

/** Opens the directory's index.html in headless Chromium while `use` runs. An error in the page is a failure. */
export async function withPage(directory, use) {
  const server = await serve(directory);
  const browser = await launch();
  const watchdog = setTimeout(() => browser.close(), TIMEOUT);
  try {
    const page = await browser.newPage();
    const failure = new Promise((_, reject) => page.on("pageerror", reject));
    const visit = page.goto(`http://127.0.0.1:${server.address().port}/index.html`).then(() => use(page));
    return await Promise.race([failure, visit]);
  } finally {
    clearTimeout(watchdog);
    await browser.close();
    server.close();
  }
}
