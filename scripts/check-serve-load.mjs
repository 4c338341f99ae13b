// Loads `ruleloom serve` on loopback for 30 s while its file is rewritten, well and badly. Needs a build.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const DURATION_MS = 30_000;
const WARM_UP_MS = 8000;
const CLIENTS = 8;
const PAUSE_MS = 5;
const MAX_GROWTH_MIB = 2;
/** Loaded into the server, to tell what it still holds after a collection. */
const PROBE = `process.on("message", async () => {
  for (let pass = 0; pass < 3; pass++) { gc(); await new Promise((done) => setTimeout(done, 20)); }
  process.send(process.memoryUsage());
});`;

/** Big enough for leaked versions to show. `first` and `last` agree only if a swap is atomic. */
function version(number) {
  const rules = Array.from({ length: 2000 }, (_, id) => ({ when: { fact: "id", op: "eq", value: id }, value: id }));
  const stamp = { rules: [], default: number };
  return JSON.stringify({ decisions: { first: stamp, table: { rules, default: -1 }, last: stamp } });
}

const directory = mkdtempSync(join(tmpdir(), "ruleloom-"));
const path = join(directory, "rules.json");
writeFileSync(path, version(0));
const binary = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const server = fork(binary, ["serve", path, "--host", "127.0.0.1", "--port", "0"], {
  execArgv: ["--expose-gc", "--import", `data:text/javascript,${encodeURIComponent(PROBE)}`],
  env: { ...process.env, RULELOOM_TOKEN: undefined },
  stdio: ["ignore", "inherit", "pipe", "ipc"],
});
process.on("exit", () => {
  server.kill("SIGKILL");
  rmSync(directory, { recursive: true, force: true });
});
let log = "";
server.stderr.setEncoding("utf8").on("data", (text) => {
  log += text;
});
const timesLogged = (text) => log.split(text).length - 1;

async function until(condition, what) {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(20))
    assert(Date.now() < deadline && server.exitCode === null, `Gave up waiting for ${what}.\n${log}`);
}

await until(() => log.includes("\n"), "the server");
const url = `${log.match(/http:\S+/)?.[0] ?? assert.fail(log)}/ofrep/v1/evaluate/flags`;
const start = Date.now();
const running = () => Date.now() - start < DURATION_MS;
let requests = 0;
let newestSeen = 0;

async function ask(route, id) {
  const body = JSON.stringify({ context: { targetingKey: `user-${requests++}`, id } });
  const response = await fetch(url + route, { method: "POST", body, signal: AbortSignal.timeout(60_000) });
  assert.equal(response.status, 200);
  return response.json();
}

async function client() {
  for (; running(); await sleep(PAUSE_MS)) {
    const [id, atLeast] = [requests % 2000, newestSeen];
    assert.equal((await ask("/table", id)).value, id);
    const values = Object.fromEntries((await ask("", id)).flags.map(({ key, value }) => [key, value]));
    assert.deepEqual(values, { first: values.first, table: id, last: values.first });
    assert(values.first >= atLeast, "An old version came back.");
    newestSeen = Math.max(newestSeen, values.first);
  }
}

const badEdits = [
  () => writeFileSync(path, version(-1).slice(0, 50_000)),
  () => writeFileSync(path, ""),
  () => writeFileSync(path, version(-1).replace('"eq"', '"equal-ish"')),
  () => rmSync(path),
];

async function editor() {
  let round = 0;
  while (running()) {
    badEdits[round++ % badEdits.length]();
    await until(() => timesLogged("Kept the last good") >= round, "a refusal");
    const target = round % 3 ? path : join(directory, "draft");
    writeFileSync(target, version(round));
    renameSync(target, path);
    await until(() => timesLogged("Reloaded") >= round, "a reload");
    assert.equal((await ask("/first", 0)).value, round);
  }
  return round;
}

async function memoryInMebibytes() {
  server.send("measure");
  const [{ heapUsed, external, rss }] = await once(server, "message");
  return { held: (heapUsed + external) / 2 ** 20, resident: rss / 2 ** 20 };
}

const warm = sleep(WARM_UP_MS).then(memoryInMebibytes);
const [rounds, before] = await Promise.all([editor(), warm, ...Array.from({ length: CLIENTS }, client)]);
const after = await memoryInMebibytes();
console.log(`${requests} requests, none failed, over ${rounds} good and ${rounds} bad rewrites.`);
for (const kind of ["held", "resident"])
  console.log(`Memory ${kind}: ${before[kind].toFixed(1)} MiB when warm, ${after[kind].toFixed(1)} MiB at the end.`);
assert(after.held - before.held < MAX_GROWTH_MIB, `The memory held grew by over ${MAX_GROWTH_MIB} MiB.`);

server.disconnect();
server.kill("SIGTERM");
await until(() => server.exitCode !== null || server.signalCode !== null, "the server to stop");
assert.equal(server.exitCode, 0);
