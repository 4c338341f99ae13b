import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, ruleloom, scratchDirectory } from "../support/command.js";

function check(files, args) {
  const cwd = scratchDirectory();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return ruleloom(["check", ...args], { cwd });
}

const spare = '{\n  "constants": {\n    "50%": 1 } }';

test("warnings fail only under --strict", () => {
  const { status, stdout, stderr } = check({ "a.json": spare }, ["a.json"]);
  expect([status, stdout]).toEqual([0, "Checked 1 ruleset: 0 errors, 1 warning.\n"]);
  expect(stderr).toMatch(/^a\.json:3:\d+: warning: The constant "50%" is never used\. \[unused\]/);
  expect(check({ "a.json": spare }, ["a.json", "--strict"]).status).toBe(1);
});

test("--json has the findings of every path, whatever went wrong before it", () => {
  const { status, stdout } = check({ "a.json": "{", "c.json": spare }, ["a.json", "b.json", "c.json", "--json"]);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { severity: "error", code: "syntax", file: "a.json" },
    { severity: "error", message: expect.stringContaining("b.json") },
    { severity: "warning", code: "unused", file: "c.json", line: 3, pointer: "/constants/50%" },
  ]);
});

test("annotations escape file names and messages", () => {
  const { stdout } = check({ "a,b:c.json": spare }, ["a,b:c.json", "--format", "github"]);
  expect(stdout).toMatch(
    /^::warning file=a%2Cb%3Ac\.json,line=3,col=\d+,title=unused::The constant "50%25" .*\.%0ARemove/,
  );
});

test("wrong usage", () => {
  expect(check({}, ["a.json", "--json", "--format", "github"]).status).toBe(2);
});

test("the fixtures have no warnings", () => {
  const paths = readdirSync(join(root, "fixtures"), { recursive: true })
    .filter((name) => /(?<!\.input)\.json$/.test(name))
    .map((name) => join("fixtures", name));
  expect(ruleloom(["check", "--strict", ...paths])).toMatchObject({ status: 0, stderr: "" });
});
