import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ruleloom, scratchDirectory } from "../support/command.js";

const document = {
  decisions: {
    tier: {
      rules: [
        { id: "adult", when: { fact: "age", op: "gte", value: 18 }, value: "full" },
        { id: "child", value: "junior" },
      ],
    },
  },
  rules: [
    { id: "big", when: { match: "orders", as: "o" }, derive: { seen: "{{ o.id }}" } },
    { id: "greet", when: { fact: "age", op: "exists" }, then: [{ emit: "hello" }] },
    { id: "idle", when: { fact: "never", op: "exists" }, then: [{ emit: "bye" }] },
  ],
};

function run(tests, ...args) {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "rules.json"), JSON.stringify({ ...document, tests }, null, 2));
  return ruleloom(["test", "rules.json", ...args], { cwd });
}

test("passes the fixtures", () => {
  const { status, stdout } = ruleloom(["test", "fixtures/loan.json", "fixtures/loyalty.json"]);
  expect([status, stdout.split("\n").at(-2)]).toEqual([0, "7 passed, 0 failed"]);
});

test("shows the place, the difference and the explanation of each failure", () => {
  const expected = { decisions: { tier: "full" }, events: [], facts: { seen: [] } };
  const { status, stdout } = run([
    { name: "wrong", input: { age: 17, orders: [{ id: 4 }] }, expect: expected },
    { name: "broken", input: { orders: 1 }, expect: { events: [] } },
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/✗ wrong {2}\(rules\.json:\d+:\d+\)/);
  expect(stdout).toContain('decisions.tier: expected "full", got "junior"');
  expect(stdout).toContain("✗ age >= 18  (actual 17, compared with 18)");
  expect(stdout).toContain("events[0]: expected nothing");
  expect(stdout).toContain("#1 seen 4: by rule big from #2");
  expect(stdout).toMatch(/error: .*"orders" must be an array/);
});

test("lists the rules that no test matched", () => {
  const expected = { decisions: { tier: "full" }, events: [{ name: "hello" }] };
  const { status, stdout } = run(
    [{ name: "a", input: { age: 30, orders: [{ id: 1 }] }, expect: expected }],
    "--coverage",
    "--json",
  );
  const { total, unmatched } = JSON.parse(stdout).rulesets[0].coverage;
  expect([status, total, unmatched.map(({ rule }) => rule)]).toEqual([0, 5, ["child", "idle"]]);
});

test("finding no tests is not a pass", () => {
  expect(run([])).toMatchObject({ status: 1, stderr: expect.stringContaining("no tests") });
});
