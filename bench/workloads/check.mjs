import { pathToFileURL } from "node:url";
import { list, parsed, seeded } from "../support/data.mjs";
import { timeAsyncCalls, timeCalls } from "../support/measure.mjs";
import { faster, within } from "../support/report.mjs";
import { buildModule, compile, compileWithJit, test } from "../support/ruleloom.mjs";

export const about = "One tree of 8 tests, 3 levels deep, over 1,000 inputs.";
export const targets = [
  faster("ruleloom", "json-logic-engine-run", 2),
  faster("ruleloom", "json-logic-js", 8),
  faster("ruleloom", "json-rules-engine", 300),
  ...["ruleloom-jit", "ruleloom-built"].flatMap((ours) => [
    faster(ours, "json-logic-engine-build", 2),
    within(ours, "hand-written", 3),
  ]),
];

const { below, pick } = seeded(1);
const inputs = parsed(
  list(1000, () => ({
    user: {
      age: 14 + below(60),
      country: pick(["DE", "FR", "NL", "ES", "US"]),
      status: pick(["active", "active", "active", "new", "blocked"]),
      plan: pick(["free", "team", "business"]),
      score: 300 + below(550),
      verified: below(4) > 0,
    },
    cart: { total: below(400), items: 1 + below(12) },
  })),
);

const tree = {
  all: [
    test("user.age", "gte", 18),
    test("user.country", "in", ["DE", "FR", "NL", "ES"]),
    test("user.status", "ne", "blocked"),
    {
      any: [
        test("user.plan", "eq", "business"),
        { all: [test("user.score", "gt", 600), test("user.verified", "eq", true)] },
        { all: [test("cart.total", "gte", 150), test("cart.items", "lt", 8)] },
      ],
    },
  ],
};
const document = parsed({ decisions: { eligible: { when: tree } } });

const byHand = ({ user, cart }) =>
  user.age >= 18 &&
  (user.country === "DE" || user.country === "FR" || user.country === "NL" || user.country === "ES") &&
  user.status !== "blocked" &&
  (user.plan === "business" || (user.score > 600 && user.verified === true) || (cart.total >= 150 && cart.items < 8));

function toJsonLogic({ all, any, fact, op, value }) {
  if (all) return { and: all.map(toJsonLogic) };
  if (any) return { or: any.map(toJsonLogic) };
  return { [{ eq: "===", ne: "!==", gt: ">", gte: ">=", lt: "<", in: "in" }[op]]: [{ var: fact }, value] };
}

function toJsonRules({ all, any, fact, op, value }) {
  if (all) return { all: all.map(toJsonRules) };
  if (any) return { any: any.map(toJsonRules) };
  const operators = { eq: "equal", ne: "notEqual", gt: "greaterThan", gte: "greaterThanInclusive", lt: "lessThan" };
  const [root, path] = fact.split(".");
  return { fact: root, path, operator: operators[op] ?? op, value };
}

const logic = parsed(toJsonLogic(tree));
const timeRuleset = (rules) => timeCalls(inputs, (input) => rules.decide("eligible", input));
const logicEngine = async () => new (await import("json-logic-engine")).LogicEngine();

export const contenders = {
  ruleloom: () => timeRuleset(compile(document)),
  "ruleloom-jit": async () => timeRuleset(await compileWithJit(document)),

  async "ruleloom-built"() {
    const { decide } = await import(pathToFileURL(buildModule(document)));
    return timeCalls(inputs, (input) => decide("eligible", input));
  },

  "hand-written": () => timeCalls(inputs, byHand),
  "json-logic-engine-build": async () => timeCalls(inputs, (await logicEngine()).build(logic)),

  async "json-logic-engine-run"() {
    const engine = await logicEngine();
    return timeCalls(inputs, (input) => engine.run(logic, input));
  },

  async "json-logic-js"() {
    const { default: jsonLogic } = await import("json-logic-js");
    return timeCalls(inputs, (input) => jsonLogic.apply(logic, input));
  },

  async "json-rules-engine"() {
    const { Engine } = await import("json-rules-engine");
    // A plain property read is much cheaper than its default, JSONPath.
    const options = { pathResolver: (object, path) => object[path] };
    const engine = new Engine([{ conditions: toJsonRules(tree), event: { type: "eligible" } }], options);
    return timeAsyncCalls(inputs, async (input) => (await engine.run(input)).events.length > 0);
  },
};
