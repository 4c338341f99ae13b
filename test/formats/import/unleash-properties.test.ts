// Random flags and contexts, answered by Unleash's own Node SDK and by the imported document.

import { createRequire } from "node:module";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fromUnleash } from "../../../src/entries/import.js";
import { compile } from "../../../src/index.js";
import { built } from "../../arbitraries/dice.js";
import { contextOf, stateOf } from "../../arbitraries/unleash.js";
import { runs } from "../../support/runs.js";

// The SDK's evaluator, without the part that polls a server.
const require = createRequire(import.meta.url);
const inSdk = (path) => require(require.resolve("unleash-client").replace(/index\.js$/, path));
const { default: Client } = inSdk("client.js");
const { defaultStrategies } = inSdk("strategy/index.js");

test("10,000 random contexts get the SDK's answers and variants", () => {
  const contexts = fc.sample(built(contextOf), { ...runs(0), numRuns: 10_000 });
  let next = 0;
  function agrees(state) {
    const { document, diagnostics } = fromUnleash(state);
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    const rules = compile(document);
    const repository = {
      getToggle: (name) => state.features.find((feature) => feature.name === name),
      getSegment: (id) => state.segments.find((segment) => segment.id === id),
    };
    const client = new Client(repository, defaultStrategies);
    for (let count = 0; count < 25; count++) {
      const context = contexts[next++ % contexts.length];
      const { decisions } = rules.evaluate(context);
      for (const { name } of state.features) {
        const { enabled, name: variant, payload } = client.getVariant(name, context);
        const wanted = JSON.stringify([client.isEnabled(name, context), enabled ? { name: variant, payload } : null]);
        const found = JSON.stringify([decisions[name], decisions[`${name}.variant`] ?? null]);
        if (found !== wanted) expect.fail(`${name} is ${found}, and not ${wanted}, for ${JSON.stringify(context)}`);
      }
    }
  }
  fc.assert(fc.property(built(stateOf), agrees), runs(800));
}, 600_000);
