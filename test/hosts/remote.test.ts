import { OpenFeature, ProviderEvents } from "@openfeature/server-sdk";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { jit } from "../../src/entries/jit.js";
import { ofrepHandler, RuleloomProvider } from "../../src/entries/openfeature.js";
import { remoteRuleset } from "../../src/entries/remote.js";
import { compile, RulesetError } from "../../src/index.js";
import { documentOf, FAILURES, startRuleServer } from "../support/rule-server.mjs";

const MAX_AGE = 60_000;
const pass = (time) => vi.setSystemTime(Date.now() + time);

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["Date"] });
  return () => vi.useRealTimers();
});

async function setUp(options = {}, state = {}) {
  const server = Object.assign(await startRuleServer(), state);
  onTestFinished(server.close);
  const errors = [];
  const onError = (error) => errors.push(error.message);
  const remote = remoteRuleset(`${server.url}?signature=secret`, { maxAge: MAX_AGE, onError, ...options });
  /** The version that a call gets, once the work that it began is over. */
  async function version() {
    const work = [];
    const rules = await remote.get({ waitUntil: (promise) => work.push(promise) });
    await Promise.all(work);
    return rules.decide("version", {});
  }
  return { server, errors, remote, version };
}

test("calls that come together share a request, which has the headers", async () => {
  const { server, remote } = await setUp({ headers: { authorization: "Bearer t" } });
  expect(new Set(await Promise.all([remote.get(), remote.get(), remote.get()])).size).toBe(1);
  expect(server.requests).toMatchObject([{ authorization: "Bearer t" }]);
});

test("after maxAge it answers from what it has, and revalidates once", async () => {
  const { server, version } = await setUp();
  await version();
  server.version = 2;
  pass(MAX_AGE - 1);
  expect([await version(), server.requests.length]).toEqual([1, 1]);
  pass(1);
  expect(await Promise.all([version(), version()])).toEqual([1, 1]);
  expect(await version()).toBe(2);
  expect(server.requests.map((headers) => headers["if-none-match"])).toEqual([undefined, '"v1"']);
});

test.each([true, false])("rules that have not changed stay the same object (ETags: %s)", async (tagged) => {
  const { server, remote, version, errors } = await setUp({}, { tagged });
  const first = await remote.get();
  pass(MAX_AGE);
  await version();
  expect(await remote.get()).toBe(first);
  expect([server.requests.length, errors]).toEqual([2, []]);
});

describe.each(Object.entries(FAILURES))("a reply that is %s", (failure, [, message]) => {
  const timing = message.test("timed out") ? { timeout: 1200 } : { timeout: 20_000 };

  test("keeps the last good rules, is reported, and is not retried early", async () => {
    const { server, errors, version } = await setUp({ ...timing, fallback: documentOf(0) });
    await version();
    Object.assign(server, { failure, version: 2 });
    pass(MAX_AGE);
    expect(await version()).toBe(1);
    pass(MAX_AGE - 1);
    expect([await version(), server.requests.length]).toEqual([1, 2]);
    expect(errors).toEqual([expect.stringMatching(message)]);
    expect(errors[0]).not.toContain("secret");
    server.failure = undefined;
    pass(1);
    expect([await version(), await version()]).toEqual([1, 2]);
    expect(server.requests[2]["if-none-match"]).toBe('"v1"');
  });

  test("gives the fallback, or with none rejects with the cause", async () => {
    expect(await (await setUp({ ...timing, fallback: compile(documentOf(0)) }, { failure })).version()).toBe(0);
    const { server, remote, version } = await setUp(timing, { failure });
    await expect(remote.get()).rejects.toThrow(message);
    await expect(remote.get()).rejects.toThrow(message);
    expect(server.requests.length).toBe(1);
    server.failure = undefined;
    pass(MAX_AGE);
    expect(await version()).toBe(1);
  });
});

test("a request that the host has frozen is given up, and its late reply is ignored", async () => {
  const replies = [];
  const { remote, errors } = await setUp({ fetch: () => new Promise((resolve) => replies.push(resolve)) });
  const reply = (index, version) => replies[index](Response.json(documentOf(version)));
  const first = remote.get();
  pass(2 * MAX_AGE);
  const second = remote.get();
  reply(1, 2);
  await second;
  reply(0, 1);
  await first;
  expect((await remote.get()).decide("version", {})).toBe(2);
  expect(errors).toEqual([expect.stringMatching(/timed out/)]);
});

test("no timer is left, and a fetch that ignores its signal still times out", async () => {
  vi.useFakeTimers();
  await remoteRuleset("https://rules.test/", { fetch: async () => Response.json({}) }).get();
  expect(vi.getTimerCount()).toBe(0);
  const stuck = remoteRuleset("https://rules.test/", { fetch: () => new Promise(() => {}) }).get();
  await Promise.all([expect(stuck).rejects.toThrow("timed out after 3000 ms"), vi.advanceTimersByTimeAsync(3000)]);
});

test("compile takes options or a function, and onError cannot break a call", async () => {
  const fetch = async () => Response.json({ decisions: { version: { formula: "seven()" } } });
  const functions = { seven: () => 7 };
  for (const compiler of [{ functions }, (document) => jit(compile(document, { functions }))])
    expect(await (await setUp({ fetch, compile: compiler })).version()).toBe(7);
  const onError = () => Promise.reject(new Error("broken listener"));
  await expect((await setUp({ fetch, onError })).version()).rejects.toThrow(RulesetError);
});

test.each([
  ["rules.json", {}, "must be whole"],
  ["https://a:b@rules.test/", {}, "options.headers"],
  ["https://rules.test/", { maxage: 1 }, 'Did you mean "maxAge"?'],
  ["https://rules.test/", { compile: { function: {} } }, 'Did you mean "functions"?'],
  ["https://rules.test/", { maxAge: "5" }, "options.maxAge"],
  ["https://rules.test/", { timeout: Number.POSITIVE_INFINITY }, "options.timeout"],
  ["https://rules.test/", { headers: { a: "x\ny" } }, "options.headers"],
  ["https://rules.test/", { fallback: { decision: {} } }, "1 fault"],
])("%s with %j is refused at once", (url, options, message) => {
  expect(() => remoteRuleset(url, options)).toThrow(message);
});

test("the provider reports changes and staleness", async () => {
  const { server, remote, version } = await setUp({}, { failure: "status" });
  await OpenFeature.setProviderAndWait("remote", new RuleloomProvider(remote));
  onTestFinished(() => OpenFeature.clearProviders());
  const client = OpenFeature.getClient("remote");
  let changes = 0;
  client.addHandler(ProviderEvents.ConfigurationChanged, () => changes++);
  expect(server.requests).toEqual([]);
  expect(await client.getNumberDetails("version", -1)).toMatchObject({ value: -1, errorCode: "GENERAL" });
  expect(client.providerStatus).toBe("ERROR");

  async function after(state) {
    Object.assign(server, state);
    pass(MAX_AGE);
    await version();
    return [await client.getNumberValue("version", -1), client.providerStatus, changes];
  }
  expect(await after({ failure: undefined })).toEqual([1, "READY", 0]);
  expect(await after({ version: 2 })).toEqual([2, "READY", 1]);
  expect(await after({ failure: "invalid" })).toEqual([2, "STALE", 1]);
  expect(await after({ failure: undefined })).toEqual([2, "READY", 1]);
});

test("the OFREP handler passes on the host's waitUntil", async () => {
  const { server, remote } = await setUp({}, { failure: "status" });
  const handle = ofrepHandler(remote);
  const host = {
    work: [],
    waitUntil(promise) {
      this.work.push(promise);
    },
  };
  const ask = () =>
    handle(new Request("http://localhost/ofrep/v1/evaluate/flags/version", { method: "POST" }), {}, host);
  expect((await ask()).status).toBe(500);
  const values = [];
  for (const version of [1, 2, 2]) {
    Object.assign(server, { failure: undefined, version });
    pass(MAX_AGE);
    values.push((await (await ask()).json()).value);
    await Promise.all(host.work);
  }
  expect([values, host.work.length]).toEqual([[1, 1, 2], 2]);
});

test.each([async (document) => compile(document), () => {}])(
  "a compile function must give a ruleset (%#)",
  async (make) => {
    const { version, errors } = await setUp({ compile: make, fallback: compile(documentOf(0)) });
    expect([await version(), errors]).toEqual([0, [expect.stringContaining("must return a ruleset")]]);
  },
);
