// What every SessionStore must do. To test your own, copy this file and call storeContract(() => anEmptyStore).
import { expect, test } from "vitest";

export const ODD_IDS = [
  ...["", " ", ".", "..", "../x", "a/b", "a\\b", "/", "con", "__proto__", "*", '"', "a\nb", "due"],
  ...["a", "A", "a\0", "a\0b", "\0", "\ud800", "\udc00", "\ufffd", "\\ud800", "😀", "\u00e9", "e\u0301"],
  ...["{", "}", "{}", "{0}", "a{b}c", "x".repeat(10_000), `${"x".repeat(9_999)}y`],
];

export function storeContract(makeStore) {
  const rule = (name, check) => test(name, async () => check(await makeStore()));
  const versionOf = async (store, id) => (await store.load(id))?.version ?? null;
  const put = async (store, id, data, due = null) =>
    expect(await store.save(id, await versionOf(store, id), data, due)).toBe(true);

  rule("starts empty", async (store) => {
    expect(await store.load("a")).toBe(null);
    expect(await store.due(8.64e15)).toEqual([]);
    await store.remove("a");
  });

  rule("gives back exactly the data that was saved", async (store) => {
    for (const data of ["", " one\r\ntwo\n", '{ "b": 1.0, "a": 2 }', "\ufeffé😀", "é".repeat(500_000)]) {
      await put(store, "a", data);
      expect(await store.load("a")).toEqual({ version: expect.any(String), data });
    }
  });

  rule("saves only over the expected version, and otherwise changes nothing", async (store) => {
    await put(store, "a", "first");
    const stale = await versionOf(store, "a");
    await put(store, "a", "second", 10);
    const current = await store.load("a");
    for (const version of [null, stale]) {
      for (const due of [null, 5, 20]) expect(await store.save("a", version, "late", due)).toBe(false);
    }
    expect(await store.save("b", current.version, "late", 5)).toBe(false);
    expect([await store.load("a"), await store.load("b")]).toEqual([current, null]);
    expect([await store.due(9), await store.due(10)]).toEqual([[], ["a"]]);
  });

  rule("lets exactly one of several rivals save", async (store) => {
    for (let round = 0; round < 4; round++) {
      const version = await versionOf(store, "a");
      const saved = await Promise.all([0, 1, 2, 3, 4, 5].map((rival) => store.save("a", version, `${rival}`, rival)));
      expect(saved.filter(Boolean)).toHaveLength(1);
      const winner = saved.indexOf(true);
      expect((await store.load("a")).data).toBe(`${winner}`);
      expect([await store.due(winner - 1), await store.due(winner)]).toEqual([[], ["a"]]);
    }
  });

  rule("never repeats a version, even for the same data after a removal", async (store) => {
    const earlier = [];
    for (let step = 1; step <= 6; step++) {
      await put(store, "a", "same");
      const version = await versionOf(store, "a");
      expect(earlier).not.toContain(version);
      for (const stale of earlier) expect(await store.save("a", stale, "late", null)).toBe(false);
      earlier.push(version);
      if (step % 2 === 0) await store.remove("a");
    }
  });

  rule("removes a session with its due time, and no other", async (store) => {
    await put(store, "a", "gone", 1);
    await put(store, "b", "kept", 1);
    const version = await versionOf(store, "a");
    await store.remove("a");
    expect(await store.save("a", version, "late", 1)).toBe(false);
    expect(await store.load("a")).toBe(null);
    expect(await store.due(1)).toEqual(["b"]);
  });

  rule("lists what is due, earliest first, to a fraction of a millisecond", async (store) => {
    const times = [-8.64e15, -1.5, 0, 1e-7, 9, 10, 1_900_000_000_000.25, 1_900_000_000_000.5, 8.64e15, 1e21];
    for (const time of times.toReversed()) await put(store, `at ${time}`, "", time);
    await put(store, "never", "");
    for (const [index, time] of times.entries()) {
      expect(await store.due(time)).toEqual(times.slice(0, index + 1).map((each) => `at ${each}`));
    }
  });

  rule("keeps only the latest due time", async (store) => {
    for (const due of [10, 30, 30, null, 20, 10]) {
      await put(store, "a", "", due);
      for (const now of [15, 30]) expect(await store.due(now)).toEqual(due !== null && due <= now ? ["a"] : []);
    }
  });

  rule("takes any string as an id", async (store) => {
    for (const [index, id] of ODD_IDS.entries()) expect(await store.save(id, null, `${index}`, index)).toBe(true);
    expect(await store.due(ODD_IDS.length)).toEqual(ODD_IDS);
    for (const [index, id] of ODD_IDS.entries()) {
      expect((await store.load(id)).data).toBe(`${index}`);
      await store.remove(id);
    }
    expect(await store.due(ODD_IDS.length)).toEqual([]);
  });

  rule("shows a reader whole saves, in order, while a writer works", async (store) => {
    const dataOf = (count) => `${count} `.repeat(1000);
    await put(store, "a", dataOf(0));
    const write = async () => {
      for (let count = 1; count <= 40; count++) await put(store, "a", dataOf(count));
    };
    const read = async () => {
      for (let last = 0; last < 40; ) {
        const { data } = await store.load("a");
        expect(Number.parseInt(data, 10)).toBeGreaterThanOrEqual(last);
        last = Number.parseInt(data, 10);
        expect(data).toBe(dataOf(last));
        await new Promise((resume) => setTimeout(resume));
      }
    };
    await Promise.all([write(), read(), read()]);
  });
}
