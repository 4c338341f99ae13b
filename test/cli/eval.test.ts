import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { binary, ruleloom, scratchDirectory } from "../support/command.js";

const echo = (path, more = {}) =>
  JSON.stringify({ decisions: { echo: { ...more, rules: [{ value: `{{ ${path} }}` }] } } });

function directoryWith(rules) {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "rules.json"), rules);
  return cwd;
}

const evaluate = (rules, input, ...args) =>
  ruleloom(["eval", "rules.json", ...args], { input, cwd: directoryWith(rules) });

test.each([[[]], [["-"]]])("reads standard input with the arguments %j", (args) => {
  const { status, stdout } = evaluate(echo("a"), '\uFEFF{ "a": "é" }', ...args);
  expect([status, JSON.parse(stdout)]).toEqual([0, { decisions: { echo: "é" }, events: [], facts: {} }]);
});

test.each(["1970-01-02", "86400000"])("--now %s sets the clock", (now) => {
  expect(evaluate(echo("$nowMs"), "{}", "--decision", "echo", "--now", now).stdout).toBe("86400000\n");
});

test("--params reaches a query", () => {
  const rules = echo("$params.id", { params: ["id"] });
  expect(evaluate(rules, "{}", "--decision", "echo", "--params", '{"id":7}').stdout).toBe("7\n");
});

test.each([
  ["bad rule syntax", '{\r\n  "a": 1\r\n  "b": 2 }', "{}", [], /^rules.json:3:3: error: Expected a comma. \[syntax\]/],
  [
    "a faulty rule",
    '{ "decisions": {\n "a/b": {\n  "when": { "ref": "x" } } } }',
    "{}",
    [],
    /^rules.json:3:.*unknown-name/,
  ],
  ["deep rules", `{"meta":${"[".repeat(1e5)}${"]".repeat(1e5)}}`, "{}", [], /\[limit\]/],
  ["bad input syntax", "{}", '{\n"a": }', [], /<stdin>:2:6: Expected a value/],
  ["deep unclosed input", "{}", "[".repeat(1e5), [], /not valid JSON/],
  ["empty input", "{}", "", [], /<stdin> is empty/],
  ["an array as input", "{}", "[]", [], /must be a JSON object/],
  ["input that is not text", "{}", Buffer.from([0xff, 0xfe, 0x7b]), [], /UTF-16.*damaged/],
  ["an absent file", "{}", "", ["absent.json"], /Cannot read absent.json: no such file/],
  ["a directory", "{}", "", ["."], /Cannot read \.: .*directory/],
  ["an unknown decision", echo("a"), "{}", ["--decision", "ecko"], /no decision "ecko".*"echo"/],
])("%s exits with 1 and a message", (_, rules, input, args, message) => {
  const { status, stdout, stderr } = evaluate(rules, input, ...args);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^ {4}at |unexpected error/m);
});

test.each([
  "",
  "evil",
  "eval",
  "eval a b c",
  "eval a --nope",
  "eval a --now soon",
  "eval a --params {",
  "eval a --params 1",
])("%j is wrong usage", (line) => {
  const result = ruleloom(line.split(" ").filter(Boolean));
  expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(/usage/i) });
});

test.each(["--help", "--version"])("%s succeeds", (flag) => {
  expect(ruleloom([flag])).toEqual({ status: 0, stdout: expect.stringMatching(/\S/), stderr: "" });
});

test("is quiet when the reader has left", async () => {
  const child = spawn(process.execPath, [binary, "eval", "rules.json"], { cwd: directoryWith(echo("a")) });
  child.stdout.destroy();
  child.stdin.end(JSON.stringify({ a: "x".repeat(1e6) }));
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect([status, stderr]).toEqual([0, ""]);
});
