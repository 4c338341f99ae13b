import { compareExact, isExact, subtract } from "../../language/values/fraction.js";
import { isArray, isObject } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { pathOf, show } from "../describe/text.js";

/** A place where two values differ. A side that has nothing there is absent. */
export interface Difference {
  path: string;
  expected?: unknown;
  actual?: unknown;
}

/** The difference is taken exactly, so that 1.01 is within 0.01 of 1. */
function isNear(expected: unknown, actual: unknown, tolerance: number): boolean {
  const gap = isExact(expected) && isExact(actual) ? subtract(expected, actual) : null;
  return gap !== null && compareExact(gap, tolerance) <= 0 && compareExact(gap, -tolerance) >= 0;
}

/** The innermost places where two JSON values differ, or where two numbers differ by more than the tolerance. */
export function differences(
  expected: unknown,
  actual: unknown,
  steps: (string | number)[],
  tolerance = 0,
): Difference[] {
  if (isNear(expected, actual, tolerance)) return [];
  if (expected !== undefined && actual !== undefined && equal(expected, actual)) return [];
  if (isArray(expected) && isArray(actual)) {
    const longer = expected.length > actual.length ? expected : actual;
    return longer.flatMap((_, index) => differences(expected[index], actual[index], [...steps, index], tolerance));
  }
  if (!isObject(expected) || !isObject(actual)) return [{ path: pathOf(steps), expected, actual }];
  const [wanted, found] = [expected, actual].map((side) => new Map(Object.entries(side)));
  const keys = new Set([...wanted.keys(), ...found.keys()]);
  return [...keys].flatMap((key) => differences(wanted.get(key), found.get(key), [...steps, key], tolerance));
}

export function differenceText({ path, expected, actual }: Difference): string {
  const side = (value: unknown): string => (value === undefined ? "nothing" : show(value));
  return `${path}: expected ${side(expected)}, got ${side(actual)}`;
}
