// Rules of several linked patterns in any order, over enough facts that the planner's indexes are built.
import { built } from "./dice.js";
import { template } from "./values.js";

const STATED = ["a", "b", "c"];
const DAYS = ["2026-03-01", "2026-03-02", "2026-03-02T09:00:00Z", "2026-03-02T23:30:00-02:00", "2026-03-04"];

const shuffled = (dice, list) =>
  list
    .map((item) => [dice.below(100), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

const number = (dice) => (dice.chance(8) ? dice.pick([null, "1", 1.5, true]) : dice.below(6));
const fact = (dice) => ({ k: number(dice), v: number(dice), t: dice.pick([...DAYS, null, "09:00", 2]) });

/** A test that links two names, in one of its spellings. */
function link(dice, first, second) {
  const [left, right] = [first, second].map((name) => `${name}.${dice.pick(["k", "v"])}`);
  return dice.pick([
    { fact: left, op: "eq", value: template(right) },
    `${left} == ${right}`,
    `${left} == ${right}`,
    `${left} + 1 == ${right}`,
    { logic: { "===": [{ var: left }, { var: right }] } },
    { fact: left, op: dice.pick(["lt", "lte", "gt", "gte"]), value: template(right) },
    { fact: left, op: "between", value: [template(`${second}.k`), template(`${second}.v`)] },
    `${first}.k <= ${right} < ${first}.v`,
    `${left} / 3 ${dice.pick(["<=", ">="])} ${right} / 3`,
    { fact: `${first}.t`, op: dice.pick(["before", "after"]), value: template(`${second}.t`) },
    `${first}.t ${dice.pick(["<", "<=", ">="])} ${second}.t`,
  ]);
}

function join(dice, collections) {
  const names = ["x", "y", "z"].slice(0, dice.chance(70) ? 3 : 2);
  const links = names
    .slice(1)
    .map((name, index) => link(dice, ...shuffled(dice, [name, names[dice.below(index + 1)]])));
  const some = () => dice.pick(names);
  const extras = dice.list(0, 2, (dice) =>
    dice.pick([
      `${some()}.k > 1`,
      { fact: `${some()}.${dice.pick(["k", "v"])}`, op: "eq", value: dice.pick([1, template("wanted")]) },
      { fact: `${some()}.v`, op: "sameType", value: 1 },
      { not: [{ match: dice.pick(STATED), as: "other" }, link(dice, "other", some())] },
      { exists: [{ match: dice.pick(collections), as: "other" }, link(dice, some(), "other")] },
    ]),
  );
  const patterns = shuffled(dice, names).map((as) => ({ match: dice.pick(collections), as }));
  return { names, when: [...patterns, ...shuffled(dice, [...links, ...extras])] };
}

function decision(dice, collections) {
  const { names, when } = join(dice, collections);
  const value = names.map((name) => template(name));
  const aggregate = dice.pick(["sum", "count", "collect", "weighted"]);
  const folded = { aggregate, over: when, of: template("y.v"), as: "result" };
  const asked = { match: dice.pick(collections), as: "x", with: { [dice.pick(["k", "v"])]: template("wanted") } };
  return dice.pick([
    { mode: "collect", rules: [{ when, value }] },
    { rules: [{ when, value }] },
    { when },
    { rules: [{ when: folded, value: template("result") }] },
    { mode: "collect", rules: [{ when: asked, value: template("x") }] },
  ]);
}

function document(dice, acts) {
  const derives = dice.chance(50);
  const collections = derives ? [...STATED, "d", "d"] : STATED;
  const derive = (first, second) => ({ d: { k: template(`${first}.k`), v: template(`${second}.v`) } });
  const derivations = [
    { when: [{ match: "a", as: "x" }, "x.k < 4"], derive: derive("x", "x") },
    ...dice.list(0, 2, (each) => ({ when: join(each, collections).when, derive: derive("x", "y") })),
  ];
  const action = {
    when: join(dice, collections).when,
    then: [{ emit: "fired", data: [template("x"), template("y")] }],
  };
  return {
    collections: Object.fromEntries(collections.map((name) => [name, {}])),
    rules: [...(derives ? derivations : []), ...(acts ? [action] : [])].map((rule, id) => ({ id: `r${id}`, ...rule })),
    decisions: Object.fromEntries(dice.list(1, 2, (each, index) => [`q${index}`, decision(each, collections)])),
  };
}

const input = (dice) => ({
  wanted: dice.below(4),
  ...Object.fromEntries(STATED.map((name) => [name, dice.list(dice.chance(15) ? 0 : 9, 13, fact)])),
});

const call = { now: "2026-03-31T12:00:00Z" };

/** `{ document, inputs, call }`. */
export const joinCases = built((dice) => ({ document: document(dice, false), inputs: [dice.part(input)], call }));

/** `{ document, input, call, script }`. */
export const joinSessionCases = built((dice) => ({
  document: document(dice, true),
  input: dice.part(input),
  call,
  script: dice.list(1, 6, (dice) => ({
    op: dice.pick(["fire", "insertAll", "insertAll", "retract", "update"]),
    collection: dice.pick(STATED),
    at: dice.below(13),
    facts: dice.list(1, 10, fact),
    fields: fact(dice),
    max: 6,
    ...call,
  })),
}));
