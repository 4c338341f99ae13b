import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arrow, compress, drawing, model, mxfile, page, shape } from "../formats/import/drawings.js";
import { root, ruleloom, scratchDirectory } from "../support/command.js";

const premium = readFileSync(join(root, "fixtures/import/premium.drawio"), "utf8");
const SAMPLES = [
  [
    "json-rules-engine",
    "a.json",
    '[{ "conditions": { "all": [{ "fact": "age", "operator": "lessThan", "value": 50 }] }, "event": { "type": "young" } }]',
    { events: [{ name: "young" }] },
  ],
  ["json-logic", "a.jsonc", '// Young?\n{ "<": [{ "var": "age" }, 50], }', { decisions: { result: true } }],
  ["ruleset-engine", "a.json", '["all", { "fact": "age", "op": "lt", "value": 50 }]', { decisions: { result: true } }],
  [
    "flagd",
    "a.yaml",
    "flags:\n  young:\n    state: ENABLED\n    variants: { on: true, off: false }\n    defaultVariant: on\n",
    { decisions: { young: true } },
  ],
  ["drawio", "a.drawio", premium, { decisions: { premium: 40 } }],
];

test.each(SAMPLES)(
  "%s is recognised, and what is written passes check",
  (format, name, text, expected) => {
    const cwd = scratchDirectory();
    writeFileSync(join(cwd, name), Buffer.from(`\ufeff${text}`, "utf16le"));
    expect(ruleloom(["import", name, "--out", "rules.json"], { cwd })).toMatchObject({ status: 0, stdout: "" });
    expect(ruleloom(["check", "--strict", "rules.json"], { cwd })).toMatchObject({ status: 0, stderr: "" });
    const { stdout } = ruleloom(["eval", "rules.json"], { cwd, input: '{ "age": 30, "plan": "pro" }' });
    expect(JSON.parse(stdout)).toMatchObject(expected);
    expect(ruleloom(["import", "-", "--from", format], { input: text }).stdout).toBe(
      readFileSync(join(cwd, "rules.json"), "utf8"),
    );
  },
  30_000,
);

const cells = [shape("a", "é😀"), shape("b"), arrow("a", "b", "Maybe")];

test.each([
  ["3:3", '[\n  "all",\n  { "fact": "a", "op": "near", "value": 1 }\n]'],
  ["1:1", '["All", { "fact": "a", "op": "eq", "value": 1 }]'],
  ["4:1", drawing(...cells)],
  ["2:1", mxfile("\n", page("tree", compress(model(cells))))],
])("an error is placed at %s, and the rest is written", (place, input) => {
  const { status, stdout, stderr } = ruleloom(["import", "-"], { input });
  expect(status).toBe(1);
  expect(stderr).toContain(`<stdin>:${place}: error: `);
  expect(JSON.parse(stdout)).toHaveProperty("decisions");
});

test.each([
  ["Cannot tell the format", '{ "all": [{ "fact": "a", "op": "eq", "value": 1 }] }'],
  ["could be json-rules-engine or flagd", '{ "flags": {}, "conditions": {}, "event": {} }'],
  ["a ruleloom document already", '{ "decisions": {} }'],
  ["is empty", " "],
  ["<stdin>:1:7: Expected a colon", '{ "a" 1 }'],
])("says: %s", (words, input) => {
  expect(ruleloom(["import", "-"], { input })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});

test("--out overwrites nothing", () => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "kept.json"), "mine");
  const result = ruleloom(["import", "-", "--out", "kept.json"], { cwd, input: premium });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("already exists") });
  expect(readFileSync(join(cwd, "kept.json"), "utf8")).toBe("mine");
});

test.each([
  ["no", "decisions:"],
  ["<<", "{"],
])("--out writes YAML where that keeps the key %s", (key, start) => {
  const cwd = scratchDirectory();
  const input = JSON.stringify({ features: { [key]: { defaultValue: "1.10" } } });
  expect(ruleloom(["import", "-", "--out", "flags.yaml"], { cwd, input }).status).toBe(0);
  const { decisions } = JSON.parse(ruleloom(["eval", "flags.yaml"], { cwd, input: "{}" }).stdout);
  expect([decisions, readFileSync(join(cwd, "flags.yaml"), "utf8").split("\n")[0]]).toEqual([{ [key]: "1.10" }, start]);
});
