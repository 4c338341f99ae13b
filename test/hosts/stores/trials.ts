// What `durable` must do on a store that processes share. A place says where the store is, as writer.mjs takes it.

import { fork } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { durable } from "../../../src/entries/store.js";
import { compile } from "../../../src/index.js";
import { scratchDirectory } from "../../support/command.js";
import { runs } from "../../support/runs.js";
import ledger from "./ledger.json";

const KILLS = 8;

export const rules = compile(ledger);
export const write = (name) => (session) => session.insert("writes", { name });

export async function logOf(sessions, id) {
  const { result } = await sessions.transact(id, (session) => session.facts("log"), { now: 0 });
  return result.map(({ name }) => name);
}

/** Starts writers, or couriers where a job has a file, and lets them go together once all are ready. */
async function startWriters(jobs) {
  const writers = jobs.map((job) => {
    const child = fork(new URL(job.file ? "courier.mjs" : "writer.mjs", import.meta.url), [JSON.stringify(job)], {
      silent: true,
      execArgv: [],
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (chunk) => (output[stream] += chunk));
    const done = once(child, "close").then(([code, signal]) => {
      expect([code ?? signal, output.stderr]).toEqual([job.count ? 0 : "SIGKILL", ""]);
      return output.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line));
    });
    const ready = Promise.race([once(child, "message"), done]);
    return { child, done, ready, writing: Promise.race([once(child.stdout, "data"), done]) };
  });
  await Promise.all(writers.map(({ ready }) => ready));
  for (const { child } of writers) child.send("go");
  return writers;
}

/** Kills writers four at a time, each some time after its first write, and gives the writes that were acknowledged. */
async function killWriters(place, ids, jobOf = () => ({})) {
  const delays = fc.sample(fc.noBias(fc.integer({ min: 0, max: 150 })), runs(KILLS));
  const acknowledged = [];
  while (delays.length) {
    const writers = await startWriters(
      ["a", "b", "c", "d"].map((name) => ({ place, ids, name: name + delays.length, ...jobOf(name) })),
    );
    const kill = async ({ child, writing, done }, delay) => {
      await writing;
      await sleep(delay);
      child.kill("SIGKILL");
      acknowledged.push(...(await done));
    };
    await Promise.all(writers.map((writer) => kill(writer, delays.pop())));
  }
  return acknowledged;
}

const DAMAGE = [
  ["store-damaged", () => ""],
  ["store-damaged", (data) => data.slice(0, -9)],
  ["store-damaged", (data) => `${data} `],
  ["store-damaged", (data) => data.replace("first", "fir5t")],
  ["store-damaged", (data) => data.slice(data.indexOf("\n") + 1)],
  ["store-damaged", (_, another) => another],
  ["store-incompatible", (data) => data.replace("session 1", "session 3")],
];

/** `makePlace` gives `{ place, store, overwrite }`, where `overwrite(id, data)` goes behind the store's back. */
export function durableTrials(makePlace) {
  test("four processes make 250 transactions each on one session, and each is applied once", async () => {
    const { place, store } = await makePlace();
    const writers = await startWriters(
      ["a", "b", "c", "d"].map((name) => ({ place, name, ids: ["one"], count: 250, forget: true })),
    );
    const writes = (await Promise.all(writers.map(({ done }) => done))).flat();
    // Each write names the one that it replaced. One that is lost or applied twice would fork or break that chain.
    const next = new Map(writes.map(({ previous, name }) => [previous, name]));
    const chain = [];
    while (chain.length < writes.length) chain.push(next.get(chain.at(-1)));
    expect(writes).toHaveLength(1000);
    expect(chain.toSorted()).toEqual(writes.map(({ name }) => name).sort());
    expect(await logOf(durable(rules, store), "one")).toEqual(chain.slice(-1));
    for (const { name, emitted } of writes) expect(emitted).toEqual([name]);
  }, 300_000);

  test("killed writers leave every session readable, with its acknowledged writes and its timer", async () => {
    const { place, store } = await makePlace();
    const sessions = durable(rules, store);
    // A writer puts the name of its write in place of #, so it is also killed while making sessions.
    const writes = await killWriters(place, ["shared", "new #", "also shared"]);
    const due = await sessions.due(1000);
    expect(await sessions.due(999)).toEqual([]);
    expect(due).toEqual(expect.arrayContaining(writes.map(({ id }) => id)));

    // Each writer may have saved one session more than it acknowledged.
    const next = writes.map(({ name }) => `new ${name.replace(/\d+$/, (index) => Number(index) + 1)}`);
    for (const id of next) expect(due.includes(id), id).toBe((await store.load(id)) !== null);

    let saved = 0;
    for (const id of due) {
      const log = await logOf(sessions, id);
      expect(new Set(log).size).toBe(log.length);
      for (const { name, position } of writes.filter((each) => each.id === id)) expect(log[position]).toBe(name);
      saved += log.length;
      const alarms = (session) => session.fire({ now: 1000 }) && session.facts("alarms");
      expect((await sessions.transact(id, alarms, { now: 1000 })).result).toEqual([{}]);
    }
    expect(saved - writes.length).toBeLessThanOrEqual(runs(KILLS).numRuns);
    expect(await sessions.due(1000)).toEqual([]);
  }, 300_000);

  test("with racing and killed writers and couriers, each saved event is delivered, in order, under one id", async () => {
    const { place, store } = await makePlace();
    const [file, ids, lease] = [join(scratchDirectory(), "delivered"), ["one", "two"], 40];
    await killWriters(place, ids, (name) => (name < "c" ? { outbox: true } : { file, lease }));
    const sessions = durable(rules, store, { outbox: true });
    const handle = (event) => appendFileSync(file, `${JSON.stringify(event)}\n`);
    const later = { now: Date.now() + lease + 1 };
    expect((await sessions.deliver(handle, later)).failed).toEqual([]);
    expect(await sessions.deliver(handle, later)).toEqual({ delivered: 0, failed: [] });

    const delivered = readFileSync(file, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const firsts = [...new Map(delivered.map((event) => [event.id, event])).values()];
    expect(firsts.length).toBeGreaterThanOrEqual(4);
    for (const id of ids)
      expect(firsts.filter(({ session }) => session === id).map(({ data }) => data)).toEqual(await logOf(sessions, id));
  }, 300_000);

  test("a damaged or later record gives an error that names it, and stays until it is removed", async () => {
    const { store, overwrite } = await makePlace();
    const sessions = durable(rules, store);
    await sessions.transact("another", write("first"), { now: 5000 });
    for (const [code, damage] of DAMAGE) {
      await sessions.transact("order 7", write("first"), { now: 0 });
      const { version, data } = await store.load("order 7");
      const broken = damage(data, (await store.load("another")).data);
      await overwrite("order 7", broken);
      await expect(sessions.transact("order 7", write("second"))).rejects.toMatchObject({
        name: "StoreError",
        code,
        message: expect.stringContaining('session "order 7"'),
      });
      expect(await store.load("order 7")).toEqual({ version, data: broken });
      expect(await sessions.due(1000)).toEqual(["order 7"]);
      await sessions.remove("order 7");
    }
  });
}
