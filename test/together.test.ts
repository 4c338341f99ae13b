// Features that are each tested alone elsewhere, used at once.
import { deepStrictEqual, ok } from "node:assert";
import { join } from "node:path";
import { OpenFeature } from "@openfeature/server-sdk";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { fromGrowthBook, fromUnleash } from "../src/entries/import.js";
import { loadRuleset } from "../src/entries/node.js";
import { RuleloomProvider } from "../src/entries/openfeature.js";
import { remoteRuleset } from "../src/entries/remote.js";
import { durable, fileStore } from "../src/entries/store.js";
import { assess, compile, explain } from "../src/index.js";
import { built as arbitrary } from "./arbitraries/dice.js";
import { payloadOf, user } from "./arbitraries/growthbook.js";
import { contextOf, stateOf } from "./arbitraries/unleash.js";
import { directoryWith } from "./formats/files/files.js";
import { ruleloom, scratchDirectory } from "./support/command.js";
import { runs } from "./support/runs.js";
import { built } from "./tools/build/built.js";

test("a table is assessed, and gives its reasons, as its rows do when written as rules", () => {
  const columns = {
    age: { "": true, "< 18": "age < 18", "18..64": "age >= 18 and age <= 64", missing: "age is missing" },
    plan: { "": true, pro: "plan == 'pro'", "!= pro": "plan != 'pro'" },
    "$condition.local": { "": true, TRUE: "$condition.local == true" },
  };
  const inputs = Object.keys(columns);
  const conditions = { local: { formula: "km < 5", otherwise: "It is {{ km }} km away" } };
  const answers = { age: [10, 30, 70, null, "30"], plan: ["pro", "free", null], km: [1, 9, null] };
  const cases = arbitrary((dice) => ({
    mode: dice.pick(["first", "collect", "sum"]),
    rows: dice.list(1, 6, (each) => [...inputs.map((name) => each.pick(Object.keys(columns[name]))), each.below(3)]),
    input: Object.fromEntries(
      Object.entries(answers).flatMap(([key, values]) => (dice.chance(65) ? [[key, dice.pick(values)]] : [])),
    ),
  }));
  const check = ({ mode, rows, input }) => {
    const rules = rows.map((row) => ({ when: inputs.map((name, at) => columns[name][row[at]]), value: row[3] }));
    const [table, written] = [{ table: { inputs, output: "out", rows: [[...inputs, "out"], ...rows] } }, { rules }].map(
      (body) => compile({ conditions, decisions: { d: { mode, ...body } } }),
    );
    const assessed = assess(table, "d", input);
    deepStrictEqual(assessed, assess(written, "d", input));
    deepStrictEqual(explain(table, "d", input).reasons, explain(written, "d", input).reasons);
    if (!assessed.known || assessed.invalid.length) return;
    for (const age of answers.age)
      for (const plan of answers.plan)
        for (const km of answers.km) deepStrictEqual(table.decide("d", { age, plan, km, ...input }), assessed.value);
  };
  fc.assert(fc.property(cases, check), runs(500));
});

test("custom code in a cell is not called while an earlier row is in doubt", () => {
  const rows = [
    ["age", "risk(id)", "out"],
    ["missing", "", 0],
    ["", "> 5", 1],
  ];
  const table = { inputs: ["age", "risk(id)"], output: "out", rows };
  const rules = compile({ decisions: { d: { table } } }, { functions: { risk: () => expect.unreachable() } });
  expect(assess(rules, "d", { id: 1 }).needs).toEqual(["age"]);
});

test("named formulas follow the facts, the clock and the rules of a stored session", async () => {
  const rulesAt = (rate) =>
    compile({
      timeZone: "Pacific/Auckland",
      collections: { sales: { ttl: "P1D", time: "at" } },
      formulas: {
        fee: { params: ["amount"], formula: `amount * ${rate}` },
        owed: "sum(fee(s.amount) for s in sales ?? [] if date(s.at) == today())",
      },
      decisions: { owed: { formula: "owed" } },
      rules: [
        { id: "tell", when: [{ let: "sum", formula: "owed" }, "sum > 0"], then: [{ emit: "owed", data: "{{ sum }}" }] },
      ],
    });
  const store = fileStore(scratchDirectory());
  async function step(rate, now, amount) {
    const change = (session) => {
      if (amount) session.insert("sales", { amount, at: now });
      session.fire({ now });
      return session.decide("owed");
    };
    const { result, events } = await durable(rulesAt(rate), store).transact("shop", change, { now });
    return [result, ...events.map(({ data }) => data)];
  }
  expect(await step("10%", "2030-01-01T09:00:00Z", 1)).toEqual([0.1, 0.1]);
  expect(await step("10%", "2030-01-01T10:00:00Z", 2)).toEqual([0.3, 0.3]);
  expect(await step("10%", "2030-01-01T10:30:00Z")).toEqual([0.3]);
  expect(await step("20%", "2030-01-01T10:59:59Z")).toEqual([0.6, 0.6]);
  // It is midnight in Auckland.
  expect(await step("20%", "2030-01-01T11:00:00Z")).toEqual([0]);
});

test.each([
  "paid <= '2030-04-15'",
  "$now >= '2030-04-15T00:00:00'",
  "weekday($now) <= 5 and '09:00' <= timeOfDay($now) < '17:00'",
  "year($now) > 2020 and month($now) == 1",
  "weekday(paid) == 7",
  "age(born) >= 18",
  { fact: "paid", op: "before", value: "2030-04-15" },
])("diff finds whom a change of the time zone affects under %j", (when) => {
  const [before, after] = ["America/New_York", "Asia/Tokyo"].map((timeZone) => ({
    timeZone,
    decisions: { d: { when }, timeless: { when: "amount > 5" } },
  }));
  const cwd = directoryWith({ "old.json": before, "new.json": after });
  const { effects } = JSON.parse(ruleloom(["diff", "old.json", "new.json", "--json"], { cwd }).stdout);
  expect(effects).toMatchObject([{ name: "d", verdict: "differs" }]);
  const [{ input, now = new Date().toJSON().slice(0, 10).concat("T00:00:00Z") }] = effects[0].examples;
  expect(compile(before).decide("d", input, { now })).toBe(!compile(after).decide("d", input, { now }));
});

test.each([
  ["GrowthBook", fromGrowthBook, payloadOf, user],
  ["Unleash", fromUnleash, stateOf, contextOf],
])("flags from %s answer alike in a built module", (_, convert, fileOf, inputOf) => {
  const cases = arbitrary((dice) => ({ file: dice.part(fileOf), inputs: dice.list(10, 10, inputOf) }));
  const check = ({ file, inputs }) => {
    const { document } = convert(file);
    const [rules, module] = [compile(document), built(document)];
    for (const input of inputs) deepStrictEqual(module.evaluate(input, { now: 0 }), rules.evaluate(input, { now: 0 }));
  };
  fc.assert(fc.property(cases, check), runs(60));
});

test("included files, a sheet and imported flags reach the provider as one remote document", async () => {
  const features = { beta: { defaultValue: false, rules: [{ force: true, coverage: 0.5, hashVersion: 2 }] } };
  const cwd = directoryWith({
    "flags.json": fromGrowthBook({ features }).document,
    "limits.csv": "plan,limit\npro,500\n,10",
    "all.yaml":
      "include: [flags.json]\ndecisions: { limit: { table: { file: limits.csv, inputs: [plan], output: limit } } }",
  });
  const { stdout } = ruleloom(["build", "all.yaml", "--format", "json"], { cwd });
  const remote = remoteRuleset("https://flags.example/", { fetch: async () => new Response(stdout) });
  await OpenFeature.setProviderAndWait("together", new RuleloomProvider(remote));
  onTestFinished(() => OpenFeature.clearProviders());
  const [client, local] = [OpenFeature.getClient("together"), loadRuleset(join(cwd, "all.yaml"))];
  expect(await client.getNumberDetails("limit", 0, { plan: "pro" })).toMatchObject({ value: 500, variant: "row 2" });
  const ids = Array.from({ length: 50 }, (_, n) => `u${n}`);
  const served = await Promise.all(ids.map((id) => client.getBooleanValue("beta", false, { id })));
  expect(served).toEqual(ids.map((id) => local.decide("beta", { id })));
  ok(served.includes(true) && served.includes(false));
});
