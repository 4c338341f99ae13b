import { type Command, Option } from "commander";
import type { Ruleset } from "../../engine/api.js";
import type { Program } from "../../engine/evaluate/program.js";
import { openInput, recordsIn } from "../../formats/files/records.js";
import { gather } from "../../formats/files/source.js";
import type { CallOptions } from "../../language/model/options.js";
import type { Fields } from "../../language/values/json.js";
import {
  clockOption,
  DECIMAL_MARKS,
  decimalMark,
  importOptions,
  optionsModule,
  paramsOption,
  validationOption,
} from "../arguments.js";
import { answerEach } from "../batch.js";
import { inputPath, parseInput } from "../input.js";
import { jsonText } from "../report.js";
import { expectDecision, openRules } from "../rules.js";

interface EvalOptions extends CallOptions {
  decision?: string;
  format?: string;
  decimal?: keyof typeof DECIMAL_MARKS;
  validateInput?: boolean;
  partial?: boolean;
  options?: string;
}

/** Assesses one decision, or else all but the queries. */
async function assessor(
  rules: Ruleset,
  { model }: Program,
  decision: string | undefined,
  call: CallOptions,
): Promise<(record: Fields) => unknown> {
  const { assess } = await import("../../tools/explain/assess.js");
  if (decision !== undefined) return (record) => assess(rules, decision, record, call);
  const names = Object.keys(model.decisions).filter((name) => !model.decisions[name].params);
  return (record) => ({
    decisions: Object.fromEntries(names.map((name) => [name, assess(rules, name, record, call)])),
  });
}

async function run(path: string, given: string | undefined, options: EvalOptions, command: Command): Promise<void> {
  const { decision, format, decimal, now, params } = options;
  if (params && decision === undefined) command.error("error: --params needs --decision, to name the query");
  const { rules: plain, document, program } = await openRules(path, await importOptions(options.options), given);
  const rules = options.validateInput ? (await import("../../entries/input.js")).withInputSchema(plain) : plain;
  if (decision !== undefined) expectDecision(program, decision, params);
  const input = await openInput(inputPath(given, command), format);
  // All records are decided at one moment.
  const call = { now: now ?? Date.now(), params };
  const answer = options.partial
    ? await assessor(rules, program, decision, call)
    : (record: Fields): unknown =>
        decision === undefined ? rules.evaluate(record, call) : rules.decide(decision, record, call);
  if (input.format === "json") {
    const result = answer(parseInput(await gather(input.chunks, input.file), program.model));
    process.stdout.write(jsonText(result));
  } else {
    const reading = { schema: document.input, model: program.model, decimal: decimal && DECIMAL_MARKS[decimal] };
    await answerEach(recordsIn(input, reading), input.file, answer);
  }
}

export function addEval(program: Command): void {
  program
    .command("eval")
    .description("print the decisions for an input, or for each record of a file, as JSON")
    .argument("<rules>", "a rule file (JSON or YAML) or a directory of them")
    .argument("[input]", 'a JSON, JSON Lines or CSV file; standard input if "-" or left out')
    .option("--decision <name>", "print only the value of this decision")
    .option("--partial", "take an absent key as not answered yet, and print what is known and what is needed")
    .addOption(clockOption())
    .addOption(paramsOption())
    .addOption(
      new Option("--format <format>", "the input's format, if its name or text misleads").choices([
        "json",
        "jsonl",
        "csv",
      ]),
    )
    .addOption(decimalMark())
    .addOption(validationOption())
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
