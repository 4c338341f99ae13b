import { once } from "node:events";
import { connect, createServer } from "node:net";
import { Redis } from "ioredis";
import { createClient, RESP_TYPES } from "redis";
import { createClient as createClient4 } from "redis-4";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { durable, redisStore } from "../../../src/entries/store.js";
import { murmur3 } from "../../../src/language/values/hash.js";
import { exampleIn, expectExampleToHold } from "../../support/manual.js";
import { storeContract } from "./contract.js";
import { hasRedis, startRedis } from "./servers.js";
import { durableTrials, logOf, rules, write } from "./trials.js";

if (!hasRedis) {
  if (process.env.REQUIRE_PROGRAMS) throw new Error("REQUIRE_PROGRAMS is set, but redis-server is not installed.");
  process.stderr.write("Skipped the tests against Redis, because redis-server is not installed.\n");
}

/** Starts servers for the enclosing suite. Gives a function that makes an empty store on them. */
function useRedis(count) {
  const stops = [];
  let redis = null;
  let made = 0;
  beforeAll(async () => {
    redis = await startRedis(count, stops);
  }, 120_000);
  afterAll(async () => {
    await Promise.allSettled(stops.reverse().map(async (stop) => stop()));
  }, 60_000);
  return () => {
    const prefix = `test${made++}:`;
    const shardOf = (id) => `${prefix}{${murmur3("", JSON.stringify(id)) % 256}}`;
    const keyOf = (id) => `${shardOf(id)}:session:${JSON.stringify(id)}`;
    const indexOf = (id) => `${shardOf(id)}:due`;
    const store = redisStore(redis.client, { prefix });
    const overwrite = (id, data) => redis.client.hSet(keyOf(id), "data", data);
    const sessions = durable(rules, store);
    return { ...redis, place: { ports: redis.ports, prefix }, prefix, store, sessions, keyOf, indexOf, overwrite };
  };
}

function commonTests(makePlace) {
  describe("the contract", () => storeContract(() => makePlace().store));
  describe("the contract, on node-redis 4", () =>
    storeContract(async () => {
      const { open, ports, prefix } = makePlace();
      return redisStore(await open(ports, {}, "redis-4"), { prefix });
    }));
  describe("the contract, on ioredis", () =>
    storeContract(async () => {
      const { open, ports, prefix } = makePlace();
      return redisStore(await open(ports, {}, "ioredis"), { prefix });
    }));
  describe("between processes", () => durableTrials(makePlace));

  test.each([
    ["of the wrong type", (client, key) => client.set(key, "text")],
    ["without its data", (client, key) => client.hDel(key, "data")],
    ["without its version", (client, key) => client.hDel(key, "version")],
  ])("a key %s is damaged, is not overwritten, and can be removed", async (_, damage) => {
    const { client, store, sessions, keyOf } = makePlace();
    await sessions.transact("a", write("first"), { now: 0 });
    await damage(client, keyOf("a"));
    const before = await client.dump(keyOf("a"));
    await expect(sessions.transact("a", write("second"))).rejects.toThrow('session "a" is damaged');
    await expect(store.save("a", null, "", null)).rejects.toMatchObject({ code: "store-damaged" });
    expect(await client.dump(keyOf("a"))).toEqual(before);
    await sessions.remove("a");
    expect([await store.load("a"), await sessions.due()]).toEqual([null, []]);
  });

  test("a session is not saved without its due time", async () => {
    const { client, store, sessions, indexOf } = makePlace();
    await client.set(indexOf("a"), "text");
    await expect(sessions.transact("a", write("first"))).rejects.toThrow(/session "a".*WRONGTYPE/);
    await expect(sessions.due()).rejects.toThrow("WRONGTYPE");
    expect(await store.load("a")).toBe(null);
  });

  test("the client's protocol and type mapping make no difference", async () => {
    const { open, ports, prefix, sessions } = makePlace();
    const typeMapping = { [RESP_TYPES.BLOB_STRING]: Buffer, [RESP_TYPES.NUMBER]: String, [RESP_TYPES.DOUBLE]: String };
    const client = await open(ports, { RESP: 3, useReplicas: true });
    const mapped = durable(rules, redisStore(client.withTypeMapping(typeMapping), { prefix }));
    for (const name of ["é", "😀"]) await mapped.transact("é", write(name), { now: 0.5 });
    expect([await mapped.due(1000.25), await mapped.due(1000.5)]).toEqual([[], ["é"]]);
    expect(await logOf(sessions, "é")).toEqual(["é", "😀"]);
  });
}

describe.skipIf(!hasRedis)("one server", () => {
  const makePlace = useRedis(1);

  test("a server that is full refuses a session with no timer", async () => {
    const { client, store } = makePlace();
    await client.configSet({ maxmemory: "1", "maxmemory-policy": "noeviction" });
    onTestFinished(() => client.configSet({ maxmemory: "0" }));
    await expect(store.save("a", null, "{}", null)).rejects.toThrow(/OOM/);
    await expect(durable(rules, store).transact("a", write("first"))).rejects.toMatchObject({ code: "store-failed" });
  });

  test.each([100, 4])("due works on a client that queues %i commands", async (commandsQueueMaxLength) => {
    const { open, ports, prefix } = makePlace();
    const store = redisStore(await open(ports, { commandsQueueMaxLength }), { prefix });
    await store.save("a", null, "{}", 5);
    expect(await store.due(9)).toEqual(["a"]);
  });

  commonTests(makePlace);

  test("the manual's example runs", () => {
    const REDIS_URL = `redis://127.0.0.1:${makePlace().ports[0]}`;
    expectExampleToHold("stores.md", exampleIn("stores.md", "createClient"), { REDIS_URL });
  });

  test("a save whose reply is lost fails, and its once key gives the outcome", async () => {
    const { open, ports, prefix, sessions } = makePlace();
    const proxy = createServer((near) => {
      const far = connect(ports[0], "127.0.0.1");
      let saving = false;
      near.on("data", (chunk) => {
        saving ||= chunk.includes("ruleloom-session");
        far.write(chunk);
      });
      far.on("data", (chunk) => (saving ? near.destroy() : near.write(chunk)));
      near.on("close", () => far.destroy());
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void proxy.close());
    await once(proxy, "listening");
    const cut = durable(rules, redisStore(await open([proxy.address().port]), { prefix }));
    const call = { now: 0, once: "key" };
    await expect(cut.transact("a", write("first"), call)).rejects.toThrow("may or may not have been made");
    expect(await logOf(sessions, "a")).toEqual(["first"]);
    expect((await sessions.transact("a", write("again"), call)).events).toMatchObject([{ data: "first" }]);
  });

  test.each([
    [
      "a save",
      "ruleloom-session",
      (sessions) => sessions.transact("a", write("first"), { now: 0 }),
      ["first", "second"],
    ],
    ["a removal", "It was sent again", (sessions) => sessions.remove("a"), ["second"]],
  ])("%s that ioredis sends again is applied once, though another has saved since", async (_, mark, change, log) => {
    const { client, open, ports, prefix, sessions } = makePlace();
    let cuts = 1;
    const proxy = createServer((near) => {
      const far = connect(ports[0], "127.0.0.1");
      let saving = false;
      near.on("data", (chunk) => {
        saving ||= chunk.includes(mark) && cuts-- > 0;
        far.write(chunk);
      });
      far.on("data", async (chunk) => {
        if (!saving) return near.write(chunk);
        await sessions.transact("a", write("second"), { now: 0 });
        near.destroy();
      });
      near.on("close", () => far.destroy());
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void proxy.close());
    await once(proxy, "listening");
    const resending = await open([proxy.address().port], { retryStrategy: () => 1 }, "ioredis");
    await change(durable(rules, redisStore(resending, { prefix })));
    expect([cuts, await logOf(sessions, "a")]).toEqual([-1, log]);
    expect(await client.keys(`${prefix}*:saved:*`)).toEqual([]);
  });

  test("a save that reaches the server twice is applied once", async () => {
    const { client, prefix, sessions } = makePlace();
    const repeating = { eval: (...args) => client.eval(...args).then(() => client.eval(...args)) };
    await durable(rules, redisStore(repeating, { prefix })).transact("a", write("first"), { now: 0 });
    expect(await logOf(sessions, "a")).toEqual(["first"]);
  });
});

describe.skipIf(!hasRedis)("a cluster of three", () => {
  const makePlace = useRedis(3);
  commonTests(makePlace);

  test("sessions spread over the nodes, even if their ids have one hash tag", async () => {
    const { nodes, prefix, sessions } = makePlace();
    const ids = Array.from({ length: 300 }, (_, index) => `{user}${index}`);
    await Promise.all(ids.map((id, now) => sessions.transact(id, write("first"), { now })));
    for (const node of nodes) expect((await node.keys(`${prefix}*:session:*`)).length).toBeGreaterThan(60);
    expect(await sessions.due(2000)).toEqual(ids);
  });

  test("a transaction waits while its slot moves to another node", async () => {
    const { client, nodes, ports, prefix, sessions, keyOf } = makePlace();
    await sessions.transact("a", write("first"), { now: 0 });
    const slot = await nodes[0].clusterKeySlot(keyOf("a"));
    const counts = await Promise.all(nodes.map((node) => node.clusterCountKeysInSlot(slot)));
    const from = counts.findIndex(Boolean);
    const to = (from + 1) % 3;
    const names = await Promise.all(nodes.map((node) => node.clusterMyId()));
    const migrate = (keys) =>
      nodes[from].sendCommand(["MIGRATE", "127.0.0.1", `${ports[to]}`, "", "0", "60000", "KEYS", ...keys]);
    await nodes[to].clusterSetSlot(slot, "IMPORTING", names[from]);
    await nodes[from].clusterSetSlot(slot, "MIGRATING", names[to]);
    await migrate([keyOf("a")]);

    const refusals = [];
    const finishMove = async (error) => {
      if (refusals.push(error.message) > 1) throw error;
      await migrate(await nodes[from].clusterGetKeysInSlot(slot, 1000));
      for (const index of [to, from, (to + 1) % 3]) await nodes[index].clusterSetSlot(slot, "NODE", names[to]);
      throw error;
    };
    const watched = { eval: (...args) => client.eval(...args).catch(finishMove) };
    await durable(rules, redisStore(watched, { prefix })).transact("a", write("second"), { now: 0 });
    expect(refusals[0]).toMatch(/^TRYAGAIN/);
    expect([await logOf(sessions, "a"), await sessions.due(1000)]).toEqual([["first", "second"], ["a"]]);
  });
});

test.each([
  ["an ioredis pipeline", () => new Redis({ lazyConnect: true }).pipeline()],
  ["a node-redis transaction", () => createClient().multi()],
  ["node-redis in legacy mode", () => createClient().legacy()],
  ["node-redis in legacy mode", () => createClient4({ legacyMode: true })],
  ["node-redis 3 or earlier", () => ({ eval() {}, internal_send_command() {} })],
  ["@upstash/redis", () => ({ eval() {}, createScript() {}, autoPipeline() {} })],
  ['this Promise has no method "eval"', () => Promise.resolve()],
])("redisStore refuses %s when it is made", (name, make) => {
  expect(() => redisStore(make())).toThrow(name);
});

test("redisStore checks its arguments", () => {
  for (const client of [undefined, "text", {}, Promise.resolve()])
    expect(() => redisStore(client)).toThrow("node-redis");
  const client = { eval: async () => [] };
  for (const prefix of [7, null, "{app}", "}", "\ud800"])
    expect(() => redisStore(client, { prefix })).toThrow('"prefix"');
  expect(() => redisStore(client, { prefx: "a" })).toThrow('no option "prefx"');
});
