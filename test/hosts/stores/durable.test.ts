import { describe, expect, test, vi } from "vitest";
import { durable } from "../../../src/entries/store.js";
import { encodeRecord } from "../../../src/hosts/stores/record.js";
import { compile, InputError, RuleloomError } from "../../../src/index.js";
import { ODD_IDS, storeContract } from "./contract.js";
import ledger from "./ledger.json";
import { memoryStore } from "./memory.js";
import { logOf, rules, write } from "./trials.js";

const recorded = (data) => ({ name: "recorded", data, rule: "record" });
const now = 0;

function setUp(options) {
  const store = memoryStore();
  return { store, sessions: durable(rules, store, options) };
}

describe("the manual's store keeps the contract", () => storeContract(memoryStore));

describe("transact", () => {
  test("awaits the function, fires, and gives the events of every fire", async () => {
    const { sessions } = setUp();
    const change = async (session) => {
      write("a")(session);
      session.fire({ now });
      await null;
      write("b")(session);
      return new Map([[1, 2]]);
    };
    const outcome = await sessions.transact("s", change, { now });
    expect(outcome).toEqual({ result: new Map([[1, 2]]), events: [recorded("a"), recorded("b")] });
    expect((await sessions.transact("s", () => {})).events).toEqual([]);
  });

  test("starts the clock at now, and due takes each form of time", async () => {
    const { sessions } = setUp();
    await sessions.transact("past", write("a"), { now: "2001-01-01" });
    await sessions.transact("future", write("a"), { now: new Date("2999-01-01") });
    expect(await sessions.due("2001-01-01T00:00:00.999Z")).toEqual([]);
    for (const time of ["2001-01-01T00:00:01Z", new Date("2002"), 978_307_201_000, undefined])
      expect(await sessions.due(time)).toEqual(["past"]);
  });

  test("saves nothing if the function or the rules throw", async () => {
    const store = memoryStore();
    const sessions = durable(compile(ledger, { limits: { firings: 1 } }), store);
    const failure = new Error("no");
    const fail = (session) => write("a")(session) && Promise.reject(failure);
    await expect(sessions.transact("s", fail, { once: "k" })).rejects.toBe(failure);
    const tooMany = (session) => session.insertAll("writes", [{ name: "a" }, { name: "b" }]);
    await expect(sessions.transact("s", tooMany, { once: "k" })).rejects.toMatchObject({ code: "limit" });
    expect(await store.load("s")).toBe(null);
  });

  test("starts again after a conflict, with only the last attempt's events, up to its attempts", async () => {
    const { store, sessions } = setUp({ attempts: 3 });
    const losing = (times) =>
      vi.fn(async (session) => {
        if (times-- > 0) await durable(rules, store).transact("s", write("rival"), { now });
        write("mine")(session);
      });
    expect((await sessions.transact("s", losing(2), { now })).events).toEqual([recorded("mine")]);
    const hopeless = losing(9);
    const error = await sessions.transact("s", hopeless, { now }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RuleloomError);
    expect(error).toMatchObject({ code: "store-conflict", message: expect.stringMatching(/"s" .* 3 attempt/) });
    expect(await logOf(sessions, "s")).toEqual(["rival", "rival", "mine", "rival", "rival", "rival"]);
  });

  test("queues the calls on one id, past a failure, and not those on another", async () => {
    const { sessions } = setUp({ attempts: 1 });
    const calls = [
      sessions.transact("s", write("removed"), { now }),
      sessions.remove("s"),
      sessions.transact("s", () => Promise.reject("no")).catch(() => {}),
      sessions.transact("s", () => sessions.transact("other", write("x")), { now }),
      ...["a", "b", "c"].map((name) => sessions.transact("s", write(name), { now })),
    ];
    await Promise.all(calls);
    expect(await logOf(sessions, "s")).toEqual(["a", "b", "c"]);
  });

  test("does not hang on a call that waits for its own id", async () => {
    const { sessions } = setUp({ queueTimeout: 5 });
    await expect(sessions.transact("s", () => sessions.transact("s", write("a")))).rejects.toThrow("its own id");
    expect(await logOf(sessions, "s")).toEqual([]);
  });

  test("takes any string as an id, a once key or a value", async () => {
    const { sessions } = setUp();
    for (const text of ODD_IDS) {
      for (const name of [text, "repeat"]) await sessions.transact(text, write(name), { now, once: text });
      expect(await logOf(sessions, text)).toEqual([text]);
    }
  });
});

describe("once", () => {
  test.each([[undefined], [null], [false], [-0], [""], [JSON.parse('{"__proto__":[1]}')], [{ a: 1, b: undefined }]])(
    "a repeat runs nothing, and gives the first outcome with result %j",
    async (result) => {
      const { store, sessions } = setUp();
      const first = await sessions.transact("s", (session) => write("a")(session) && result, { now, once: "k" });
      expect(JSON.stringify(first)).toBe(JSON.stringify({ result, events: [recorded("a")] }));
      const before = await store.load("s");
      const change = vi.fn();
      expect(await durable(rules, store).transact("s", change, { once: "k" })).toStrictEqual(first);
      expect([change.mock.calls, await store.load("s")]).toEqual([[], before]);
    },
  );

  test("a result that JSON would change is refused", async () => {
    const { store, sessions } = setUp();
    const cyclic = [];
    cyclic.push(cyclic);
    for (const bad of [new Date(), new Map(), NaN, Infinity, 1n, Symbol(), () => {}, [undefined], Array(1), cyclic])
      await expect(sessions.transact("s", () => ({ bad }), { once: "k" })).rejects.toThrow(InputError);
    await expect(sessions.transact("s", () => ({ a: [NaN] }), { once: "k" })).rejects.toThrow('result["a"][0]');
    expect(await store.load("s")).toBe(null);
  });

  test("rivals with one key apply it once", async () => {
    const { store, sessions } = setUp();
    const outcomes = await Promise.all(
      ["a", "b"].map((name) => durable(rules, store).transact("s", write(name), { now, once: "k" })),
    );
    expect([outcomes[1], await logOf(sessions, "s")]).toEqual([outcomes[0], ["a"]]);
  });

  test.each([
    [{ onceKeys: 2 }, 2],
    [undefined, 1000],
  ])("with %j, the latest %i keys are kept", async (options, kept) => {
    const { sessions } = setUp(options);
    const resultOf = async (key, result) => (await sessions.transact("s", () => result, { once: `${key}` })).result;
    for (let key = 0; key <= kept; key++) await resultOf(key, "first");
    await sessions.transact("s", () => {});
    expect([await resultOf(1, "second"), await resultOf(0, "second")]).toEqual(["first", "second"]);
  });
});

describe("records", () => {
  const FORMAT_1 =
    'ruleloom-session 1 57096b0d\n{"id":"s","snapshot":{"version":1,"clock":0,"nextId":3,"context":{},"given":[],"facts":[[2,"log",{"name":"a"}]],"fired":[],"seen":[],"timers":[[1000,"alarms",{},"alarm"]],"events":[]},"once":[["k",{"result":1,"events":[{"name":"recorded","data":"a","rule":"record"}]}]]}';

  test("format 1 stays readable", async () => {
    const { store, sessions } = setUp();
    await store.save("s", null, FORMAT_1, 1000);
    expect(await sessions.transact("s", write("b"), { once: "k" })).toEqual({ result: 1, events: [recorded("a")] });
    expect(await logOf(sessions, "s")).toEqual(["a"]);
  });

  test("a change to any one character is found", async () => {
    for (let at = 0; at < FORMAT_1.length; at++) {
      const { store, sessions } = setUp();
      const changed = String.fromCharCode(FORMAT_1.charCodeAt(at) ^ 1);
      await store.save("s", null, FORMAT_1.slice(0, at) + changed + FORMAT_1.slice(at + 1), null);
      await expect(sessions.transact("s", () => {})).rejects.toThrow('session "s" is damaged');
    }
  });

  test.each([
    [{ snapshot: { version: 3 }, once: [] }, /"s" cannot be restored: .*version 3/],
    [{ snapshot: {}, once: [["k"]] }, /"s" is damaged/],
    [{ snapshot: {} }, /"s" is damaged/],
  ])("%j is refused despite its checksum", async (record, message) => {
    const { store, sessions } = setUp();
    await store.save("s", null, encodeRecord({ id: "s", ...record }), null);
    await expect(sessions.transact("s", () => {})).rejects.toThrow(message);
  });
});

test("a store that fails or answers wrongly is not tried again", async () => {
  const cause = new Error("disk full");
  for (const [method, answer] of [
    ["save", () => Promise.reject(cause)],
    ["save", async () => undefined],
    ["load", async () => ({ version: 1, data: "" })],
  ]) {
    const broken = vi.fn(answer);
    const outcome = durable(rules, { ...memoryStore(), [method]: broken }).transact("s", write("a"));
    await expect(outcome).rejects.toMatchObject({ code: "store-failed", message: expect.stringContaining('"s"') });
    expect(broken).toHaveBeenCalledOnce();
  }
});

test("arguments are checked", async () => {
  const { store, sessions } = setUp();
  const options = [7, { attempts: 0 }, { onceKeys: 1.5 }, { queueTimeout: Infinity }, { retries: 1 }];
  for (const args of [[ledger, store], [rules], [rules, { load() {} }], ...options.map((each) => [rules, store, each])])
    expect(() => durable(...args)).toThrow(InputError);
  const calls = ["k", { once: 7 }, { once: null }, { onse: "k" }, { now: "soon" }];
  for (const args of [[7, write("a")], ["s"], ...calls.map((call) => ["s", write("a"), call])])
    await expect(sessions.transact(...args)).rejects.toThrow(InputError);
  await expect(sessions.due(NaN)).rejects.toThrow(InputError);
  await expect(sessions.remove()).rejects.toThrow(InputError);
});
