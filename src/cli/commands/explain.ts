import type { Command } from "commander";
import type { CallOptions } from "../../language/options.js";
import { loadRuleset } from "../../node/load.js";
import { insidesOf } from "../../ruleset.js";
import { importOptions, optionsModule, parseNow, parseParams, readInput } from "../arguments.js";

interface ExplainOptions extends CallOptions {
  decision: string;
  json?: boolean;
  options?: string;
}

async function run(
  path: string,
  inputPath: string | undefined,
  given: ExplainOptions,
  command: Command,
): Promise<void> {
  const { decision, json, options, ...call } = given;
  const { explain } = await import("../../explain/decision.js");
  const { formatExplanation } = await import("../../explain/format.js");
  const rules = loadRuleset(path, await importOptions(options));
  // A wrong name is reported before anybody types an input.
  insidesOf(rules).program.modelOf(decision);
  const explanation = explain(rules, decision, await readInput(inputPath, command), call);
  process.stdout.write(`${json ? JSON.stringify(explanation, null, 2) : formatExplanation(explanation)}\n`);
}

export function addExplain(program: Command): void {
  program
    .command("explain")
    .description("show why a decision has its value for an input")
    .argument("<rules>", "a rule file or a directory")
    .argument("[input]", 'a JSON file; standard input if "-" or left out')
    .requiredOption("--decision <name>", "the decision to explain")
    .option("--now <time>", "set the clock, as an ISO 8601 time or epoch milliseconds", parseNow)
    .option("--params <json>", "the parameters of a query, as a JSON object", parseParams)
    .option("--json", "print the explanation as JSON")
    .addOption(optionsModule())
    .action(run);
}
