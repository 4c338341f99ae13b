import { pathToFileURL } from "node:url";
import { list, parsed, seeded } from "../support/data.mjs";
import { timeAsyncCalls, timeCalls } from "../support/measure.mjs";
import { faster, within } from "../support/report.mjs";
import { buildModule, compile } from "../support/ruleloom.mjs";

export const about =
  "A `first` table of 1,000 rows and four input columns, two of them ranges. The larger table has ten times the regions.";
export const targets = [faster("ruleloom", "zen", 200), within("ruleloom-tenfold", "ruleloom", 2)];

const COLUMNS = ["plan", "region", "age", "income"];

/** Four plans, and five bands each of age and income, in each region. The inputs range over the whole table. */
function sheet(size) {
  const { below } = seeded(16);
  const rows = list(size, (row) => {
    const [age, income] = [row % 5, Math.floor(row / 5) % 5];
    const [plan, region] = [`p${Math.floor(row / 25) % 4}`, `r${Math.floor(row / 100)}`];
    return [plan, region, `[${age * 20}..${age * 20 + 20})`, `[${income * 30_000}..${income * 30_000 + 30_000})`, row];
  });
  const inputs = list(500, () => ({
    plan: `p${below(4)}`,
    region: `r${below(size / 100)}`,
    age: below(100),
    income: below(150_000),
  }));
  const table = { inputs: COLUMNS, output: "rate", rows: [[...COLUMNS, "rate"], ...rows] };
  return parsed({ rows, inputs, document: { decisions: { rate: { table } } } });
}

const timeRuleset = ({ decide }, inputs) => timeCalls(inputs, (input) => decide("rate", input));

export const contenders = {
  ruleloom() {
    const { document, inputs } = sheet(1000);
    return timeRuleset(compile(document), inputs);
  },

  async "ruleloom-built"() {
    const { document, inputs } = sheet(1000);
    return timeRuleset(await import(pathToFileURL(buildModule(document))), inputs);
  },

  async "ruleloom-tenfold"() {
    const { document, inputs } = sheet(10_000);
    const { ns, answer } = await timeRuleset(compile(document), inputs);
    const rowOf = ({ plan, region, age, income }) =>
      region.slice(1) * 100 + plan.slice(1) * 25 + Math.floor(income / 30_000) * 5 + Math.floor(age / 20);
    if (`${answer}` !== `${inputs.map(rowOf)}`) throw new Error("Wrong answers from the larger table.");
    return { ns, note: "10,000 rows" };
  },

  async zen() {
    const { ZenEngine } = await import("@gorules/zen-engine");
    const { rows, inputs } = sheet(1000);
    const rules = rows.map(([plan, region, age, income, rate]) => ({
      _id: `${rate}`,
      plan: `"${plan}"`,
      region: `"${region}"`,
      age,
      income,
      rate: `${rate}`,
    }));
    const column = (id) => ({ id, name: id, field: id });
    const content = { hitPolicy: "first", inputs: COLUMNS.map(column), outputs: [column("rate")], rules };
    const decision = new ZenEngine().createDecision({
      nodes: [
        { id: "in", name: "in", type: "inputNode" },
        { id: "table", name: "table", type: "decisionTableNode", content },
        { id: "out", name: "out", type: "outputNode" },
      ],
      edges: [
        { id: "a", sourceId: "in", targetId: "table" },
        { id: "b", sourceId: "table", targetId: "out" },
      ],
    });
    return timeAsyncCalls(inputs, async (input) => (await decision.evaluate(input)).result.rate);
  },
};
