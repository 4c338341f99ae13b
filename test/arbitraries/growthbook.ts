// Random payloads of GrowthBook, and users.

const TEXTS = ["US", "us", "a,b", "", "1", "1.0", "true", "null", "{{ x }}", "pro@example.com"];
const VERSIONS = ["1.2.3", "v1.2.3+b", "1.10.0", "1.2.3-rc.1", "1.2", "0", "", 2];
export const NUMBERS = [0, 1, 2, 18, -1.5];
const SCALARS = [...TEXTS, ...NUMBERS, true, false, null];
const PATHS = ["a", "b", "o.x", "list", "text", "if", "first name"];
export const SIGNS = ["lt", "lte", "gt", "gte"];
const FRACTIONS = [0.5, 1, 0, 0.1, 0.29, 0.3333, 0.57, 0.00001, 0.9999, 1.5];

const scalars = (dice) => dice.list(0, 3, (each) => each.pick(SCALARS));

function valueCondition(dice, depth) {
  const inner = (each) => valueCondition(each, depth - 1);
  return dice.oneOf(
    [4, (each) => each.pick([...SCALARS, ["US"], [], { x: 1 }])],
    [2, (each) => ({ [each.pick(["$eq", "$ne", ...SIGNS.map((sign) => `$${sign}`)])]: each.pick(SCALARS) })],
    [2, (each) => ({ [each.pick(["$in", "$nin", "$ini", "$nini", "$all", "$alli"])]: scalars(each) })],
    [1, (each) => ({ [`$v${each.pick(["eq", "ne", ...SIGNS])}`]: each.pick(VERSIONS) })],
    [1, (each) => ({ [each.pick(["$regex", "$regexi"])]: each.pick(["^u", "\\@example\\.com$", "^$", "1|,", "("]) })],
    [1, (each) => ({ $exists: each.pick([true, false]), ...each.maybe(30, { $ne: 1 }) })],
    [1, (each) => ({ $type: each.pick(["string", "number", "array", "object", "null", "boolean", "date"]) })],
    [1, (each) => ({ [each.pick(["$inGroup", "$notInGroup"])]: each.pick(["bare", "typed list", "rule", "none"]) })],
    [depth > 0, (each) => ({ [each.pick(["$not", "$size"])]: inner(each) })],
    [depth > 0, (each) => ({ $all: each.list(0, 2, inner) })],
    [depth > 0, (each) => ({ $elemMatch: each.pick([{ x: inner(each) }, { $not: inner(each) }]) })],
  );
}

function condition(dice, depth, groups = ["typed list", "rule", "bare"]) {
  const inner = (each) => condition(each, depth - 1, groups);
  return dice.oneOf(
    [5, (each) => ({ [each.pick(PATHS)]: valueCondition(each, 2) })],
    [1, (each) => ({ $savedGroup: { id: each.pick(groups), ...each.maybe(30, { attributeKey: "b" }) } })],
    [depth > 0, (each) => ({ [each.pick(["$or", "$and", "$nor"])]: each.list(0, 3, inner) })],
    [depth > 0, (each) => ({ $not: inner(each) })],
  );
}

const range = (dice) => [dice.pick([0, 0.1, 0.29, 0.5]), dice.pick([1, 0.3, 0.57, 0.1 + 0.2])];

function rule(dice, earlier) {
  const parent = (each) => ({
    id: each.pick([...earlier, "unknown"]),
    condition: { value: valueCondition(each, 1) },
    gate: each.chance(40),
  });
  const filter = (each) => ({ seed: "f", ranges: each.list(1, 2, range), ...each.maybe(30, { attribute: "org" }) });
  const common = {
    ...dice.maybe(50, { condition: condition(dice, 2) }),
    ...dice.maybe(15, { parentConditions: dice.list(1, 2, parent) }),
    ...dice.maybe(15, { filters: dice.list(0, 2, filter) }),
    ...dice.maybe(40, { coverage: dice.pick(FRACTIONS) }),
    ...dice.maybe(40, { seed: dice.pick(["s", 'é"😀']) }),
    ...dice.maybe(20, { hashAttribute: "org" }),
    ...dice.maybe(60, { hashVersion: dice.pick([2, 1, 2, 3]) }),
  };
  if (dice.chance(55)) return { ...common, force: dice.pick(SCALARS), ...dice.maybe(10, { range: range(dice) }) };
  const weights = [
    [0.5, 0.5],
    [0.1, 0.2, 0.7],
    [0.34, 0.33, 0.33],
    [0.2, 0.795],
    [0.6, 0.6],
    [0, 1],
  ];
  return {
    ...common,
    variations: ["x", 1, { y: "{{ z }}" }].slice(0, dice.pick([2, 3, 2, 1])),
    ...dice.maybe(50, { key: "experiment" }),
    ...dice.maybe(60, { weights: dice.pick(weights) }),
    ...dice.maybe(15, { ranges: dice.list(1, 4, range) }),
    ...dice.maybe(15, { namespace: ["n", ...range(dice)] }),
    ...dice.maybe(20, { meta: [{ key: "k" }, { passthrough: true }, {}] }),
  };
}

export function payloadOf(dice) {
  const names = ["one", "two.dots", "three-3"];
  const feature = (each, index) => [
    names[index],
    { defaultValue: each.pick(SCALARS), rules: each.list(0, 3, (one) => rule(one, names.slice(0, index))) },
  ];
  const savedGroups = {
    bare: scalars(dice),
    "typed list": { type: "list", attributeKey: "a", values: scalars(dice) },
    rule: { type: "condition", condition: condition(dice, 1, ["typed list"]) },
  };
  return { features: Object.fromEntries(dice.list(3, 3, feature)), savedGroups };
}

export function user(dice) {
  const value = (each) =>
    each.oneOf(
      [5, (one) => one.pick(SCALARS)],
      [1, (one) => one.pick(VERSIONS)],
      [2, scalars],
      [1, (one) => [{ x: one.pick(SCALARS) }]],
    );
  const id = (each) =>
    each.pick([`u${each.below(1e6)}`, each.below(1e6), `ü${each.below(1e6)}`, each.pick([0, "", null])]);
  const fields = PATHS.filter(() => dice.chance(85)).map((path) =>
    path === "o.x" ? ["o", { x: value(dice) }] : [path, value(dice)],
  );
  return { id: id(dice), org: id(dice), ...Object.fromEntries(fields) };
}
