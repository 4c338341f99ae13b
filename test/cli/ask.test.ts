import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { binary, root, ruleloom, scratchDirectory } from "../support/command.js";

const SNAP = ["ask", "fixtures/snap.yaml", "--decision", "benefit", "--now", "2021-01-15"];

function ask(document, ...answers) {
  const file = join(scratchDirectory(), "rules.json");
  writeFileSync(file, JSON.stringify(document));
  return ruleloom(["ask", file, "--decision", "d"], { input: answers.map((answer) => `${answer}\n`).join("") });
}

describe.runIf(process.platform === "linux")("in a terminal", () => {
  /** `script` gives the command a terminal. Each reply is typed when its question appears. */
  async function converse(replies) {
    const command = [process.execPath, binary, ...SNAP].map((word) => `'${word}'`).join(" ");
    const child = spawn("script", ["-qec", command, "/dev/null"], { cwd: root });
    const waiting = new Map(Object.entries(replies));
    let screen = "";
    child.stdout.on("data", (chunk) => {
      screen += chunk;
      const words = [...waiting.keys()].find((each) => screen.includes(each));
      if (words) child.stdin.write(waiting.get(words));
      waiting.delete(words);
    });
    const [status] = await once(child, "close");
    return { status, screen };
  }

  const family = { "60 or older": "no\r", "from work": "1,650\r", "other income": "0\r", "child support": "0\r" };
  const rest = { "How many": "3\r", dependents: "100\r", rent: "700\r", "Which utilities": "single\r" };

  test("a household in Illinois gets its amount, and no question about assets", async () => {
    const { status, screen } = await converse({ ...family, "Which state": "il\r", ...rest });
    expect(status).toBe(0);
    expect(screen).not.toMatch(/savings|medical costs/);
    expect(screen).toContain("benefit = 290");
    expect(screen).toContain("= max(0, 535 - 245)");
  });

  test("a refusal quotes the figures", async () => {
    const { screen } = await converse({ ...family, "Which state": "VA\r", ...rest, savings: "2251\r" });
    expect(screen).toMatch(/benefit = 0\s+Reasons:\s+Your assets of \$2,251 are above the limit of \$2,250\s*$/);
  });

  test.each([
    ["Ctrl-C", "\x03", 130],
    ["Ctrl-D", "\x04", 1],
  ])("%s ends it", async (_, key, code) => {
    const { status, screen } = await converse({ "60 or older": key });
    expect(status).toBe(code);
    expect(screen).not.toMatch(/benefit =|unexpected|\n\s+at /);
  });
});

test("choices are listed, though the last ends in the word number", () => {
  const input = { required: ["by"], properties: { by: { enum: ["email", "phone number"] } } };
  const { stdout, stderr } = ask({ input, decisions: { d: { when: "by == 'email'" } } }, "email");
  expect(stdout + stderr).toContain("by (email or phone number)");
});

test("an answer that does not fit is asked for again, and none is taken only where it is allowed", () => {
  const input = { required: ["a"], properties: { a: { type: "integer", minimum: 1 }, b: { type: "number" } } };
  const { stdout } = ask({ input, decisions: { d: { formula: "a + (b ?? 10)" } } }, "", "1.5", "0", "2", "");
  expect(stdout.split("\n").slice(0, 10)).toEqual([
    "a: ",
    "  This needs an answer.",
    "a: 1.5",
    "  Answer a whole number.",
    "a: 0",
    "  It must be >= 1.",
    "a: 2",
    "b (empty for none) ",
    "",
    "d = 12",
  ]);
});

test("lists are built member by member, with or without a schema", () => {
  const decisions = { d: { formula: "sum(m.pay for m in members) + sum(gifts)" } };
  expect(ask({ decisions }, "y", 5, "maybe", "y", 7, "n", "y", 100, "n").stdout).toContain("d = 112");
  const members = { type: "array", minItems: 1, maxItems: 2, items: { properties: { pay: { title: "Pay?" } } } };
  const { stdout } = ask({ input: { properties: { members } }, decisions }, 5, "y", 7, "n");
  expect(stdout).toContain("members #2: Pay? (empty for none) 7");
  expect(stdout).toContain("d = 12\n");
});

test("the end of the input is a fault, and gives no answer", () => {
  const { status, stdout, stderr } = ruleloom(SNAP, { input: "no\n" });
  expect([status, stderr]).toEqual([1, "error: The input ended before the last question was answered.\n"]);
  expect(stdout).not.toContain("benefit =");
});

test("eval --partial assesses one decision, or all, for each record", () => {
  const partial = (input, ...args) => ruleloom(["eval", "fixtures/loan.json", "--partial", ...args], { input }).stdout;
  expect(JSON.parse(partial('{"applicant":{"score":1}}')).decisions.rate).toEqual({
    known: true,
    value: null,
    needs: [],
    invalid: [],
  });
  const lines = partial('{"loan":{"amount":5}}\n{"loan":{"amount":"5"}}\n', "--decision", "eligible")
    .trim()
    .split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { known: true, value: false },
    { known: false, invalid: [{ path: "loan.amount", expected: "number" }] },
  ]);
});
