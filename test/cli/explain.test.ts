import { expect, test } from "vitest";
import { ruleloom } from "../support/command.js";

const input = JSON.stringify({ applicant: { born: "2010-01-01", score: 600, income: 9000 }, loan: { amount: 2000 } });
const explain = (...args) => ruleloom(["explain", "fixtures/loan.json", "--now", "2026-03-01", ...args], { input });

test("prints both sides of each comparison, or JSON", () => {
  const { status, stdout } = explain("--decision", "eligible");
  expect(status).toBe(0);
  expect(stdout).toContain("(actual 600, compared with 640)");
  expect(JSON.parse(explain("--decision", "eligible", "--json").stdout)).toMatchObject({
    value: false,
    unmet: ["You are at least 18", "Your credit score is high enough"],
  });
});

test("needs a decision that exists", () => {
  expect(explain().status).toBe(2);
  expect(explain("--decision", "eligble")).toMatchObject({ status: 1, stderr: expect.stringContaining('"eligible"') });
});

test("--plan prints the route, the order and the indexes, and reads no input", () => {
  const plan = (file, ...args) => ruleloom(["explain", file, "--plan", "--decision", ...args]).stdout;
  expect(plan("fixtures/loan.json", "eligible")).toBe("eligible: its tests are made directly\n");
  const { route, lines } = JSON.parse(plan("fixtures/loyalty.json", "gold-members", "--json"));
  expect(route).toBe("loops");
  expect(lines.join("\n")).toMatch(/each of customers.*each of orders\n +hash index: .*none of refunds/s);
});
