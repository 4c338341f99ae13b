import type { Command } from "commander";
import type { CallOptions } from "../../language/model/options.js";
import { clockOption, importOptions, optionsModule, paramsOption } from "../arguments.js";
import { expectDecision, openRules } from "../rules.js";

interface AskOptions extends CallOptions {
  decision: string;
  options?: string;
}

async function run(path: string, { decision, options, now = Date.now(), params }: AskOptions): Promise<void> {
  const { rules, program } = await openRules(path, await importOptions(options));
  expectDecision(program, decision, params);
  const { askInTerminal } = await import("../interview.js");
  await askInTerminal(rules, decision, { now, params });
}

export function addAsk(program: Command): void {
  program
    .command("ask")
    .description("ask the questions that a decision needs, and give its answer with the reasons")
    .argument("<rules>", "a rule file or a directory")
    .requiredOption("--decision <name>", "the decision to reach")
    .addOption(clockOption())
    .addOption(paramsOption())
    .addOption(optionsModule())
    .addHelpText(
      "after",
      `\nQuestions are worded and typed by the ruleset's "input" schema. An empty line means "none", where that is allowed.`,
    )
    .action(run);
}
