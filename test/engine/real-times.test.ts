// Times as databases and other languages write them, which every reader must take alike.
import { expect, test } from "vitest";
import { withInputSchema } from "../../src/entries/input.js";
import { compile, compileCondition } from "../../src/index.js";
import { directoryWith } from "../formats/files/files.js";
import { ruleloom } from "../support/command.js";

test("what was older than a month stays so on the 31st", () => {
  const asks = (op) => compileCondition({ fact: "since", op, value: "P1M" });
  const input = { since: "2026-04-30T10:00:00Z" };
  const clocks = ["2026-05-30T09:00:00Z", "2026-05-30T11:00:00Z", "2026-05-31T09:00:00Z"];
  expect(clocks.map((now) => asks("olderThan")(input, { now }))).toEqual([false, true, true]);
  expect(clocks.map((now) => asks("within")(input, { now }))).toEqual([true, false, false]);
});

const document = {
  input: { properties: { t: { type: "string", format: "date-time" } } },
  decisions: {
    byOperator: { when: { fact: "t", op: "after", value: "2024-03-05" } },
    byFormula: { when: "t > '2024-03-05'" },
  },
};
const TIMES = [
  "2024-04-03 10:00:00+00",
  "2024-04-03t10:00:00z",
  "2024-04-03T10:00:00+03:00[Europe/Athens]",
  "2024-06-30T23:59:60Z",
];
const NOT_TIMES = ["2024-07-01T24:59:60+01:00", "2024-02-30T10:00:00Z", "2024-04-03T10:00:00+24:00"];
const decisions = { byOperator: true, byFormula: true };

test("operators, formulas, CSV and both validators agree on what is a time", async () => {
  const cwd = directoryWith({ "rules.json": document, "a.csv": ["t", ...TIMES, ...NOT_TIMES].join("\n") });
  expect(ruleloom(["build", "rules.json", "--validate-input", "--out", "built.mjs"], { cwd }).status).toBe(0);
  for (const rules of [withInputSchema(compile(document)), await import(`${cwd}/built.mjs`)]) {
    for (const t of TIMES) expect(rules.evaluate({ t }).decisions).toEqual(decisions);
    for (const t of NOT_TIMES) expect(() => rules.evaluate({ t })).toThrow('must match format "date-time"');
  }
  const { stdout, stderr } = ruleloom(["eval", "rules.json", "a.csv", "--decision", "byOperator"], { cwd });
  expect([stdout, stderr.split("\n").at(-2)]).toEqual(["true\n".repeat(4), "3 of 7 records failed."]);
});
