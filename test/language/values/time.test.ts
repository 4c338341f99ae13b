import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTime } from "../../../src/language/values/time.js";
import { runs } from "../../support/runs.js";

test("agrees with Date in every year and offset", () => {
  const date = fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  const offset = fc.constantFrom("Z", "+00:00", "+05:30", "-08:00", "-00:45", "+23:59");
  fc.assert(
    fc.property(date, offset, fc.constantFrom(16, 19, 21, 22, 23), (time, zone, length) => {
      const text = time.toISOString().slice(0, length) + zone;
      expect(parseTime(text)).toBe(Date.parse(text));
    }),
    runs(1000),
  );
});

test.each([
  ["0000-02-29", "0000-02-29T00:00Z"],
  ["0099-12-31", "0099-12-31T00:00Z"],
  ["2024-02-29T10:20", "2024-02-29T10:20Z"],
  ["2024-02-29T10:20:30", "2024-02-29T10:20:30Z"],
  ["2024-02-29T10:20+0530", "2024-02-29T04:50Z"],
  ["2024-02-29T10:20:30,5-03", "2024-02-29T13:20:30.500Z"],
  ["2024-02-29T10:20:30.123999999", "2024-02-29T10:20:30.123Z"],
])("reads %s", (text, same) => expect(parseTime(text)).toBe(Date.parse(same)));

test.each([
  "",
  "2021",
  "06/04/2021",
  "2021-02-30",
  "1900-02-29",
  "2021-04-31",
  "2021-12-32",
  "2021-13-01",
  "2021-01-00",
  "2021-01-01Z",
  "2021-01-01T10",
  "2021-01-01  10:00",
  "2021-01-01T24:00",
  "2021-01-01T10:60",
  "2021-01-01T10:00:00.",
  "2021-01-01T10:00+24",
  "2021-01-01\n",
  null,
  true,
  5,
])("%j is not a time", (value) => expect(parseTime(value)).toBeUndefined());

test("reads numbers in the unit given", () => {
  expect(parseTime(1.001, "s")).toBe(1001);
  expect(parseTime(-5, "ms")).toBe(-5);
  expect(parseTime("5", "s")).toBeUndefined();
  expect(parseTime(Infinity, "ms")).toBeUndefined();
});
