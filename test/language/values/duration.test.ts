import { expect, test } from "vitest";
import { parseDuration, subtractDuration } from "../../../src/language/values/duration.js";

test.each([
  ["P1Y2M", 14, 0, 0],
  ["P2W", 0, 14, 0],
  ["P1DT2H3M4S", 0, 1, 7_384_000],
  ["PT1.001S", 0, 0, 1001],
  ["PT0,5S", 0, 0, 500],
  ["P0D", 0, 0, 0],
])("reads %s", (text, months, days, milliseconds) =>
  expect(parseDuration(text)).toEqual({ months, days, milliseconds }),
);

test.each(["", "P", "PT", "P1DT", "P1H", "P1D1Y", "-P1D", "P1.5D", "p1d", "30d", 30, null])(
  "%j is not a duration",
  (value) => expect(parseDuration(value)).toBeUndefined(),
);

test.each([
  ["2024-03-31T10:00Z", "P1M", "2024-02-29T23:59:59.999Z"],
  ["2024-02-29", "P18Y", "2006-02-28T23:59:59.999Z"],
  ["2024-02-29", "P1Y1M", "2023-01-29"],
  ["2023-03-31", "P1M1D", "2023-02-27T23:59:59.999Z"],
  ["2024-01-15", "P2000Y", "0024-01-15"],
  ["2024-01-01", "PT5M", "2023-12-31T23:55Z"],
])("%s minus %s", (from, duration, to) =>
  expect(subtractDuration(Date.parse(from), parseDuration(duration))).toBe(Date.parse(to)),
);

test("a huge duration reaches back before every date", () => {
  for (const text of ["P999999Y", "P999999999999D", `P${"9".repeat(400)}M`, `PT${"9".repeat(400)}S`]) {
    expect(subtractDuration(0, parseDuration(text))).toBeLessThan(-8.64e15);
  }
});
