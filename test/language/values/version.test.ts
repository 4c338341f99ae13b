import { expect, test } from "vitest";
import { compareVersions, flagdSemVer, parseVersion, parseVersionRange } from "../../../src/language/values/version.js";

test("orders by precedence", () => {
  const versions =
    `0.9 1.0.0-2 1.0.0-10 1.0.0-90071992547409920 1.0.0-90071992547409921 1.0.0-0a 1.0.0-Z 1.0.0-a 1.0.0-a.1
    1.0.0-a.b 1.0.0-b v1 1.0.1+007 V1.2 1.10.0 2.0.0-rc-1+x.y 2`
      .split(/\s+/)
      .map(parseVersion);
  for (const [i, a] of versions.entries()) {
    expect(versions.map((b) => Math.sign(compareVersions(a, b)))).toEqual(versions.map((_, j) => Math.sign(i - j)));
  }
});

test.each([
  "",
  "v",
  "1.",
  "1..2",
  "1.2.3.",
  "1.x",
  " 1",
  "1.2.3-",
  "1.2.3-01",
  "1.2.3-a..b",
  "1.2.3+",
  "1.2.3+a.",
  "1.2.3+a+b",
  "9007199254740993",
])("%j is not a version", (text) => expect(parseVersion(text)).toBeUndefined());

test.each([
  [">=1.2 <2", "1.10", true],
  [">=1.2 <2", "2.0.0", false],
  [" >= 1.2  < 2 ", "2.0.0-rc.1", true],
  ["1.2.0", "v1.2+build", true],
  ["=1.2.0", "1.2.1", false],
  ["!=1.2.0", "1.2.0", false],
  [">1.2.0 <=1.2.1", "1.2.1", true],
])("%j on %s is %s", (range, version, holds) => expect(parseVersionRange(range)(parseVersion(version))).toBe(holds));

test.each(["", " ", ">=", "1.2", "=1.2", ">1", "<=1.2", "!=1", "^1.2.3", "==1.2.3", "> =1.2.3", ">=1<2", ">=1 || <2"])(
  "%j is not a range",
  (text) => expect(parseVersionRange(text)).toBeUndefined(),
);

test.each([
  ["1.9.0", "^", "1.2.3", true],
  ["2.0.0", "^", "1.2.3", false],
  ["1.2.0", "~", "v1.2.9", true],
  ["1.3.0", "~", "1.2.9", false],
  [1.2, "=", "1.2.0", true],
  ["1.0.0-a", "<", 1, true],
  ["1.2-a", "<", "2", null],
  ["1", "==", "1", null],
  [["1"], "=", "1", null],
  ["1", "=", null, null],
])("sem_ver of %j %s %j is %s", (left, operator, right, result) =>
  expect(flagdSemVer(left, operator, right)).toBe(result),
);

test("a long number in a pre-release is read once, however many comparators there are", () => {
  const inRange = parseVersionRange(">1.0.0-9 <1.0.0-- ".repeat(50_000));
  expect(inRange(parseVersion(`1.0.0-${"1".repeat(1_000_000)}`))).toBe(true);
});

test.each([
  ["120.0.6099.109", ">=100", true],
  ["120.0.6099.109", ">120.0.6099.71", true],
  ["120.0.6099.9", ">120.0.6099.71", false],
  ["1.2.3.0", "=1.2.3", true],
  ["1.2.3.1", "<=1.2.3", false],
  ["1.2.3.4-beta", "<1.2.3.4", true],
  ["2024.01.5", ">=100", true],
  ["2024.01.5", "=2024.1.05", true],
])("%s is %s: %s, though flagd takes it for no version", (text, range, holds) => {
  expect(parseVersionRange(range)(parseVersion(text))).toBe(holds);
  expect(flagdSemVer(text, ">", "0.0.1")).toBe(null);
});
