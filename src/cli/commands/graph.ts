import { type Command, Option } from "commander";
import { importOptions, optionsModule } from "../arguments.js";
import { openRules } from "../rules.js";

const FORMATS = ["mermaid", "dot", "svg"] as const;

interface GraphOptions {
  format: (typeof FORMATS)[number];
  decision?: string;
  options?: string;
}

async function run(path: string, { format, decision, options }: GraphOptions): Promise<void> {
  const { drawRuleset, writers } = await import("../../tools/graph/index.js");
  const { rules } = await openRules(path, await importOptions(options));
  process.stdout.write(await writers[format](drawRuleset(rules, decision)));
}

export function addGraph(program: Command): void {
  program
    .command("graph")
    .description("draw the decisions, their rules, the network that they share, and the machines")
    .argument("<rules>", "a rule file or a directory")
    .addOption(new Option("--format <format>", "what to print").choices(FORMATS).default("mermaid"))
    .option("--decision <name>", "draw only this decision and what it depends on")
    .addOption(optionsModule())
    .addHelpText("after", "\nExample:\n  ruleloom graph rules.json --format svg > rules.svg")
    .action(run);
}
