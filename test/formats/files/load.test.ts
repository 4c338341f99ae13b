import { truncateSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadDocument, loadRuleset } from "../../../src/entries/node.js";
import { parseJsonRules } from "../../../src/formats/files/json.js";
import { loadSource } from "../../../src/formats/files/load.js";
import { runs } from "../../support/runs.js";
import { directoryWith, savings } from "./files.js";

const load = (files) => loadDocument(join(directoryWith(files), Object.keys(files)[0]));

function faultsIn(directory, name) {
  try {
    loadRuleset(join(directory, name));
    return [];
  } catch (error) {
    return error.diagnostics.map(
      ({ file, line, column, code }) => `${relative(directory, file)}:${line}:${column} ${code}`,
    );
  }
}

test.each(savings)("reads rule files saved with %s", (_, save) => {
  const expected = { constants: { a: "é €", b: ["//", 1] } };
  expect(
    load({ "r.json": save('{ // note\n"constants": { "a": "é €", /* , */\n"b": ["//", 1, /**/ ], }, }') }),
  ).toEqual(expected);
  expect(load({ "r.yml": save('constants:\n  a: é € # note\n  b:\n    - "//"\n    - 1\n') })).toEqual(expected);
});

test("comments and trailing commas never change a value", () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const json = JSON.stringify(value, null, 1);
    const text = json.replace(/\n(?= *[\]}])/g, ",\n").replaceAll("\n", ' /* ": */ // ",]\n');
    expect(parseJsonRules({ file: "", text }).value).toEqual(JSON.parse(json));
  });
  fc.assert(property, runs(200));
});

test("YAML keeps keys as written, follows aliases and merges maps", () => {
  const { meta } = load({ "r.yaml": "meta:\n  a: &a { 1.10: no, __proto__: 2026-01-01 }\n  b: { 1.10: 2, <<: *a }" });
  expect(JSON.stringify(meta)).toBe(
    '{"a":{"1.10":"no","__proto__":"2026-01-01"},"b":{"1.10":2,"__proto__":"2026-01-01"}}',
  );
});

test("includes come first, in order, and each file once", () => {
  const file = (name, ...include) => ({ name, include, tests: [name] });
  const files = {
    "main.json": file("main", "z.json", "p/*", "*.json"),
    "z.json": file("z"),
    "p/b.json": file("b", "../z.json"),
    "p/a.yaml": file("a"),
  };
  expect(load(files)).toEqual({ name: "main", tests: ["z", "a", "b", "main"] });
});

test("a directory leaves out what is not rules", () => {
  const others = ["package.json", "tsconfig.json", "a.input.json", ".github/a.yml", "node_modules/a.json", "a.md"];
  const directory = directoryWith({
    "b/c.yml": {},
    "a.json": {},
    ...Object.fromEntries(others.map((name) => [name, "{"])),
  });
  expect(loadSource(directory).files).toEqual([join(directory, "a.json"), join(directory, "b/c.yml")]);
});

const bomb = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join("\n");
const rule = (id, when) => `rules:\n  - id: ${id}\n    when: ${when}\n    then: [halt: true]\n`;

test.each([
  ["a repeated JSON key", { "r.json": '{"a":{"a":1},\n "\\u0061":2}' }, "r.json:2:2 duplicate-name"],
  ["a lone comma", { "r.json": '{"meta":[,]}' }, "r.json:1:10 syntax"],
  ["an open comment", { "r.json": "{} /*" }, "r.json:1:4 syntax"],
  ["a repeated YAML key", { "r.yml": 'meta:\n  1: a\n  "1": b' }, "r.yml:3:3 duplicate-name"],
  ["a bare template", { "r.yml": "meta: {{ a }}" }, "r.yml:1:8 syntax"],
  ["infinity", { "r.yml": "meta: .inf" }, "r.yml:1:7 syntax"],
  ["a tag", { "r.yml": "meta: !!binary aa" }, "r.yml:1:7 syntax"],
  ["a repeated merge", { "r.yml": "meta: { <<: { a: 1 }, <<: { a: 2 } }" }, "r.yml:1:23 duplicate-name"],
  ["two documents", { "r.yml": "name: a\n---\nname: b" }, "r.yml:2:1 syntax"],
  ["an alias in itself", { "r.yml": "meta: &a [*a]" }, "r.yml:1:11 syntax"],
  ["aliases that explode", { "r.yml": `a0: &a0 x\n${bomb}` }, expect.stringMatching(/limit$/)],
  ["deep YAML", { "r.yml": `meta: ${"[".repeat(5000)}${"]".repeat(5000)}` }, expect.stringMatching(/limit$/)],
  ["an empty file", { "r.yml": "" }, "r.yml:1:1 syntax"],
  ["a glob with no match", { "r.yml": "include: [p/*.json]" }, "r.yml:1:11 unknown-name"],
  ["a circle", { "r.yml": "include: [s.yml]", "s.yml": "include: [r.yml]" }, "s.yml:1:11 cycle"],
  [
    "a name in two files",
    { "r.yml": "include: [s.yml]\nconstants: { a: 1 }", "s.yml": "constants: { a: 1 }" },
    "r.yml:2:14 duplicate-name",
  ],
  ["two schemas", { "r.yml": "include: [s.yml]\ninput: true", "s.yml": "input: {}" }, "r.yml:2:1 duplicate-name"],
  [
    "an included version",
    { "r.yml": "include: [s.yml]\nversion: 1", "s.yml": "version: 2" },
    "s.yml:1:1 unsupported-version",
  ],
  [
    "a later file's rule",
    { "r.yml": `include: [s.yml]\n${rule("a", "{ ref: x }")}`, "s.yml": rule("b", true) },
    "r.yml:4:13 unknown-name",
  ],
  [
    "an included rule",
    { "r.yml": `include: [s.yml]\n${rule("a", true)}`, "s.yml": rule("b", "{ ref: x }") },
    "s.yml:3:13 unknown-name",
  ],
])("locates %s", (_, files, fault) => {
  expect(faultsIn(directoryWith(files), Object.keys(files)[0])).toEqual([fault]);
});

test("refuses a file over 64 MiB", () => {
  const directory = directoryWith({ "r.json": "{}" });
  truncateSync(join(directory, "r.json"), 2 ** 26 + 1);
  expect(faultsIn(directory, "r.json")).toEqual(["r.json:1:1 limit"]);
});

test("an operator that YAML takes for a tag is named", () => {
  expect(() => load({ "r.yml": "meta:\n  op: !=\n" })).toThrow('YAML reads "!=" as a tag');
});

test("a path may be a file URL, and includes are found from it", () => {
  const directory = directoryWith({ "a b.json": { include: ["c.json"] }, "c.json": { name: "c" } });
  expect(loadDocument(pathToFileURL(join(directory, "a b.json")))).toEqual({ name: "c" });
});

test("a document or JSON text in place of a path is sent to compile", () => {
  expect(() => loadRuleset({ decisions: {} })).toThrow("use compile(document)");
  expect(() => loadRuleset('{ "decisions": {} }')).toThrow("use compile(JSON.parse(text))");
});
