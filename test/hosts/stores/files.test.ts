import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { durable, fileStore } from "../../../src/entries/store.js";
import { Disk } from "../../../src/hosts/stores/files/disk.js";
import { scratchDirectory } from "../../support/command.js";
import { storeContract } from "./contract.js";
import { durableTrials, rules, write } from "./trials.js";

function makePlace() {
  const directory = join(scratchDirectory(), "not/yet/made");
  const home = (id) => join(directory, "sessions", createHash("sha256").update(JSON.stringify(id)).digest("hex"));
  const fileOf = (id, kind) =>
    join(
      home(id),
      readdirSync(home(id)).find((name) => name.startsWith(kind)),
    );
  /** The names of all that is stored, with hashes and tokens left out. */
  const contents = () =>
    readdirSync(directory, { recursive: true })
      .filter((path) => path.includes("/"))
      .map((path) => path.replace(/[0-9a-f]{64}/, "H").replace(/\.[^/]*/g, ""))
      .sort();
  const overwrite = (id, data) => writeFileSync(fileOf(id, "data"), data);
  return { place: { directory }, directory, store: fileStore(directory), home, fileOf, contents, overwrite };
}

const ONE_SESSION = ["due/H", "sessions/H", "sessions/H/data", "sessions/H/head", "sessions/H/id"];
const CHANGES = ["makeDirectory", "write", "sync", "move", "delete", "deleteTree"];

/** Calls `before` ahead of each change to the disk, and waits for it. */
function intercept(before) {
  onTestFinished(() => vi.restoreAllMocks());
  for (const method of CHANGES) {
    const original = Disk.prototype[method];
    vi.spyOn(Disk.prototype, method).mockImplementation(async function (...args) {
      await before(method, ...args);
      return original.apply(this, args);
    });
  }
}

/** Runs an operation, and holds it up before its nth change. Null if it makes fewer. */
async function pauseAt(nth, operation) {
  const paused = new Promise((reached) => {
    let count = 0;
    intercept(() => ++count === nth && new Promise(reached));
  });
  const finished = operation();
  const release = await Promise.race([paused, finished.then(() => null)]);
  vi.restoreAllMocks();
  return release && (() => release() ?? finished);
}

function ageScratch(directory) {
  for (const name of readdirSync(join(directory, "tmp"))) utimesSync(join(directory, "tmp", name), 0, 0);
}

describe("the contract", () => storeContract(() => makePlace().store));
describe("between processes", () => durableTrials(makePlace));

describe.each(["create", "replace", "remove"])("a writer that stops at each step of a %s", (kind) => {
  async function eachStep(check) {
    let step = 1;
    for (; ; step++) {
      const place = makePlace();
      const { store } = place;
      if (kind !== "create") await store.save("a", null, "old", 1);
      const version = (await store.load("a"))?.version ?? null;
      const resume = await pauseAt(step, () =>
        kind === "remove" ? store.remove("a") : store.save("a", version, "new", 2),
      );
      if (!resume) break;
      await check({ ...place, resume, seen: await store.load("a") });
    }
    expect(step).toBeGreaterThan(4);
  }

  test("for good leaves the old or the new session, and litter that is cleared", () =>
    eachStep(async ({ store, seen, directory, contents }) => {
      expect({ create: [undefined, "new"], replace: ["old", "new"], remove: ["old", undefined] }[kind]).toContain(
        seen?.data,
      );
      expect([await store.due(1), await store.due(2)]).toEqual([seen?.data === "old" ? ["a"] : [], seen ? ["a"] : []]);
      expect(await store.save("a", seen?.version ?? null, "next", 3)).toBe(true);
      ageScratch(directory);
      expect(await fileStore(directory).due(3)).toEqual(["a"]);
      expect(contents()).toEqual(ONE_SESSION);
    }));

  if (kind === "remove") return;

  test("keeps its timer through a poll", () =>
    eachStep(async ({ store, directory, resume }) => {
      await fileStore(directory).due(2);
      expect(await resume()).toBe(true);
      expect(await store.due(2)).toEqual(["a"]);
    }));

  test("tells the truth after it was taken for dead", () =>
    eachStep(async ({ store, directory, resume }) => {
      ageScratch(directory);
      await fileStore(directory).due(2);
      const saved = await resume();
      expect([(await store.load("a"))?.data === "new", await store.due(2)]).toEqual([saved, saved ? ["a"] : []]);
    }));

  test("harms nothing after the session was removed and made again", () =>
    eachStep(async ({ store, seen, resume, contents }) => {
      await store.remove("a");
      await store.save("a", null, "reborn", 3);
      expect(await resume()).toBe(seen?.data === "new");
      expect([(await store.load("a")).data, await store.due(2), await store.due(3)]).toEqual(["reborn", [], ["a"]]);
      expect(contents()).toEqual(ONE_SESSION);
    }));
});

test("a save syncs its files' directories before the commit, and the commit before it deletes anything", async () => {
  const { store } = makePlace();
  await store.load("a");
  const steps = [];
  intercept((method, path) => steps.push(`${method} ${path.replace(/[0-9a-f]{64}/, "H").replace(/\.[^/]*/g, "")}`));
  await store.save("a", null, "", 1);
  expect(steps.splice(0).slice(4)).toEqual([
    "sync tmp/new",
    "write due/H",
    "sync due",
    "move tmp/new",
    "sync sessions",
  ]);
  await store.save("a", (await store.load("a")).version, "", 2);
  expect(steps).toEqual([
    ...["sync sessions", "write sessions/H/data", "sync sessions/H", "write due/H", "sync due"],
    ...["move sessions/H/head", "sync sessions/H", "delete due/H", "delete sessions/H/data"],
  ]);
});

test("due looks at no session whose time has not come", async () => {
  const { store, home, directory } = makePlace();
  for (const [id, due] of Object.entries({ soon: 1, later: 2, never: null })) await store.save(id, null, "", due);
  const list = vi.spyOn(Disk.prototype, "list");
  onTestFinished(() => list.mockRestore());
  expect(await store.due(1)).toEqual(["soon"]);
  expect(list.mock.calls).toEqual([[relative(directory, home("soon"))]]);
});

test.each([
  ["no head", ({ fileOf }) => rmSync(fileOf("a", "head"))],
  ["no data", ({ fileOf }) => rmSync(fileOf("a", "data"))],
  ["two heads", ({ fileOf }) => writeFileSync(fileOf("a", "head").replace("_0_", "_1_"), "")],
  ["a file for a directory", ({ home }) => rmSync(home("a"), { recursive: true }) ?? writeFileSync(home("a"), "")],
])("a session with %s is damaged, stays due, and can be removed", async (_, damage) => {
  const place = makePlace();
  const sessions = durable(rules, place.store);
  await sessions.transact("a", write("first"), { now: 0 });
  damage(place);
  const before = place.contents();
  await expect(sessions.transact("a", write("second"))).rejects.toThrow(/session "a" is damaged: .*sessions/);
  expect([await sessions.due(), place.contents()]).toEqual([["a"], before]);
  await sessions.remove("a");
  expect([await sessions.due(), place.contents()]).toEqual([[], []]);
});

test("a damaged marker does not hide a timer", async () => {
  const { store, directory, fileOf } = makePlace();
  await store.save("a", null, "", 1);
  writeFileSync(join(directory, "due", readdirSync(join(directory, "due"))[0]), '"b"');
  expect(await store.due(1)).toEqual(["a"]);
  writeFileSync(fileOf("a", "id"), "");
  await expect(store.due(1)).rejects.toMatchObject({ code: "store-damaged" });
});

test("other people's files are left alone", async () => {
  const { store, directory, contents } = makePlace();
  for (const folder of ["tmp", "due", "sessions"]) mkdirSync(join(directory, folder, "notes"), { recursive: true });
  ageScratch(directory);
  expect([await store.due(1), contents()]).toEqual([[], ["due/notes", "sessions/notes", "tmp/notes"]]);
});

test("a directory that cannot be used gives a clear error", async () => {
  for (const directory of [undefined, 7, "", "a\0"]) expect(() => fileStore(directory)).toThrow("must be a path");
  const file = join(scratchDirectory(), "file");
  writeFileSync(file, "");
  await expect(durable(rules, fileStore(file)).transact("a", write("x"))).rejects.toMatchObject({
    code: "store-failed",
    message: expect.stringContaining(file),
  });
});
