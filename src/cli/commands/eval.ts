import type { Command } from "commander";
import type { CallOptions } from "../../language/options.js";
import { loadRuleset } from "../../node/load.js";
import { parseNow, parseParams, readInput } from "../arguments.js";

interface EvalOptions extends CallOptions {
  decision?: string;
}

async function run(path: string, inputPath: string | undefined, options: EvalOptions, command: Command): Promise<void> {
  const { decision, ...call } = options;
  const rules = await loadRuleset(path);
  const input = await readInput(inputPath, command);
  const result = decision === undefined ? rules.evaluate(input, call) : rules.decide(decision, input, call);
  process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
}

export function addEval(program: Command): void {
  program
    .command("eval")
    .description("print the decisions for an input, as JSON")
    .argument("<rules>", "a JSON ruleset")
    .argument("[input]", 'a JSON file; standard input if "-" or left out')
    .option("--decision <name>", "print only the value of this decision")
    .option("--now <time>", "set the clock, as an ISO 8601 time or epoch milliseconds", parseNow)
    .option("--params <json>", "the parameters of a query, as a JSON object", parseParams)
    .action(run);
}
