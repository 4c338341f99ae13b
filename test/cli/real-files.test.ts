// Files as people and other programs save them.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { directoryWith } from "../formats/files/files.js";
import { binary, ruleloom } from "../support/command.js";

const is = (fact, op, value) => ({ fact, op, value });
const asking = (when) => ({ decisions: { d: { when } } });
const run = (files, ...args) => ruleloom(args, { cwd: directoryWith(files) });
const decide = (when, name, text) =>
  run({ "r.json": asking(when), [name]: text }, "eval", "r.json", name, "--decision", "d");

test.each([
  [is("zip", "in", ["02134", "10001"]), "zip\n02134\n10001", "true true"],
  [is("vip", "eq", true), "vip\nYes\nno", "true false"],
  [is("v", "semver", ">=2"), "v\n2.0\n1.10", "true false"],
  [is("plan", "eq", "pro"), 'plan,note\n"pro" ,x\n "pro",x\n"pro" x,y', "true true false"],
  [is("plan", "eq", 'a\n"b"'), 'note,plan\n5" disk,"a\n""b"""\n', "true"],
])("a CSV column takes its type from %j", (when, text, answers) => {
  expect(decide(when, "a.csv", text)).toEqual({ status: 0, stdout: `${answers.replaceAll(" ", "\n")}\n`, stderr: "" });
});

test.each([
  [is("t", "after", "2024-01-01"), "t\n25/04/2024", 'a.csv:2: error: Column "t": "25/04/2024" is not an ISO 8601 time'],
  [is("n", "gt", 1), "n\n#DIV/0!", 'a.csv:2: error: Column "n": "#DIV/0!" is a spreadsheet\'s error'],
  [is("n", "eq", 1), "n\n#N/A", 'a.csv:2: error: Column "n": "#N/A" is a spreadsheet\'s error'],
])("a cell that does not fit %j is a bad record", (when, text, message) => {
  expect(decide(when, "a.csv", text)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("an open quote costs its own row only", () => {
  expect(decide("plan == 'pro'", "a.csv", 'plan,note\npro,"VIP\nfree,x\nfree,y\npro,"ok"\nfree,z')).toEqual({
    status: 1,
    stdout: "false\nfalse\ntrue\nfalse\n",
    stderr: "a.csv:2: error: A quote in this row is never closed.\n1 of 5 records failed.\n",
  });
});

test.each([
  ["a.json", '{ "user": { "id": 1234567890123456789 } }', "user.id"],
  ["a.jsonl", '{"orders":[{"id":1},{"id":-9007199254740993}]}', "orders[1].id"],
])("a long integer in %s is refused where a rule reads it", (name, text, path) => {
  const reading = { any: ["user.id == 1", { match: "orders", with: { id: 2 } }] };
  const stderr = expect.stringContaining(`at ${path} is too large to be an exact number`);
  expect(decide(reading, name, text)).toMatchObject({ status: 1, stderr });
  const other = { any: ["user.age > 1", { match: "orders", with: { total: 2 } }] };
  expect(decide(other, name, text)).toMatchObject({ status: 0, stdout: "false\n" });
});

test.each([
  ["{ fact: id, op: eq, value: 1234567890123456789 }", 31],
  ["id == 1234567890123456789", 14],
  ["id in [1, 10000000000000001]", 14],
])("check warns of the long integer in %s", (when, column) => {
  const { stderr } = run({ "r.yaml": `decisions:\n  d:\n    when: ${when}\n` }, "check", "r.yaml");
  expect(stderr).toMatch(new RegExp(`^r.yaml:3:${column}: warning: .*\\[inexact-number\\]`));
});

test("YAML from yq is read, and a no-break space is named", () => {
  const yaml =
    "constants:\n  a: &base { n: 1 }\n  b:\n    !!merge <<: *base\ndecisions:\n  d: { formula: $const.b.n }\n";
  expect(run({ "r.yaml": yaml, "a.json": {} }, "eval", "r.yaml", "a.json", "--decision", "d").stdout).toBe("1\n");
  const { stderr } = run(
    { "r.yaml": "decisions:\n  d:\n    description:\u00a0x\n    when: true\n" },
    "check",
    "r.yaml",
  );
  expect(stderr).toContain("r.yaml:3:17: error: This is a no-break space (U+00A0)");
});

test.each(["::error::x", "a ##[error]x"])("the label %s is no command to GitHub Actions", (label) => {
  const tests = [{ name: label, input: {}, expect: { decisions: { d: true } } }];
  const files = { "r.json": { ...asking({ label, formula: "a > 1" }), tests }, "a.json": {} };
  for (const args of [
    ["test", "r.json"],
    ["explain", "r.json", "a.json", "--decision", "d"],
  ]) {
    const { stdout } = run(files, ...args);
    expect(stdout).toContain("error");
    expect(stdout).not.toMatch(/^\s*::|##\[/m);
  }
});

test("annotations name a file from the top of the checkout", () => {
  const top = directoryWith({ "app/r.json": asking("a >") });
  const options = { cwd: `${top}/app`, env: { ...process.env, GITHUB_WORKSPACE: top }, encoding: "utf8" };
  const { stdout } = spawnSync(process.execPath, [binary, "check", "r.json", "--format", "github"], options);
  expect(stdout).toMatch(/^::error file=app\/r\.json,line=4,/);
});

test("a report on many decisions and large records fits a comment on GitHub", () => {
  const version = (more) => ({
    decisions: Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`d${at}`, { formula: `n + ${more}` }])),
  });
  const records = Array.from({ length: 10 }, (_, n) => JSON.stringify({ n, note: "x".repeat(1000) })).join("\n");
  const files = { "a.json": version(1), "b.json": version(2), "in.jsonl": records };
  const { stdout } = run(files, "diff", "a.json", "b.json", "--inputs", "in.jsonl");
  expect(stdout.length).toBeLessThanOrEqual(65_536);
  expect(stdout).toContain("### Decision `d19`");
});

const flag = (name) => `{ ${name}: { state: ENABLED, variants: { a: 1 }, defaultVariant: a } }`;
const resource = (name) =>
  `apiVersion: core.openfeature.dev/v1beta1\nkind: FeatureFlag\nspec:\n  flagSpec:\n    flags: ${flag(name)}\n`;
const configMap = (text) => `apiVersion: v1\nkind: ConfigMap\ndata:\n  other: hello\n  flags: |\n    ${text}\n`;
const SERVICE = "apiVersion: v1\nkind: Service\n";
const JSON_FLAGS = '{ "flags": { "y": { "state": "ENABLED", "variants": { "a": 1 }, "defaultVariant": "a" } } }';

test.each([
  [[resource("x")], ["x"]],
  [[SERVICE, configMap(JSON_FLAGS), ""], ["y"]],
  [
    [configMap(`flags: ${flag("z")}`), SERVICE, resource("x")],
    ["z", "x"],
  ],
])("flags are imported from Kubernetes manifests %#", (documents, keys) => {
  const { stdout, stderr } = run({ "k.yaml": documents.join("---\n") }, "import", "k.yaml");
  expect([stderr, Object.keys(JSON.parse(stdout).decisions)]).toEqual(["", keys]);
});

test.each([
  [[SERVICE, SERVICE], "k.yaml:1:1: error: This Kubernetes manifest has no FeatureFlag"],
  [[SERVICE, configMap('{ "flags": {')], 'k.yaml:8:3: error: The flags in "flags" cannot be read.'],
  [[resource("x"), resource("x").replace("a: 1", "a: 2")], 'k.yaml:11:14: error: Two resources define "x".'],
])("a manifest that cannot be imported says why %#", (documents, message) => {
  const result = run({ "k.yaml": documents.join("---\n") }, "import", "k.yaml");
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
