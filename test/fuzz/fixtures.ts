import { readdirSync, readFileSync } from "node:fs";

/** The text of each file in fixtures/ whose name fits. */
export const fixtures = (pattern) =>
  readdirSync("fixtures", { recursive: true })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => readFileSync(`fixtures/${name}`, "utf8"));

/** The rulesets, told from other JSON by their sections. */
export const documents = fixtures(/\.json$/)
  .map((text) => JSON.parse(text))
  .filter(({ decisions, rules, machines }) => decisions || rules || machines);

export const NOW = Date.parse("2026-03-01T09:00:00Z");

/** So that rules which a mutation makes endless stop soon. */
export const OPTIONS = { limits: { firings: 100, facts: 300, matches: 5000 } };
