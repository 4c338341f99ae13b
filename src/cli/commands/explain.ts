import type { Command } from "commander";
import { ownRules } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { clockOption, importOptions, optionsModule, paramsOption } from "../arguments.js";
import { readInput } from "../input.js";
import { jsonText } from "../report.js";
import { expectDecision, openRules } from "../rules.js";

interface ExplainOptions extends CallOptions {
  decision: string;
  json?: boolean;
  plan?: boolean;
  options?: string;
}

async function run(
  path: string,
  inputPath: string | undefined,
  given: ExplainOptions,
  command: Command,
): Promise<void> {
  const { decision, json, plan, options, ...call } = given;
  const { explain } = await import("../../tools/explain/decision.js");
  const { formatExplanation } = await import("../../tools/explain/format.js");
  const { rules, program } = await openRules(path, await importOptions(options), inputPath);
  if (plan) {
    const { formatPlan, planOfDecision } = await import("../../tools/explain/plan.js");
    const found = planOfDecision(rules, decision);
    return void process.stdout.write(json ? jsonText(found) : `${formatPlan(found)}\n`);
  }
  const isRule = !(decision in program.model.decisions) && ownRules(program.model).some(({ id }) => id === decision);
  if (!isRule || call.params) expectDecision(program, decision, call.params);
  const explanation = explain(rules, decision, await readInput(inputPath, program.model, command), call);
  process.stdout.write(json ? jsonText(explanation) : `${formatExplanation(explanation)}\n`);
}

export function addExplain(program: Command): void {
  program
    .command("explain")
    .description("show why a decision has its value for an input")
    .argument("<rules>", "a rule file or a directory")
    .argument("[input]", 'a JSON file; standard input if "-" or left out')
    .requiredOption("--decision <name>", "the decision to explain, or the id of a top-level rule")
    .addOption(clockOption())
    .addOption(paramsOption())
    .option("--plan", "print the route, the join order and the indexes in its place; it takes no input")
    .option("--json", "print the explanation as JSON")
    .addOption(optionsModule())
    .action(run);
}
