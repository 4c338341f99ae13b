import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ruleloom, scratchDirectory } from "../support/command.js";

const document = {
  input: { properties: { age: { type: "integer" }, size: { type: "number" } } },
  decisions: {
    adult: { when: ["age >= 18", { fact: "age", op: "gt", value: 5 }] },
    fee: {
      table: {
        inputs: { Size: "size" },
        output: "Fee",
        rows: [
          ["Size", "Fee"],
          ["< 2.5", 3],
        ],
      },
      default: 0,
    },
  },
  tests: [{ name: "just of age", input: { age: 18, size: 1 }, expect: { decisions: { adult: true, fee: 3 } } }],
};

function mutate(rules, ...args) {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "rules.json"), JSON.stringify(rules));
  return ruleloom(["test", "rules.json", "--mutate", ...args], { cwd });
}

test("lists the changes that no test notices, each with a test that would", () => {
  const { unnoticed, ...counts } = JSON.parse(mutate(document, "--json").stdout).rulesets[0].mutation;
  expect(unnoticed.map(({ from, to }) => `${from} ${to}`)).toEqual(["18 17", "2.5 2.6", "2.5 2.4", "< <="]);
  expect(counts).toEqual({ noticed: 4, harmless: 3, untried: 0 });
  const stronger = mutate({ ...document, tests: [...document.tests, ...unnoticed.map((each) => each.test)] });
  expect(stronger).toMatchObject({ status: 0, stdout: expect.stringContaining("Tests noticed 8 of 8 small changes.") });
});

test("waits for the tests to pass", () => {
  const { status, stdout } = mutate({
    ...document,
    tests: [{ name: "wrong", input: {}, expect: { decisions: { adult: true } } }],
  });
  expect([status, stdout.includes("noticed")]).toEqual([1, false]);
});
