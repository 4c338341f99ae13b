import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { directoryWith } from "../formats/files/files.js";
import { ruleloom } from "../support/command.js";

const files = {
  "rules.json": {
    input: { properties: { age: { type: "integer" } } },
    decisions: { adult: { when: { fact: "age", op: "gte", value: 18 } } },
    tests: [{ name: "idle", input: {}, expect: {} }],
  },
  "user.json": { age: 19 },
  "user.yaml": "age: 19\nplan: pro\n",
  "list.json": [{ age: 19 }],
  "users.jsonl": '{"age":19}\n{"age":"19"}\n',
  "engine.json": [{ conditions: { all: [] }, event: { type: "go" } }],
  "flags.json": { flags: {} },
  "logic.json": { ">": [{ var: "age" }, 1] },
  "empty.json": "\n",
  "bare.yaml": "decisions:\n  a:\n    rules:\n      - value: {{ y }} items\n",
};
const run = (command) => ruleloom(command.split(" "), { cwd: directoryWith(files) });

test.each([
  ["eval user.json rules.json", "Did you mean rules.json user.json?"],
  ["eval users.jsonl rules.json", "The rules come first"],
  ["check engine.json", "json-rules-engine file. Convert it with: ruleloom import engine.json"],
  ["check flags.json", "flagd file"],
  ["check logic.json", "json-logic file"],
  ["eval rules.json user.yaml", "user.yaml is YAML"],
  ["explain rules.json user.yaml --decision adult", "user.yaml is YAML"],
  ["eval rules.json list.json", "--format jsonl"],
  ["check empty.json", "This file is empty."],
  ["check bare.yaml", "Put the whole text in quotes"],
])("%s", (command, hint) => {
  expect(run(command)).toMatchObject({ status: 1, stderr: expect.stringContaining(hint) });
});

test("the hint for a list works", () => {
  expect(run("eval rules.json list.json --format jsonl --decision adult").stdout).toBe("true\n");
});

test("--validate-input refuses a record that would get a wrong answer", () => {
  expect(run("eval rules.json users.jsonl --decision adult").stdout).toBe("true\nfalse\n");
  expect(run("eval rules.json users.jsonl --decision adult --validate-input")).toEqual({
    status: 1,
    stdout: "true\n",
    stderr: expect.stringMatching(/^users.jsonl:2: error: .*\/age must be integer/),
  });
});

test("a test that expects nothing fails", () => {
  expect(run("test rules.json")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/expects nothing.*0 passed/s),
  });
});

test("init's workflow runs the installed command, and init says when there is none", () => {
  const cwd = directoryWith({ "ready/node_modules/ruleloom/package.json": {} });
  expect(ruleloom(["init"], { cwd }).stdout).toContain("npm install ruleloom");
  expect(ruleloom(["init", "ready"], { cwd }).stdout).not.toContain("npm install");
  const workflow = readFileSync(join(cwd, ".github/workflows/rules.yml"), "utf8");
  expect(workflow.match(/run: .*?(ci$|ruleloom)/gm)).toEqual([
    "run: npm ci",
    ...Array(2).fill("run: npx --no ruleloom"),
  ]);
});

test("init makes no directory with the name of a rule file", () => {
  const cwd = directoryWith({});
  expect(ruleloom(["init", "rules2.json"], { cwd }).status).toBe(2);
  expect(existsSync(join(cwd, "rules2.json"))).toBe(false);
});

test.each([
  [{ when: "age(born, today()) > 1" }, "years(born, date)"],
  [{ when: "app.version >= '2.4.0'" }, "semver("],
  [{ when: { fact: "v", op: "gte", value: "2.4.0" } }, "semver("],
  [{ when: "semver(v, '^2.4.0')" }, "Write both ends"],
  [{ when: "$.customer.age >= 18" }, 'leave out "$."'],
  [{ when: "order.items[*].kg > 20" }, "any(item"],
  [{ when: "$decision.new-checkout" }, '$decision["new-checkout"]'],
  [{ split: { by: "id", variants: [] } }, "goes in a rule"],
  [{ when: { logic: { emailDomain: [] } } }, "--options"],
])("the fault in %j comes with advice", (d, advice) => {
  const cwd = directoryWith({ "rules.json": { decisions: { "new-checkout": { when: true }, d } } });
  const [fault] = JSON.parse(ruleloom(["check", "rules.json", "--json"], { cwd }).stdout);
  expect(fault.help).toContain(advice);
});

test("diff says when both versions read one sheet", () => {
  const rules = { decisions: { d: { table: { file: "a.csv", inputs: ["n"], output: "out" } } } };
  const cwd = directoryWith({ "old.json": rules, "new.json": rules, "a.csv": "n,out\n1,2" });
  expect(ruleloom(["diff", "old.json", "new.json"], { cwd }).stderr).toContain("Both versions read a.csv");
});
