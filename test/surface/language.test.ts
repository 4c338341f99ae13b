// The words of the language are promised for good. Add to a list only on purpose, and never take from one.
import { expect, test } from "vitest";
import schema from "../../schema/ruleset.json";
import { functions } from "../../src/language/model/functions/table.js";

const KEYS = `$schema after aggregate all any as assign batch by cancel collections conditions constants consume data
  decisions default derive description distinct emit enabled entry epoch events every exists expect fact
  facts file formula formulas given groupBy halt id ignoreCase include initial input inputs insert
  invariants key label let limit logic machines match max meta min mode must name needs noLoop not now of
  offset on op open optional order orderBy otherThan otherwise output outputs over params pick priority
  ref retract rollout rows rule rules salt scheme set sheet split states steps table tests then time
  timeZone timer to tolerance ttl union unique update value variants version wait weight when where with`;
const FUNCTIONS = `abs age all any asOf avg bracket bucket ceil cidr clamp compareVersions contains count date day
  days distinct endOfMonth endsWith entries floor format has hasAll hasAny hours in join keys lower
  marginal max min mod month months not number olderThan regex replace round roundEven seconds semver
  shift slice sort split sqrt startOfMonth startsWith sum text time timeOfDay today trim type upTo
  upper values weekday within year years`;

const keysIn = (part) =>
  typeof part === "object" && part
    ? [...Object.keys(part.properties ?? {}), ...Object.values(part).flatMap(keysIn)]
    : [];

test("documents have these keys", () => {
  expect([...new Set(keysIn(schema))].sort()).toEqual(KEYS.split(/\s+/));
});

test("formulas have these functions", () => {
  const names = Object.keys(functions).filter((name) => /^\w+$/.test(name));
  expect(names.sort()).toEqual(FUNCTIONS.split(/\s+/));
});
