import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";
import { built } from "../../arbitraries/dice.js";
import { extensions, patternCases, treeCases } from "../../arbitraries/index.js";
import { compile as reference } from "../../reference/index.js";
import { runs } from "../../support/runs.js";

const VALUES = [0, 1, 2, "a", "A", true];
const GIVEN = [...VALUES, null, null, 0.5, 1.5, -1, 3, "", [0]];

function condition(dice, paths, depth, refs) {
  const fact = dice.pick(paths);
  const parts = (dice) => dice.list(1, 3, (each) => condition(each, paths, depth - 1, refs));
  const value = (dice) => dice.pick(VALUES);
  const member = `m${depth}`;
  return dice.oneOf(
    [4, (dice) => ({ fact, op: dice.pick(["eq", "ne"]), value: value(dice), ignoreCase: dice.chance(15) })],
    [4, (dice) => ({ fact, op: dice.pick(["gt", "gte", "lt", "lte"]), value: dice.below(3) })],
    [2, (dice) => ({ fact, op: dice.pick(["in", "notIn"]), value: dice.list(1, 3, value) })],
    [2, (dice) => ({ fact, op: dice.pick(["exists", "missing"]) })],
    [1, (dice) => ({ fact, op: "eq", value: `{{ ${dice.pick(paths)} }}` })],
    [1, (dice) => ({ rollout: dice.pick([50, 100]), by: fact })],
    [refs && 2, (dice) => ({ ref: "named", params: { [dice.pick(["p", "q"])]: value(dice) } })],
    [depth && 6, parts],
    [depth && 3, (dice) => ({ any: parts(dice) })],
    [depth && 3, (dice) => ({ not: parts(dice) })],
    [
      depth && 2,
      (dice) => ({ exists: { match: "list", as: member, where: condition(dice, [member], depth - 1, refs) } }),
    ],
  );
}

function rule(dice, nested) {
  return {
    when: condition(dice, ["x", "y"], 2, true),
    ...dice.maybe(8, { enabled: false }),
    ...dice.oneOf(
      [6, (dice) => ({ value: dice.below(3) })],
      [1, () => ({ split: { by: "y", variants: [{ weight: 1, value: 1 }] } })],
      [!nested && 1, (dice) => ({ rules: dice.list(1, 2, (each) => rule(each, true)) })],
    ),
  };
}

/** Few paths and few values, so that rules often contradict and cover each other. */
const crowdedCases = built((dice) => ({
  document: {
    conditions: { named: condition(dice, ["x", "$params.p"], 1, false) },
    decisions: { d: { default: 0, rules: dice.list(1, dice.pick([2, 6, 20]), (each) => rule(each, false)) } },
  },
  inputs: dice.list(20, 20, (each) => ({
    x: each.pick(GIVEN),
    y: each.pick(GIVEN),
    list: each.list(0, 3, (member) => member.pick(GIVEN)),
  })),
  options: dice.chance(15) ? { operators: { gt: (left) => left === "a", eq: (left, right) => left !== right } } : {},
}));

/** A copy of the document with the change that, if the warning is true, alters no answer. */
function heeding(document, { code, pointer }) {
  const copy = structuredClone(document);
  const keys = pointer.split("/").slice(1);
  const key = keys.pop();
  const parent = keys.reduce((part, each) => part[each], copy);
  // The patterns stay, since the last one on a key is what makes it a collection.
  if (code === "never-holds") parent[key] = [false, parent[key]];
  else if (code === "shadowed") parent[key].enabled = false;
  else if (code === "always-default") parent[key].rules = [];
  else if (code !== "unused" && code !== "unused-param") return undefined;
  else if (parent[key]?.let) parent[key] = true;
  else if (Array.isArray(parent)) parent.splice(key, 1);
  else delete parent[key];
  return copy;
}

test.each([
  ["crowded rules", crowdedCases, 150, { "never-holds": 20, shadowed: 100, "unused-param": 50, "always-default": 3 }],
  ["trees", treeCases, 50, { unused: 50 }],
  ["patterns", patternCases, 40, { unused: 40 }],
])("heeding a warning changes no answer: %s", { timeout: 120_000 }, (_, cases, count, least) => {
  const seen = {};
  const property = fc.property(cases, ({ document, inputs, call, options = extensions }) => {
    const answers = (version) => {
      const rules = reference(version, options);
      return inputs.map((input) => Object.keys(version.decisions).map((name) => rules.decide(name, input, call)));
    };
    const expected = answers(document);
    for (const warning of lint(compile(document, options), document)) {
      expect(warning).toMatchObject({ pointer: expect.stringMatching(/^\//), help: expect.any(String) });
      seen[warning.code] = (seen[warning.code] ?? 0) + 1;
      const changed = heeding(document, warning);
      if (changed) expect(answers(changed), JSON.stringify(warning)).toEqual(expected);
    }
  });
  fc.assert(property, runs(count));
  for (const [code, minimum] of Object.entries(least)) expect(seen[code], code).toBeGreaterThanOrEqual(minimum);
});
