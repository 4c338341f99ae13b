import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addTest, withTest } from "../../../src/formats/files/add-test.js";
import { scratchDirectory } from "../../support/command.js";
import { directoryWith } from "./files.js";

const kept = { name: "t", input: { a: [1] }, expect: {} };
const inJson = (indent, unit = "  ") =>
  ["{", `${unit}"name": "t",`, `${unit}"input": { "a": [1] },`, `${unit}"expect": {}`, "}"]
    .map((line) => indent + line)
    .join("\n");
const inYaml = (indent) =>
  ["- name: t", "  input:", "    a:", "      - 1", "  expect: {}"].map((line) => indent + line).join("\n");
const ONE_LINE = '{ "name": "t", "input": { "a": [1] }, "expect": {} }';

// ¦ is where the test goes, and ¸ a comma that is added.
test.each([
  ["r.json", '{\n  "tests": [\n    {}¸ // last, really\n    /* more */¦\n  ]\n}\n', `\n${inJson("    ")}`],
  ["r.json", '{\n\t"tests": [\n\t\t{},¦\n\t],\n}', `\n${inJson("\t\t", "\t")}`],
  ["r.json", '{\n  "tests": [¦]\n}', `\n${inJson("    ")}\n  `],
  ["r.json", '{ "tests": [{}¸¦] }', ` ${ONE_LINE}`],
  ["r.json", '{\n  "name": "]"¸ // note¦\n}\n// end', `\n  "tests": [\n${inJson("    ")}\n  ]`],
  ["r.json", '{"name":"n"¸¦}', ` "tests": [ ${ONE_LINE} ]`],
  ["r.yaml", "tests:\n  - name: a # why\n    input: {}¦\n\n# The rules\nname: n\n", `\n${inYaml("  ")}`],
  ["r.yaml", "tests:\n- { name: a } # why¦", `\n${inYaml("")}`],
  ["r.yaml", "# Title\nname: n # note¦\n...\n", `\n\ntests:\n${inYaml("  ")}`],
  ["r.yaml", "description: >-\n  one\n  two¦\n", `\n\ntests:\n${inYaml("  ")}`],
  ["r.yaml", "tests: [¦] # none yet\n", ` ${ONE_LINE}`],
  ["r.yaml", "{ name: n¸¦ }", ` tests: [${ONE_LINE}]`],
])("%s: %j keeps all that it had", (file, layout, added) => {
  for (const lineEnd of ["\n", "\r\n"].slice(0, layout.includes("\n") ? 2 : 1)) {
    const [before, after] = [layout.replace(/[¦¸]/g, ""), layout.replace("¸", ",").replace("¦", added)];
    expect(withTest(file, before.replaceAll("\n", lineEnd), kept)).toBe(after.replaceAll("\n", lineEnd));
  }
});

test("values that YAML could take for others stay as they are", () => {
  const input = JSON.parse('{ "<<": "NO", "zip": "007", "on": "2020-01-01", "text": "a\\n\\n", "__proto__": "1_000" }');
  expect(withTest("r.yaml", "name: n\n", { ...kept, input })).toContain("007");
});

test("a list that something else shares is left alone", () => {
  expect(() => withTest("r.yaml", "tests: &all []\nmeta: *all\n", kept)).toThrow(`Add this one yourself: ${ONE_LINE}`);
});

test("in a directory it goes to the file with tests, through a link, and keeps a byte order mark", () => {
  const [directory, real] = [scratchDirectory(), join(scratchDirectory(), "real.json")];
  writeFileSync(real, '\ufeff{ "tests": [{}] }');
  symlinkSync(real, join(directory, "a.json"));
  writeFileSync(join(directory, "b.json"), "{}");
  expect(addTest(directory, kept)).toBe(join(directory, "a.json"));
  expect(readFileSync(real, "utf8")).toBe(`\ufeff{ "tests": [{}, ${ONE_LINE}] }`);
  writeFileSync(real, '{ "tests": [] }', "utf16le");
  expect(() => addTest(real, kept)).toThrow("not UTF-8");
});

test("a file that a directory includes from outside is left alone", () => {
  const common = { tests: [{ ...kept, name: "common" }] };
  const cwd = directoryWith({ "common.json": common, "rules/main.json": { include: ["../common.json"] } });
  expect(addTest(join(cwd, "rules"), kept)).toBe(join(cwd, "rules/main.json"));
});
