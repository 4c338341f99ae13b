import { OpenFeature, ProviderEvents } from "@openfeature/server-sdk";
import { afterEach, expect, test, vi } from "vitest";
import { RuleloomProvider } from "../../../src/entries/openfeature.js";
import { compile } from "../../../src/index.js";

const pro = { fact: "plan", op: "eq", value: "pro" };
const document = {
  decisions: {
    beta: {
      meta: { owner: "web", since: 3, tags: ["a"], none: null },
      default: false,
      rules: [{ id: "pros", when: pro, value: true }],
    },
    colour: { rules: [{ id: "trial", split: { by: "targetingKey", variants: [{ weight: 1, value: "red" }] } }] },
    seats: {
      mode: "sum",
      rules: [
        { id: "base", value: 1 },
        { id: "extra", when: pro, value: 4 },
      ],
    },
    theme: { rules: [{ value: { dark: true } }] },
    retired: { enabled: false, default: "off", rules: [{ value: "on" }] },
    query: { params: ["n"], rules: [{ value: 1 }] },
    fails: { when: { logic: { fail: [] } } },
    orders: { when: { exists: { match: "orders" } } },
  },
};
const fail = () => {
  throw new Error("no database");
};
const rules = compile(document, { functions: { fail } });
const version = (value) => compile({ decisions: { version: { rules: [{ value }] } } });

function clientOf(source) {
  // Not awaited: the provider is ready at once.
  OpenFeature.setProvider(new RuleloomProvider(source));
  return OpenFeature.getClient();
}

function countChanges(client) {
  const handler = vi.fn();
  client.addHandler(ProviderEvents.ConfigurationChanged, handler);
  return handler;
}

afterEach(async () => {
  OpenFeature.clearHandlers();
  await OpenFeature.clearProviders();
});

test.each([
  ["Boolean", "beta", false, { plan: "pro" }, true, "TARGETING_MATCH", "pros"],
  ["Boolean", "beta", true, {}, false, "DEFAULT", undefined],
  ["String", "colour", "grey", { targetingKey: "u1" }, "red", "SPLIT", "trial"],
  ["String", "colour", "grey", {}, "grey", "DEFAULT", undefined],
  ["Number", "seats", 0, { plan: "pro" }, 5, "TARGETING_MATCH", "base,extra"],
  ["Object", "theme", {}, {}, { dark: true }, "TARGETING_MATCH", "0"],
  ["String", "retired", "mine", {}, "off", "DISABLED", undefined],
])("%s %s with default %j and context %j", async (type, key, fallback, context, value, reason, variant) => {
  const details = await clientOf(rules)[`get${type}Details`](key, fallback, context);
  expect([details.value, details.reason, details.variant]).toEqual([value, reason, variant]);
  expect(details.errorCode).toBeUndefined();
});

test.each([
  ["nothing", {}, "FLAG_NOT_FOUND"],
  ["__proto__", {}, "FLAG_NOT_FOUND"],
  ["query", {}, "FLAG_NOT_FOUND"],
  ["seats", {}, "TYPE_MISMATCH"],
  ["fails", {}, "GENERAL"],
  ["orders", { orders: 3 }, "INVALID_CONTEXT"],
])("%s with context %j gives the caller's default and %s", async (key, context, errorCode) => {
  const details = await new RuleloomProvider(rules).resolveBooleanEvaluation(key, true, context);
  expect(details).toMatchObject({ value: true, reason: "ERROR", errorCode, errorMessage: expect.any(String) });
});

test("metadata keeps the types that OpenFeature allows, and each caller gets a copy", async () => {
  const provider = new RuleloomProvider(rules);
  (await provider.resolveBooleanEvaluation("beta", false)).flagMetadata.owner = "changed";
  expect((await provider.resolveBooleanEvaluation("beta", false)).flagMetadata).toEqual({ owner: "web", since: 3 });
});

test("a wrong source is refused at once, and a function that fails gives the default", async () => {
  expect(() => new RuleloomProvider(document)).toThrow(/compile, readFlagd or remoteRuleset/);
  for (const source of [fail, () => undefined, async () => rules]) {
    expect(await clientOf(source).getNumberDetails("seats", 7)).toMatchObject({ value: 7, errorCode: "GENERAL" });
  }
});

test("an evaluation that meets another ruleset announces it once", async () => {
  let current = version(1);
  const client = clientOf(() => current);
  const changes = countChanges(client);
  expect(await client.getNumberValue("version", 0)).toBe(1);
  expect(changes).not.toHaveBeenCalled();
  current = version(2);
  expect(await client.getNumberValue("version", 0)).toBe(2);
  await client.getNumberValue("version", 0);
  expect(changes).toHaveBeenCalledTimes(1);
});

test("a source's own announcements are passed on, until the provider is closed", async () => {
  let current = version(1);
  const listeners = new Set<() => void>();
  const onChange = (listener) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  const provider = new RuleloomProvider(Object.assign(() => current, { onChange }));
  expect(listeners.size).toBe(0);
  for (const next of [2, 3]) {
    await OpenFeature.setProviderAndWait(provider);
    const client = OpenFeature.getClient();
    const changes = countChanges(client);
    provider.events.addHandler(ProviderEvents.ConfigurationChanged, fail);
    current = version(next);
    for (const listener of listeners) listener();
    expect(changes).toHaveBeenCalled();
    changes.mockClear();
    expect(await client.getNumberValue("version", 0)).toBe(next);
    expect(changes).not.toHaveBeenCalled();
    await OpenFeature.clearProviders();
    expect(listeners.size).toBe(0);
  }
});
