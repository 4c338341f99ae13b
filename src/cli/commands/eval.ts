import { type Command, Option } from "commander";
import type { RulesetDocument } from "../../language/document.js";
import type { CallOptions } from "../../language/options.js";
import { openInput, recordsIn } from "../../node/records.js";
import { gather } from "../../node/source.js";
import { insidesOf } from "../../ruleset.js";
import type { Fields } from "../../values/json.js";
import {
  DECIMAL_MARKS,
  decimalMark,
  importOptions,
  inputPath,
  optionsModule,
  parseInput,
  parseNow,
  parseParams,
} from "../arguments.js";
import { answerEach } from "../batch.js";

interface EvalOptions extends CallOptions {
  decision?: string;
  format?: string;
  decimal?: keyof typeof DECIMAL_MARKS;
  options?: string;
}

async function run(path: string, given: string | undefined, options: EvalOptions, command: Command): Promise<void> {
  const { decision, format, decimal, now, params } = options;
  const { compileSource, loadSource } = await import("../../node/load.js");
  const source = loadSource(path);
  const rules = compileSource(source, await importOptions(options.options));
  const { model } = insidesOf(rules).program;
  // An unknown name is one fault, not one for each record.
  if (decision !== undefined && !Object.hasOwn(model.decisions, decision)) rules.decide(decision, {});
  const input = await openInput(inputPath(given, command), format);
  // All records are decided at one moment.
  const call = { now: now ?? Date.now(), params };
  const answer = (record: Fields): unknown =>
    decision === undefined ? rules.evaluate(record, call) : rules.decide(decision, record, call);
  if (input.format === "json") {
    const result = answer(parseInput(await gather(input.chunks, input.file)));
    process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  } else {
    const schema = (source.document as RulesetDocument).input;
    await answerEach(
      recordsIn(input, { schema, model, decimal: decimal && DECIMAL_MARKS[decimal] }),
      input.file,
      answer,
    );
  }
}

export function addEval(program: Command): void {
  program
    .command("eval")
    .description("print the decisions for an input, or for each record of a file, as JSON")
    .argument("<rules>", "a rule file (JSON or YAML) or a directory of them")
    .argument("[input]", 'a JSON, JSON Lines or CSV file; standard input if "-" or left out')
    .option("--decision <name>", "print only the value of this decision")
    .option("--now <time>", "set the clock, as an ISO 8601 time or epoch milliseconds", parseNow)
    .option("--params <json>", "the parameters of a query, as a JSON object", parseParams)
    .addOption(
      new Option("--format <format>", "the input's format, if its name or text misleads").choices([
        "json",
        "jsonl",
        "csv",
      ]),
    )
    .addOption(decimalMark())
    .addOption(optionsModule())
    .addHelpText(
      "after",
      `
CSV headers are paths, such as user.age, and cells take their types from the
ruleset's "input" schema. A bad record is reported with its line and prints no
result; the others go on, and the exit code is 1.`,
    )
    .action(run);
}
