import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { durable, postgresStore } from "../../../src/entries/store.js";
import { exampleIn, expectExampleToHold } from "../../support/manual.js";
import { storeContract } from "./contract.js";
import { hasPostgres, startPostgres } from "./postgres-server.js";
import { durableTrials, logOf, rules, write } from "./trials.js";

if (!hasPostgres) {
  if (process.env.REQUIRE_PROGRAMS) throw new Error("REQUIRE_PROGRAMS is set, but PostgreSQL is not installed.");
  process.stderr.write("Skipped the tests against PostgreSQL, because it is not installed.\n");
}

describe.skipIf(!hasPostgres)("a server", () => {
  const stops = [];
  let server = null;
  let made = 0;
  beforeAll(async () => {
    server = await startPostgres(stops);
  }, 120_000);
  afterAll(async () => {
    for (const stop of stops.reverse()) await stop();
  }, 60_000);

  function makePlace(pool = server.pool) {
    const table = `Test${made++}`;
    const overwrite = (id, data) =>
      pool.query(`UPDATE "${table}" SET data = $2 WHERE id = $1`, [JSON.stringify(id), data]);
    return { place: { url: server.url, table }, table, store: postgresStore(pool, { table }), overwrite };
  }

  test("the index of one table does not take the name of another", async () => {
    for (const table of ["orders", "orders_due"])
      expect(await postgresStore(server.pool, { table }).due(0)).toEqual([]);
  });

  describe("the contract", () => storeContract(() => makePlace().store));
  describe("the contract, where transactions are serializable", () => {
    let pool = null;
    beforeAll(() => {
      pool = server.open({ options: "-c default_transaction_isolation=serializable" });
    });
    storeContract(() => makePlace(pool).store);
  });
  describe("between processes", () => durableTrials(makePlace));

  test("many stores can make one table at once", async () => {
    const { table } = makePlace();
    const stores = Array.from({ length: 8 }, () => postgresStore(server.pool, { table }));
    expect(await Promise.all(stores.map((store) => store.load("a")))).toEqual(stores.map(() => null));
  });

  test("a role that cannot make the table is told so, and works once it is there", async () => {
    await server.pool.query("CREATE ROLE app LOGIN; CREATE SCHEMA rules; GRANT USAGE ON SCHEMA rules TO app");
    const table = "rules.sessions";
    const pool = server.open({ connectionString: server.url.replace("test@", "app@") });
    const sessions = durable(rules, postgresStore(pool, { table }));
    await expect(sessions.transact("a", write("first"))).rejects.toThrow(/session "a": permission denied/);
    await postgresStore(server.pool, { table }).load("a");
    await server.pool.query("GRANT SELECT, INSERT, UPDATE, DELETE ON rules.sessions TO app");
    await sessions.transact("a", write("first"), { now: 0 });
    expect(await logOf(sessions, "a")).toEqual(["first"]);
  });

  test("the manual's example runs", () => {
    expectExampleToHold("stores.md", exampleIn("stores.md", "new Pool"), { DATABASE_URL: server.url });
  });
});

test("postgresStore checks its arguments", () => {
  for (const pool of [undefined, "postgres://", {}, Promise.resolve()]) expect(() => postgresStore(pool)).toThrow("pg");
  for (const table of [7, "", 'a"; DROP TABLE b; --', "a.b.c", "x".repeat(60)])
    expect(() => postgresStore({ query() {} }, { table })).toThrow('"table"');
});
