import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ruleloom, scratchDirectory } from "../support/command.js";

/** Runs commands beside these files, with an empty input. */
function beside(files) {
  const cwd = scratchDirectory();
  for (const [name, value] of Object.entries(files)) writeFileSync(join(cwd, name), JSON.stringify(value));
  return (...args) => ruleloom(args, { cwd, input: "{}" });
}

test("a parameter that would be ignored is refused", () => {
  const decisions = {
    inner: { params: ["limit"], rules: [{ value: "{{ $params.limit }}" }] },
    outer: { params: [], rules: [{ value: "{{ $decision.inner }}" }] },
    plain: { when: true },
  };
  const run = beside({ "rules.json": { decisions } });
  const ask = (command, name, params) => run(command, "rules.json", "--decision", name, "--params", params);
  expect(ask("eval", "outer", '{"limit":3}')).toMatchObject({ status: 0, stdout: "3\n" });
  expect(ask("eval", "inner", '{"limt":3}')).toEqual({
    status: 1,
    stdout: "",
    stderr: 'error: The decision "inner" has no parameter "limt". Did you mean "limit"?\n',
  });
  expect(ask("explain", "plain", '{"limit":3}')).toMatchObject({ status: 1, stdout: "" });
  expect(run("eval", "rules.json", "--params", '{"limit":3}').status).toBe(2);
}, 60_000);

test("import takes a name and strict types, where the format has a use for them", () => {
  const conditions = { all: [{ fact: "age", operator: "lessThan", value: 50 }] };
  const run = beside({
    "logic.json": { "<": [{ var: "age" }, 50] },
    "list.json": ["all", { fact: "age", op: "lt", value: 50 }],
    "engine.json": { conditions, event: { type: "young" } },
  });
  const imported = (...args) => JSON.parse(run("import", ...args).stdout);
  expect(Object.keys(imported("logic.json", "--name", "young").decisions)).toEqual(["young"]);
  expect(Object.keys(imported("list.json", "--name", "__proto__").decisions)).toEqual(["__proto__"]);
  expect(imported("engine.json", "--strict-types").rules[0].when.all).toEqual([{ fact: "age", op: "lt", value: 50 }]);
  expect(run("import", "engine.json", "--name", "young")).toMatchObject({ status: 2, stdout: "" });
  expect(run("import", "logic.json", "--strict-types")).toMatchObject({ status: 2, stdout: "" });
}, 60_000);

test("neither JSON nor a message about usage can steer a terminal", () => {
  const value = "\x1b[31m\x9b31m";
  const run = beside({ "rules.json": { decisions: { d: { rules: [{ value }] } } } });
  expect(run("eval", "rules.json", "--decision", "d").stdout).toBe('"\\u001b[31m\\u009b31m"\n');
  expect(run(value).stderr).toContain("unknown command '\\x1b[31m\\x9b31m'");
}, 60_000);

test("diff compares the deepest conditions that a document can have", () => {
  const version = (bound) => {
    let logic = { ">": [{ var: "age" }, bound] };
    for (let level = 0; level < 490; level++) logic = { "!": logic };
    return { decisions: { d: { when: { logic } } } };
  };
  const run = beside({ "old.json": version(1), "new.json": version(2) });
  const { status, stdout } = run("diff", "old.json", "new.json");
  expect(status).toBe(0);
  expect(stdout).toContain('{"age":2}');
}, 60_000);
