import { list, parsed, seeded } from "../support/data.mjs";
import { quick, timeCalls } from "../support/measure.mjs";
import { faster, within } from "../support/report.mjs";
import { compile, test } from "../support/ruleloom.mjs";

const RULES = quick ? 2000 : 10_000;
const REGIONS = 10;
const BANDS = 10;

export const about =
  `${RULES} rules of two equalities and a range, collecting the few that match. ` +
  "The smaller table has a tenth of the products, so an input matches as many rules in both.";
export const targets = [faster("ruleloom", "json-logic-engine-build", 1000), within("ruleloom", "ruleloom-tenth", 2)];

/** Each product has overlapping bands of weight in each region. The inputs range over the whole table. */
function table(size) {
  const { below } = seeded(3);
  const products = size / REGIONS / BANDS;
  const rows = list(size, (id) => {
    const low = Math.floor(id / products / REGIONS) * 100 + below(50);
    const region = `r${Math.floor(id / products) % REGIONS}`;
    return { id, product: `p${id % products}`, region, low, high: low + 150 + below(200) };
  });
  const inputs = list(200, () => ({
    product: `p${below(products)}`,
    region: `r${below(REGIONS)}`,
    weight: below(1000),
  }));
  return parsed({ rows, inputs });
}

function compileTable(rows) {
  const rules = rows.map(({ id, product, region, low, high }) => ({
    when: [test("product", "eq", product), test("region", "eq", region), test("weight", "between", [low, high])],
    value: id,
  }));
  return compile({ decisions: { rates: { mode: "collect", rules } } });
}

function timeTable({ rows, inputs }) {
  const rules = compileTable(rows);
  return timeCalls(inputs, (input) => rules.decide("rates", input));
}

export const contenders = {
  ruleloom: () => timeTable(table(RULES)),

  async "ruleloom-tenth"() {
    const small = table(RULES / 10);
    const { ns, answer } = await timeTable(small);
    const fits = (input) => (row) =>
      row.product === input.product &&
      row.region === input.region &&
      row.low <= input.weight &&
      input.weight <= row.high;
    const expected = small.inputs.map((input) => small.rows.filter(fits(input)).map(({ id }) => id));
    if (JSON.stringify(answer) !== JSON.stringify(expected)) throw new Error("Wrong answers from the smaller table.");
    return { ns, note: `${RULES / 10} rules` };
  },

  async "json-logic-engine-build"() {
    const { LogicEngine } = await import("json-logic-engine");
    const engine = new LogicEngine();
    const { rows, inputs } = table(RULES);
    const built = rows.map(({ product, region, low, high }) =>
      engine.build({
        and: [
          { "===": [{ var: "product" }, product] },
          { "===": [{ var: "region" }, region] },
          { "<=": [low, { var: "weight" }, high] },
        ],
      }),
    );
    const collect = (input) => {
      const ids = [];
      for (let id = 0; id < built.length; id++) if (built[id](input)) ids.push(id);
      return ids;
    };
    // A call takes milliseconds, so all the inputs are answered but only some are timed.
    const answer = inputs.map(collect);
    return { ...(await timeCalls(inputs.slice(0, 20), collect)), answer };
  },
};
