// Prints the costs in docs/stores.md. Give the port of a Redis server on loopback to measure that too.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compile } from "../dist/index.js";
import { durable, fileStore, redisStore } from "../dist/store.js";
import { connect } from "../test/hosts/stores/connect.mjs";
import { median } from "./support/measure.mjs";

const rules = compile({
  rules: [{ id: "page", when: { match: "tickets", as: "ticket", with: { urgent: true } }, then: [{ emit: "page" }] }],
});

async function medianTime(work) {
  const times = [];
  for (let run = 0; run < 60; run++) {
    const start = performance.now();
    await work(run);
    times.push(performance.now() - start);
  }
  // The first runs only warm up.
  return `${median(times.slice(19)).toFixed(1)} ms`;
}

async function measure(name, store) {
  const sessions = durable(rules, store);
  for (const size of [10, 1000, 10_000]) {
    const tickets = Array.from({ length: size }, (_, n) => ({ title: `Ticket ${n}`, urgent: n % 10 === 0 }));
    await sessions.transact("s", (session) => session.insertAll("tickets", tickets));
    const time = await medianTime((run) => sessions.transact("s", (session) => session.update(2, { run })));
    console.log(`${name}, ${size} facts, ${(await store.load("s")).data.length} bytes: ${time}`);
    await sessions.remove("s");
  }
  const ids = Array.from({ length: 1000 }, (_, n) => `${n}`);
  for (const id of ids) await store.save(id, null, "", Number(id));
  console.log(`${name}, 10 due of 1000: ${await medianTime(() => sessions.due(9))}`);
  for (const id of ids) await store.remove(id);
}

const directory = mkdtempSync(join(tmpdir(), "ruleloom-"));
await measure("files", fileStore(directory)).finally(() => rmSync(directory, { recursive: true }));
if (process.argv[2]) {
  const client = await connect([Number(process.argv[2])]);
  await measure("Redis", redisStore(client, { prefix: `${crypto.randomUUID()}:` })).finally(() => client.destroy());
}
