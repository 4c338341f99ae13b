import { expect, onTestFinished, test, vi } from "vitest";
import { durable } from "../../../src/entries/store.js";
import { memoryStore } from "./memory.js";
import { rules, write } from "./trials.js";

function stopClock() {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
}

async function ledger(writes, options) {
  const store = memoryStore();
  const sessions = durable(rules, store, { outbox: true, ...options });
  for (const [id, names] of Object.entries(writes))
    for (const name of names) await sessions.transact(id, write(name), { now: 0 });
  /** The data of what is handed over at a time. The handler throws on `refused`. */
  const handedAt = async (now, refused) => {
    const handed = [];
    await sessions.deliver(
      async ({ data }) => {
        handed.push(data);
        if (data === refused) throw new Error("down");
      },
      { now },
    );
    return handed;
  };
  return { store, sessions, handedAt };
}

test("events are handed over once, with their session and an id", async () => {
  const { sessions, store } = await ledger({ a: ["x", "y"] });
  expect((await store.load("a")).data).toMatch(/^ruleloom-session 2 /);
  const events = [];
  expect(await sessions.deliver((event) => events.push(event))).toEqual({ delivered: 2, failed: [] });
  const event = (data) => ({ id: expect.any(String), session: "a", name: "recorded", data, rule: "record" });
  expect(events).toEqual([event("x"), event("y")]);
  expect(events[0].id).not.toBe(events[1].id);
  expect(await sessions.deliver(() => expect.unreachable())).toEqual({ delivered: 0, failed: [] });
  expect((await store.load("a")).data).toMatch(/^ruleloom-session 1 /);
});

test("an event that fails waits ever longer, and holds up only those behind it", async () => {
  const { sessions, handedAt } = await ledger({ a: ["x", "y", "z"], b: ["other"] });
  expect((await handedAt(0, "y")).sort()).toEqual(["other", "x", "y"]);
  await sessions.transact("a", write("later"), { now: 0 });
  expect([await handedAt(999), await handedAt(1000, "y")]).toEqual([[], ["y"]]);
  expect([await handedAt(2999), await handedAt(3000, "z")]).toEqual([[], ["y", "z"]]);
  expect(await handedAt(4000)).toEqual(["z", "later"]);
});

test("the wait is an hour at most, and the id stays", async () => {
  const { sessions } = await ledger({ a: ["x"] });
  const ids = new Set();
  for (let hour = 0; hour < 1100; hour++) {
    const { failed } = await sessions.deliver(() => Promise.reject("down"), { now: hour * 3_600_000 });
    expect(failed).toEqual([{ session: "a", id: expect.any(String), error: "down" }]);
    ids.add(failed[0].id);
  }
  expect(ids.size).toBe(1);
});

test("a worker that hangs keeps its session until its lease ends, and then changes nothing", async () => {
  stopClock();
  const { sessions, handedAt } = await ledger({ a: ["x", "y"], b: ["other"] }, { lease: 500 });
  const [slow, resumes] = [[], []];
  const handle = ({ data }) => slow.push(data) && data === "x" && new Promise((resume) => resumes.push(resume));
  const hanging = sessions.deliver(handle, { now: 0 });
  while (slow.length < 2) await new Promise(setImmediate);
  expect([await handedAt(499), await handedAt(500, "y")]).toEqual([[], ["x", "y"]]);
  resumes[0]();
  await hanging;
  expect([slow.sort(), await handedAt(1500)]).toEqual([["other", "x"], ["y"]]);
});

test("a handler may change its own session, whose new events are left for the next call", async () => {
  const { sessions, handedAt } = await ledger({ a: ["x"] });
  const { delivered } = await sessions.deliver(({ session }) => sessions.transact(session, write("reply"), { now: 0 }));
  expect([delivered, await handedAt(0)]).toEqual([1, ["reply"]]);
});

test("due still lists only timers, which delivery leaves as they are", async () => {
  const { sessions, handedAt } = await ledger({ a: ["x"] });
  for (const _ of ["before", "after"]) {
    expect([await sessions.due(999), await sessions.due(1000)]).toEqual([[], ["a"]]);
    await handedAt(0);
  }
});

test("a transaction that throws or repeats adds no events, and one without the option loses none", async () => {
  const { sessions, store, handedAt } = await ledger({});
  for (const name of ["x", "again"]) await sessions.transact("a", write(name), { now: 0, once: "key" });
  const failing = (session) => write("lost")(session) && session.fire() && Promise.reject(new Error("no"));
  await expect(sessions.transact("a", failing)).rejects.toThrow("no");
  await durable(rules, store).transact("a", write("returned"), { now: 0 });
  expect(await handedAt(0)).toEqual(["x"]);
});

test("a damaged session is reported, and holds up no other", async () => {
  const { sessions, store } = await ledger({ a: ["x"], b: ["y"] });
  await store.save("a", (await store.load("a")).version, "?", 0);
  expect(await sessions.deliver(() => {})).toMatchObject({
    delivered: 1,
    failed: [{ session: "a", error: { code: "store-damaged" } }],
  });
  expect(await sessions.due(0)).toEqual(["a"]);
});

test("deliver checks its arguments", async () => {
  await expect(durable(rules, memoryStore()).deliver(() => {})).rejects.toThrow("outbox: true");
  const { sessions } = await ledger({});
  await expect(sessions.deliver()).rejects.toThrow("a function");
  await expect(sessions.deliver(() => {}, { max: 1 })).rejects.toThrow('no option "max"');
  expect(() => durable(rules, memoryStore(), { outbox: "yes" })).toThrow("options.outbox");
});

test("a lease is renewed by the time that handlers take, though the caller gives the time", async () => {
  stopClock();
  const { sessions, handedAt } = await ledger({ a: ["x", "y", "z"] }, { lease: 500 });
  const [started, taken] = [Date.now(), []];
  async function handle() {
    vi.setSystemTime(Date.now() + 400);
    taken.push(...(await handedAt(Date.now() - started)));
  }
  expect([(await sessions.deliver(handle, { now: 0 })).delivered, taken]).toEqual([3, []]);
});

test("a late success ends the back-off of a rival that failed at the same event", async () => {
  stopClock();
  const { sessions, handedAt } = await ledger({ a: ["x", "y"] }, { lease: 500 });
  await sessions.deliver(() => handedAt(500, "x"), { now: 0 });
  expect(await handedAt(501)).toEqual(["y"]);
});
