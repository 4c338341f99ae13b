// Prints the waits in docs/workbench.md: from a key or a save until Chromium shows the answer, for a sheet of 10,000 rows.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { median } from "./support/measure.mjs";

const cwd = mkdtempSync(join(tmpdir(), "ruleloom-"));
const table = { file: "rates.csv", inputs: { Zone: "zone", Weight: "weight" }, output: "Price" };
writeFileSync(join(cwd, "rules.json"), JSON.stringify({ decisions: { price: { table } } }));

function saveSheet(base) {
  const rows = Array.from({ length: 10_000 }, (_, n) => `z${n % 10},<= ${1 + Math.floor(n / 10)},${base + n}`);
  writeFileSync(join(cwd, "rates.csv"), ["Zone,Weight,Price", ...rows].join("\n"));
}

saveSheet(0);
const command = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const server = spawn(process.execPath, [command, "dev", "rules.json", "--no-open"], { cwd });
const browser = await chromium.launch({ executablePath: process.argv[2] ?? "/usr/bin/chromium" });

async function measure(name, page, rounds, act) {
  const times = [];
  for (let round = 1; round <= rounds; round++) {
    const start = performance.now();
    const price = await act(round);
    await page.waitForFunction((text) => document.querySelector("tr.matched")?.textContent.endsWith(text), `${price}`);
    times.push(performance.now() - start);
  }
  console.log(`${name}: median ${median(times).toFixed(0)} ms, longest ${Math.max(...times).toFixed(0)} ms`);
}

try {
  const page = await browser.newPage();
  await page.goto(/http\S+/.exec(await once(server.stdout, "data"))[0]);
  await page.getByLabel("zone").first().fill("z3");
  await measure("typing", page, 30, async (round) => {
    await page
      .getByLabel("weight")
      .first()
      .fill(`${round * 33}`);
    return (round * 33 - 1) * 10 + 3;
  });
  await measure("saving", page, 5, (round) => {
    saveSheet(round * 100_000);
    return round * 100_000 + 9893;
  });
} finally {
  server.kill();
  await browser.close();
  rmSync(cwd, { recursive: true });
}
