import { cpSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { durable, fileStore, redisStore } from "../../src/entries/store.js";
import { compile } from "../../src/index.js";
import { hasRedis, startRedis } from "../hosts/stores/servers.js";
import { scratchDirectory } from "../support/command.js";
import { document, fixture, rowsOf } from "./fixtures.js";

const REMINDER = Date.parse("2030-01-01T00:30:00Z");
const LATE = Date.parse("2030-01-01T02:01:00Z");

function copyOfFileStore() {
  const directory = scratchDirectory();
  cpSync(fixture("store"), directory, { recursive: true });
  return fileStore(directory);
}

async function expectSessionsToGoOn(store, options) {
  const sessions = durable(compile(document), store, options);
  expect([await sessions.due(REMINDER - 1), await sessions.due(REMINDER)]).toEqual([[], ["ann"]]);

  const repeat = (once) => sessions.transact("ann", () => expect.unreachable(), { once });
  const billed = { name: "billed", data: 1, rule: "bill" };
  expect(await repeat("order-1")).toEqual({
    result: 1,
    events: [billed, { name: "greeted", data: "north", rule: "greet" }],
  });
  expect(await repeat("scan-1")).toStrictEqual({
    result: undefined,
    events: [{ name: "sent", data: 7, rule: "parcels" }],
  });

  expect(await sessions.transact("ann", (session) => session.facts("parcels"), { now: REMINDER })).toEqual({
    result: [{ key: 7, state: "transit.road" }],
    events: [{ name: "reminder", data: 1, rule: "remind" }],
  });
  expect([await sessions.due(LATE - 1), await sessions.due(LATE)]).toEqual([[], ["ann"]]);
  expect((await repeat("order-1")).result).toBe(1);

  const isAdult = async () =>
    (await sessions.transact("zoë/日本", (session) => session.decide("adult"), { now: LATE })).result;
  expect(await isAdult()).toBe(true);
  await sessions.remove("zoë/日本");
  expect(await isAdult()).toBe(false);
}

test("the sessions of the file store go on", () => expectSessionsToGoOn(copyOfFileStore()));

test("they go on with an outbox, which gets only the new events", async () => {
  const store = copyOfFileStore();
  await expectSessionsToGoOn(store, { outbox: true });
  const names = [];
  await durable(compile(document), store, { outbox: true }).deliver(({ name }) => names.push(name));
  expect(names).toEqual(["reminder"]);
});

test.each(rowsOf("redis-keys.jsonl"))(
  "the id $member keeps its keys in Redis",
  async ({ id, session, index, member }) => {
    const sent = [];
    const client = {
      async eval(_, { keys, arguments: [name] }) {
        sent.push([...keys, name]);
        return [];
      },
    };
    await redisStore(client).remove(id);
    expect(sent).toEqual([[session, index, member]]);
  },
);

test.runIf(hasRedis)("the same sessions go on in Redis, laid out as 0.1.0 did", async () => {
  const stops = [];
  onTestFinished(async () => {
    for (const stop of stops.reverse()) await stop();
  });
  const { client } = await startRedis(1, stops);
  const files = copyOfFileStore();
  const [ann, zoe] = rowsOf("redis-keys.jsonl");
  for (const { id, session } of [ann, zoe]) {
    await client.hSet(session, { version: "6f1c1d0e-8a53-4b7e-9c41-2d5f7a90b3e8", data: (await files.load(id)).data });
  }
  await client.zAdd(ann.index, { score: REMINDER, value: ann.member });
  await expectSessionsToGoOn(redisStore(client));
});
