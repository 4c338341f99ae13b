import { pathToFileURL } from "node:url";
import { list, parsed, seeded } from "../support/data.mjs";
import { timeCalls } from "../support/measure.mjs";
import { faster } from "../support/report.mjs";
import { buildModule, compile, compileWithJit } from "../support/ruleloom.mjs";

const formula = "max(0, round(limit - 0.3 * (income - deduction)))";

export const about = `\`${formula}\`, on amounts with cents, over 1,000 inputs.`;
export const targets = [
  faster("ruleloom", "zen", 15),
  faster("ruleloom-jit", "cel-js", 1),
  faster("ruleloom-built", "cel-js", 1),
];

const { below } = seeded(13);
const amount = (most) => below(most * 100) / 100;
const inputs = parsed(list(1000, () => ({ limit: amount(1400), income: amount(4000), deduction: amount(900) })));
const document = { decisions: { amount: { formula } } };

const timeRuleset = ({ decide }) => timeCalls(inputs, (input) => decide("amount", input));

export const contenders = {
  ruleloom: () => timeRuleset(compile(document)),
  "ruleloom-jit": async () => timeRuleset(await compileWithJit(document)),
  "ruleloom-built": async () => timeRuleset(await import(pathToFileURL(buildModule(document)))),

  // In tenths of a cent, which is exact for this one formula.
  "hand-written": () =>
    timeCalls(inputs, ({ limit, income, deduction }) => {
      const mills = 10 * Math.round(limit * 100) - 3 * (Math.round(income * 100) - Math.round(deduction * 100));
      return Math.max(0, Math.round(mills / 1000));
    }),

  async zen() {
    const { evaluateExpressionSync } = await import("@gorules/zen-engine");
    const expression = "max([0, round(limit - 0.3 * (income - deduction))])";
    return timeCalls(inputs, (input) => evaluateExpressionSync(expression, input));
  },

  async "cel-js"() {
    const { Environment } = await import("@marcbachmann/cel-js");
    const environment = new Environment()
      .registerFunction("round(double): double", Math.round)
      .registerFunction("max(double, double): double", Math.max);
    for (const name of ["limit", "income", "deduction"]) environment.registerVariable(name, "double");
    const evaluate = environment.parse("max(0.0, round(limit - 0.3 * (income - deduction)))");
    return { ...(await timeCalls(inputs, evaluate)), note: "in floating point" };
  },
};
