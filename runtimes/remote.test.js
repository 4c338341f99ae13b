// `remoteRuleset` in workerd, which ends a request's timers and fetches along with it.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { FAILURES, startRuleServer } from "../test/support/rule-server.mjs";
import { makeProject } from "./support/project.js";
import { withWorker } from "./support/workerd.js";

const project = makeProject();
// The path names a remote ruleset, and the query of its first request gives the options.
writeFileSync(
  join(project, "remote.js"),
  `import { remoteRuleset } from "ruleloom/remote";
  const remotes = new Map();
  export default {
    async fetch(request, env, context) {
      const { pathname, searchParams } = new URL(request.url);
      if (!remotes.has(pathname)) {
        const errors = [];
        const options = { ...JSON.parse(searchParams.get("options")), onError: (error) => errors.push(error.message) };
        remotes.set(pathname, { errors, remote: remoteRuleset("http://rules.test/rules.json", options) });
      }
      const { remote, errors } = remotes.get(pathname);
      const rules = await remote.get(searchParams.has("careless") ? {} : context).catch(() => undefined);
      return Response.json({ version: rules?.decide("version", {}) ?? "rejected", errors });
    },
  };`,
);

async function withRemotes(use) {
  const server = await startRuleServer();
  try {
    const asker = (get) => (name, options, more) => async () =>
      (await get(`/${name}?${new URLSearchParams({ options: JSON.stringify(options), ...more })}`)).json();
    await withWorker(project, "remote.js", (get) => use(server, asker(get)), server.address);
  } finally {
    server.close();
  }
}

async function until(ask, holds) {
  for (let tries = 0; tries < 1000; tries++) {
    const answer = await ask();
    if (holds(answer)) return answer;
    await sleep(20);
  }
  assert.fail(`It never came to ${holds}`);
}

test("requests that come together share one fetch", () =>
  withRemotes(async (server, remote) => {
    const ask = remote("shared", {});
    const answers = await Promise.all(Array.from({ length: 10 }, ask));
    assert.deepEqual(answers, Array(10).fill({ version: 1, errors: [] }));
    assert.equal(server.requests.length, 1);
  }));

for (const [failure, [, message]] of Object.entries(FAILURES)) {
  test(`a reply that is ${failure} keeps the last good rules or the fallback`, () =>
    withRemotes(async (server, remote) => {
      const timeout = message.test("timed out") ? 1000 : 10_000;
      const warm = remote("warm", { timeout, maxAge: 50 });
      assert.equal((await warm()).version, 1);
      Object.assign(server, { failure, version: 2 });

      const fallback = { decisions: { version: { rules: [], default: 0 } } };
      const colds = [remote("bundled", { timeout, fallback }), remote("bare", { timeout })];
      await Promise.all(colds.map((ask) => ask()));
      const [bundled, bare] = await Promise.all(colds.map((ask) => ask()));
      assert.deepEqual([bundled.version, bare.version, server.requests.length], [0, "rejected", 3]);

      const stale = await until(warm, ({ errors }) => errors.length);
      assert.equal(stale.version, 1);
      for (const { errors } of [bundled, bare, stale]) assert.match(errors[0], message);
      server.failure = undefined;
      await until(warm, ({ version }) => version === 2);
      assert.equal(server.requests.at(-1)["if-none-match"] !== undefined, true);
    }));
}

test("a fetch that ended with its request does not block the later ones", () =>
  withRemotes(async (server, remote) => {
    const options = { timeout: 1000, maxAge: 0 };
    const careless = remote("dropped", options, { careless: "" });
    await careless();
    server.failure = "silent";
    await careless();
    Object.assign(server, { failure: undefined, version: 2 });
    await until(remote("dropped", options), ({ version }) => version === 2);
  }));
