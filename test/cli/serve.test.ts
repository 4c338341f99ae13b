import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { OFREPProvider } from "@openfeature/ofrep-provider";
import { OpenFeature } from "@openfeature/server-sdk";
import { FlagdCore } from "flagd-core-1";
import { expect, onTestFinished, test, vi } from "vitest";
import { directoryWith } from "../formats/files/files.js";
import { binary } from "../support/command.js";
import { exampleIn, expectExampleToHold } from "../support/manual.js";

const FLAGS = "/ofrep/v1/evaluate/flags";
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
const giving = (value) => ({ rules: [], default: value });
const ruleset = (limit) => ({ decisions: { limit: giving(limit) } });
const flagd = (on) => ({ flags: { limit: { state: "ENABLED", variants: { on }, defaultVariant: "on" } } });

function start(files, args = [], env = {}) {
  const cwd = directoryWith(files);
  const child = spawn(process.execPath, [binary, "serve", "rules.json", "--port", "0", ...args], {
    cwd,
    env: { ...process.env, RULELOOM_TOKEN: undefined, ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text) => {
    log += text;
  });
  const exit = once(child, "close").then(([status]) => status);
  return { child, exit, log: () => log, write: (text) => writeFileSync(join(cwd, "rules.json"), text) };
}

async function serving(files, args = [], env = {}) {
  const server = start(files, args, env);
  await eventually(() => expect(server.log()).toContain("\n"));
  expect(server.log()).toMatch(/^Serving rules.json at http:\/\/127\.0\.0\.1:\d+\n$/);
  const url = server.log().trim().split(" ").at(-1);
  const post = (path, init) => fetch(url + FLAGS + path, { method: "POST", body: '{"context":{}}', ...init });
  return { ...server, url, post, limit: async () => (await (await post("/limit")).json()).value };
}

test("the OFREP provider gets all four types, variants and errors", async () => {
  const beta = { rules: [{ id: "pros", when: { fact: "plan", op: "eq", value: "pro" }, value: true }], default: false };
  const decisions = { beta, limit: giving(2.5), "a b/é": giving("text"), theme: giving({ dark: true }) };
  const { url } = await serving({ "rules.json": { decisions } }, [], { RULELOOM_TOKEN: "sesame" });
  const provider = new OFREPProvider({
    baseUrl: url,
    headers: [["Authorization", "Bearer sesame"]],
    timeoutMs: 60_000,
  });
  await OpenFeature.setProviderAndWait(provider);
  onTestFinished(() => OpenFeature.close());
  const client = OpenFeature.getClient().setContext({ targetingKey: "u1", plan: "pro" });
  expect(await client.getBooleanDetails("beta", false)).toMatchObject({
    value: true,
    variant: "pros",
    reason: "TARGETING_MATCH",
  });
  expect(await client.getBooleanValue("beta", true, { plan: "free" })).toBe(false);
  expect(await client.getNumberValue("limit", 0)).toBe(2.5);
  expect(await client.getStringValue("a b/é", "")).toBe("text");
  expect(await client.getObjectValue("theme", {})).toEqual({ dark: true });
  expect(await client.getNumberDetails("nothing", 7)).toMatchObject({ value: 7, errorCode: "FLAG_NOT_FOUND" });
  expect(await client.getNumberDetails("beta", 7)).toMatchObject({ value: 7, errorCode: "TYPE_MISMATCH" });
});

test.each([
  ["a ruleset", ruleset, '{ "decisions": '],
  ["a flagd file", flagd, ""],
  ["a flagd file", flagd, "{}"],
])("reloads %s, and outlasts a bad edit (%#)", async (_, version, bad) => {
  const { write, limit, log } = await serving({ "rules.json": version(1) });
  write(bad);
  await eventually(() => expect(log()).toMatch(/error.*Kept the last good version/s));
  expect(await limit()).toBe(1);
  write(JSON.stringify(version(2)));
  await eventually(() => expect(log()).toContain("Reloaded rules.json"));
  expect(await limit()).toBe(2);
});

test("says so when a refused edit is undone", async () => {
  const { write, log } = await serving({ "rules.json": ruleset(1) });
  write("{");
  await eventually(() => expect(log()).toContain("Kept the last good version"));
  write(JSON.stringify(ruleset(1)));
  await eventually(() => expect(log()).toContain("rules.json is good again"));
});

test("takes a token file, an origin and options, and passes on 304 and 413", async () => {
  const rules = { decisions: { ok: { when: { logic: { yes: [] } } } } };
  const files = {
    "rules.json": rules,
    token: "sesame\n",
    "o.mjs": "export default { functions: { yes: () => true } }",
  };
  const origin = "https://app.example.com";
  const args = ["--token-file", "token", "--cors", origin, "--options", "o.mjs"];
  const { post } = await serving(files, args, { RULELOOM_TOKEN: "other" });
  const headers = { "x-api-key": "sesame", origin };
  expect((await post("", { headers: { "x-api-key": "other" } })).status).toBe(401);
  const all = await post("", { headers });
  expect(all.headers.get("access-control-allow-origin")).toBe(origin);
  expect((await all.json()).flags).toMatchObject([{ key: "ok", value: true }]);
  expect((await post("", { headers: { ...headers, "if-none-match": all.headers.get("etag") } })).status).toBe(304);
  expect((await post("", { headers, body: " ".repeat(3 * 2 ** 20) })).status).toBe(413);
  expect((await post("/ok", { headers })).status).toBe(200);
});

test.each(["SIGINT", "SIGTERM"])("on %s, finishes the request under way and exits with 0", async (signal) => {
  const { url, child, exit, limit } = await serving({ "rules.json": ruleset(1) });
  expect(await limit()).toBe(1);
  const slow = request(`${url}${FLAGS}/limit`, { method: "POST", headers: { expect: "100-continue" } });
  await once(slow, "continue");
  child.kill(signal);
  slow.end('{"context":{}}');
  const [response] = await once(slow, "response");
  expect(response.resume().statusCode).toBe(200);
  expect(await exit).toBe(0);
});

test("says when the port is taken", async () => {
  const { url } = await serving({ "rules.json": ruleset(1) });
  const { exit, log } = start({ "rules.json": ruleset(1) }, ["--port", new URL(url).port]);
  expect(await exit).toBe(1);
  expect(log()).toMatch(/^error: Cannot listen on 127\.0\.0\.1, port \d+: address already in use\.\n$/);
});

test.each([
  [["--port", "65536"], {}, 2, "from 0 to 65535"],
  [["--cors", "example.com"], {}, 2, "an origin with no path"],
  [["--token-file", "token"], {}, 1, "Cannot read token"],
  [[], { RULELOOM_TOKEN: "" }, 1, "RULELOOM_TOKEN is empty"],
  [[], {}, 1, "rules.json:1:"],
])("does not start with %j and %j on a broken file", async (args, env, status, message) => {
  const { exit, log } = start({ "rules.json": "{" }, args, env);
  expect(await exit).toBe(status);
  expect(log()).toContain(message);
});

test("the manual's request and its client get the answers that it shows", async () => {
  const { url, post } = await serving({ "rules.json": exampleIn("serving.md", '"decisions"') });
  const [, body, path, answer] = /-d '(.*)' \S+flags(\S+)\n# (.*)/.exec(exampleIn("serving.md", "curl"));
  expect(await (await post(path, { body })).text()).toBe(answer);
  expectExampleToHold("serving.md", exampleIn("serving.md", "OFREPProvider").replace("http://127.0.0.1:8016", url));
});

test("flags in a Kubernetes resource are served, and an edit that flagd would refuse is refused", async () => {
  const resource = (flagSpec) => ({
    apiVersion: "core.openfeature.dev/v1beta1",
    kind: "FeatureFlag",
    spec: { flagSpec },
  });
  const server = await serving({ "rules.json": resource(flagd(1)) });
  const typo = flagd(2);
  typo.flags.limit.defaultVariant = "typo";
  server.write(JSON.stringify(resource(typo)));
  await eventually(() => expect(server.log()).toContain("Kept the last good version"));
  expect(server.log()).toMatch(/rules.json:1:\d+: error: The flag "limit" has no variant "typo"/);
  expect(await server.limit()).toBe(1);
});

test("--buckets legacy places users as flagd-core 1.3.0 did", async () => {
  const fractional = [
    ["one", 50],
    ["two", 50],
  ];
  const limit = { state: "ENABLED", variants: { one: 1, two: 2 }, defaultVariant: "one", targeting: { fractional } };
  const { post } = await serving({ "rules.json": { flags: { limit } } }, ["--buckets", "legacy"]);
  const old = new FlagdCore();
  old.setConfigurations(JSON.stringify({ flags: { limit } }));
  for (let n = 0; n < 30; n++) {
    const context = { targetingKey: `u${n}` };
    const { value } = await (await post("/limit", { body: JSON.stringify({ context }) })).json();
    expect(value).toBe(old.resolveNumberEvaluation("limit", 0, context).value);
  }
});
