import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadDocument } from "../../src/entries/node.js";
import { directoryWith } from "../formats/files/files.js";
import { binary, ruleloom } from "../support/command.js";
import { expectEmbeddedTestsToPass } from "../support/embedded.js";

const adult = "decisions:\n  adult:\n    when: { fact: user.age, op: gte, value: 18 }\n";
const args = ["eval", "r.yaml", "--decision", "adult"];

test("eval goes on after a bad record", () => {
  const input = '{"user":{"age":18}}\n{\n{}\n';
  expect(ruleloom(args, { input, cwd: directoryWith({ "r.yaml": adult }) })).toEqual({
    status: 1,
    stdout: "true\nfalse\n",
    stderr: "<stdin>:2: error: Expected a closing brace.\n1 of 3 records failed.\n",
  });
});

test("eval spells headers as the rules do", () => {
  const input = "Our users, by age\n\nUser.Age;Name\n18;a\n17;b\n";
  expect(ruleloom(args, { input, cwd: directoryWith({ "r.yaml": adult }) })).toEqual({
    status: 0,
    stdout: "true\nfalse\n",
    stderr: "",
  });
});

test("eval answers before its input ends", async () => {
  const child = spawn(process.execPath, [binary, ...args, "--format", "jsonl"], {
    cwd: directoryWith({ "r.yaml": adult }),
  });
  child.stdin.write('{"user":{"age":18}}\n');
  const [answer] = await once(child.stdout, "data");
  child.stdin.end();
  expect([`${answer}`, await once(child, "close")]).toEqual(["true\n", [0, null]]);
});

test("eval takes custom operators from --options", () => {
  const cwd = directoryWith({
    "r.yaml": adult.replace("gte", "twice"),
    "o.mjs": "export default { operators: { twice: (a, b) => a === 2 * b } }",
  });
  expect(ruleloom([...args, "--options", "o.mjs"], { input: '{"user":{"age":36}}', cwd }).stdout).toBe("true\n");
});

test("a diagnostic shows the line of an included file", () => {
  const cwd = directoryWith({ "r.yaml": "include: [s.yaml]", "s.yaml": adult.replace("gte", "gtee") });
  expect(ruleloom(args, { cwd }).stderr).toMatch(
    /^s.yaml:3:29: error.*\n {2}3 \| {5}when.*\n {4}\| {29}\^\n.*\n.*"gte"/,
  );
});

test("init writes a ruleset whose tests pass, and overwrites nothing", () => {
  const workflow = "app/.github/workflows/rules.yml";
  const cwd = directoryWith({ [workflow]: "mine" });
  expect(ruleloom(["init", "app"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Created .*\nKept /),
  });
  expect(readFileSync(join(cwd, workflow), "utf8")).toBe("mine");
  expectEmbeddedTestsToPass(loadDocument(join(cwd, "app")));
});
