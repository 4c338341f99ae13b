// Formulas, tables, sequences, schemes and the outbox. A failure here is never mended by changing a fixture.
import { cpSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { jit } from "../../src/entries/jit.js";
import { loadDocument } from "../../src/entries/node.js";
import { durable, fileStore, postgresStore } from "../../src/entries/store.js";
import { compile } from "../../src/index.js";
import { hasPostgres, startPostgres } from "../hosts/stores/postgres-server.js";
import { scratchDirectory } from "../support/command.js";
import { expectEmbeddedTestsToPass } from "../support/embedded.js";
import { built } from "../tools/build/built.js";
import { fixture, rowsOf } from "./fixtures.js";

const document = loadDocument(fixture("claims.yaml"));
const rules = compile(document);

test("the document and its sheets give their answers, in generated code too", () => {
  expectEmbeddedTestsToPass(document);
  const [{ input, now, expect: expected }] = document.tests;
  for (const generated of [jit(rules), built(document)])
    expect(generated.evaluate(input, { now }).decisions).toMatchObject(expected.decisions);
});

test("a snapshot of version 2 keeps the fields of an instance", () => {
  const session = rules.restore(rowsOf("snapshot-2.jsonl")[0]);
  expect([session.decide("hosts"), session.nextDue]).toEqual([["example.com"], Date.parse("2030-01-02T12:00:00Z")]);
});

test.each(rowsOf("scheme-buckets.jsonl"))("$key keeps its place under $scheme", ({ scheme, salt, key, ...place }) => {
  const decide = (rule) => compile({ decisions: { [salt]: { rules: [rule] } } }).decide(salt, { key });
  const variants = Array.from({ length: 100 }, (_, value) => ({ weight: 1, value }));
  const holdsAt = (rollout) => decide({ when: { rollout, by: "key", scheme }, value: true });
  expect(decide({ split: { by: "key", scheme, variants } })).toBe(place.variant);
  expect([holdsAt(place.fromPercent - 1), holdsAt(place.fromPercent)]).toEqual([null, true]);
});

/** The session has an event whose delivery failed once, at noon, and a timer for an hour later. */
async function expectSessionToGoOn(store) {
  const sessions = durable(rules, store, { outbox: true });
  async function deliveredAt(now) {
    const events = [];
    await sessions.deliver((event) => events.push(event), { now });
    return events;
  }
  const review = { name: "review", data: [0.1, 5, 0.15], rule: "rising" };
  expect(await deliveredAt("2030-01-01T12:00:00.999Z")).toEqual([]);
  expect(await deliveredAt("2030-01-01T12:00:01Z")).toEqual([
    { ...review, session: "m1", id: "ea52862e-c532-4257-addf-66e43bcbf07a" },
  ]);
  expect((await sessions.transact("m1", () => expect.unreachable(), { once: "first" })).events).toEqual([review]);

  const now = "2030-01-01T13:00:00Z";
  expect([await sessions.due(Date.parse(now) - 1), await sessions.due(now)]).toEqual([[], ["m1"]]);
  const change = (session) => {
    session.insertAll("claims", [{ cost: 1 }, { cost: 15 }]);
    return [session.decide("refund"), session.decide("trusted")];
  };
  expect((await sessions.transact("m1", change, { now })).result).toEqual([163.84, ["a"]]);
  expect((await deliveredAt(now)).map(({ data }) => data)).toEqual([[7, 15, 1], 0.3]);
}

test("a session with an outbox goes on in files", () => {
  const directory = scratchDirectory();
  cpSync(fixture("outbox-store"), directory, { recursive: true });
  return expectSessionToGoOn(fileStore(directory));
});

test.runIf(hasPostgres)("it goes on in a table of PostgreSQL", async () => {
  const stops = [];
  onTestFinished(async () => {
    for (const stop of stops.reverse()) await stop();
  });
  const { pool } = await startPostgres(stops);
  await pool.query(`CREATE TABLE ruleloom_sessions (
    key bytea PRIMARY KEY, id text NOT NULL, version text NOT NULL, data text NOT NULL, due double precision)`);
  for (const { key, id, version, data, due } of rowsOf("postgres-rows.jsonl"))
    await pool.query("INSERT INTO ruleloom_sessions VALUES (decode($1, 'hex'), $2, $3, $4, $5)", [
      key,
      id,
      version,
      data,
      due,
    ]);
  await expectSessionToGoOn(postgresStore(pool));
});
