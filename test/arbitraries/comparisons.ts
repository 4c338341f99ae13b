import { OBJECTS, PROBES, smallNumber, TEXTS } from "./inputs.js";
import { collectionUpTo } from "./scope.js";
import {
  contentPath,
  factPath,
  listPath,
  listValue,
  scalarLogic,
  scalarPath,
  scalarValue,
  template,
} from "./values.js";

const TIMES = ["2026-03-01", "2026-03-31T12:00:00Z", "2026-03-31T13:57:00+02:00"];

/** Operators, the probe on their left, the probe on their right, and literals that fit there. */
const FORMATS = [
  [["eq", "ne", "gt", "gte", "lt", "lte"], "number", "number", [0, 1, 1.5]],
  [["between"], "number", "range", PROBES.range.slice(0, 2)],
  [["in", "notIn"], "text", "list", [["a", "B"], ["ab"]]],
  [["has"], "list", "text", [0, "a"]],
  [["hasAll", "hasAny"], "list", "list", [[0, 1], ["a", "b"], []]],
  [["contains", "startsWith", "endsWith"], "text", "text", ["a", "B", "", ["A", "b"]]],
  [["regex"], "text", null, ["^a", "b$", "^[a-b]{2}$", "^..$", "a.b|é", "^(?:A|\\w)*$"]],
  [["before", "after"], "time", "time", TIMES],
  [["olderThan", "within"], "time", "duration", PROBES.duration.slice(0, -1)],
  [["semver"], "version", "versions", PROBES.versions.slice(0, -1)],
  [["cidr"], "address", "network", PROBES.network.slice(0, -1)],
];

function formatComparison(dice) {
  const [operators, left, right, literals] = dice.pick(FORMATS);
  const probe = (key) => `probe.${dice.chance(10) ? dice.pick([...Object.keys(PROBES), "none"]) : key}`;
  return {
    fact: left === "time" && dice.chance(15) ? dice.pick(["$now", "$nowMs"]) : probe(left),
    op: dice.pick(operators),
    value: right && dice.chance(40) ? template(probe(right)) : dice.pick(literals),
    ...(["text", "list"].includes(left) && dice.maybe(40, { ignoreCase: true })),
    ...(left === "time" && dice.maybe(40, { epoch: dice.pick(["s", "ms"]) })),
  };
}

const textPath = (dice, scope) => `${factPath(dice, scope)}.s`;
const presencePath = (dice, scope) =>
  dice.pick([scalarPath, factPath, contentPath, () => collectionUpTo(dice, scope.settled)])(dice, scope);
const textValue = (dice, scope) => (dice.chance(60) ? template(textPath(dice, scope)) : dice.pick(TEXTS));
const contentValue = (dice, scope) => (dice.chance(70) ? template(contentPath(dice, scope)) : dice.pick(OBJECTS));

export function comparison(dice, scope) {
  const of =
    (path, operators, value, ignoreCase = 0) =>
    (dice) => ({
      fact: path(dice, scope),
      op: dice.pick(operators),
      ...(value && { value: value(dice, scope) }),
      ...dice.maybe(ignoreCase, { ignoreCase: true }),
    });
  return dice.oneOf(
    [5, of(scalarPath, ["eq"], scalarValue)],
    [5, of(scalarPath, ["gte", "lte", "ne", "gt", "lt", "sameType"], scalarValue)],
    [2, of(scalarPath, ["in", "notIn"], listValue)],
    [1, of(scalarPath, ["between"], (dice) => [0, scalarValue(dice, scope)])],
    [2, of(presencePath, ["exists", "exists", "missing", "odd"])],
    [2, of(textPath, ["eq", "eq", "ne", "startsWith", "endsWith", "contains"], textValue, 50)],
    [1, of(contentPath, ["eq", "ne"], contentValue)],
    [1, of(listPath, ["has"], scalarValue)],
    [1, of(listPath, ["hasAny", "hasAll", "eq"], listValue, 30)],
    [scope.patterns ? 2 : 12, formatComparison],
  );
}

export function logic(dice, scope, depth = 1) {
  const variable = (dice) => ({ var: scalarPath(dice, scope) });
  const operand = (dice) => dice.oneOf([2, smallNumber], [4, variable], [1, (dice) => scalarLogic(dice, scope)]);
  const operands = (dice) => dice.list(1, 3, (each) => logic(each, scope, depth - 1));
  const list = (dice) => ({ var: listPath(dice, scope) });
  const text = (dice) => ({ var: textPath(dice, scope) });
  return dice.oneOf(
    [5, (dice) => ({ "===": [variable(dice), operand(dice)] })],
    [4, (dice) => ({ [dice.pick(["==", "!=", "!==", "<", "<=", ">", ">="])]: [variable(dice), operand(dice)] })],
    [depth > 0 && 4, (dice) => ({ [dice.pick(["and", "and", "or"])]: operands(dice) })],
    [depth > 0 && 1, (dice) => ({ "!": [logic(dice, scope, depth - 1)] })],
    [1, variable],
    [1, (dice) => ({ in: [variable(dice), [0, 1, "a"]] })],
    [1, (dice) => ({ [dice.pick(["some", "all", "none"])]: [list(dice), { ">": [{ var: "" }, 0] }] })],
    [1, (dice) => ({ "!": [{ missing: [scalarPath(dice, scope), textPath(dice, scope)] }] })],
    [1, (dice) => ({ [dice.pick(["starts_with", "ends_with"])]: [text(dice), dice.pick(TEXTS)] })],
  );
}

/** An equality between a field of the fact `name` and something earlier, in one of its spellings. */
export function join(dice, name, earlier) {
  const key = (dice) => `${name}.${dice.pick(["k", "v"])}`;
  const eq = (dice, ...paths) => {
    const [fact, other] = dice.chance(30) ? paths.reverse() : paths;
    return { fact, op: "eq", value: template(other) };
  };
  const strict = (dice) => {
    const sides = [{ var: key(dice) }, { var: scalarPath(dice, earlier) }];
    return { "===": dice.chance(30) ? sides.reverse() : sides };
  };
  return dice.oneOf(
    [4, (dice) => eq(dice, key(dice), scalarPath(dice, earlier))],
    [2, (dice) => ({ fact: key(dice), op: "eq", value: scalarValue(dice, earlier) })],
    [2, (dice) => ({ logic: strict(dice) })],
    [1, (dice) => ({ logic: { and: [strict(dice), dice.chance(50) ? strict(dice) : logic(dice, earlier)] } })],
    [1, (dice) => ({ ...eq(dice, `${name}.s`, textPath(dice, earlier)), ...dice.maybe(70, { ignoreCase: true }) })],
    [1, (dice) => eq(dice, `${name}.${dice.pick(["o", "tags"])}`, contentPath(dice, earlier))],
  );
}
