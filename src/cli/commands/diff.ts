import type { Command } from "commander";
import type { Ruleset } from "../../engine/api.js";
import { givenTime } from "../../engine/evaluate/arguments.js";
import type { RecordOptions } from "../../formats/files/records.js";
import { nameOf } from "../../formats/files/source.js";
import type { RulesetDocument } from "../../language/model/document.js";
import { InputError } from "../../language/values/errors.js";
import type { Fields } from "../../language/values/json.js";
import { zoneOf } from "../../language/values/zone.js";
import type { NumberedInput } from "../../tools/diff/impact.js";
import type { Diff } from "../../tools/diff/index.js";
import type { Both, Case } from "../../tools/diff/outcomes.js";
import { clockOption, DECIMAL_MARKS, decimalMark, importOptions, optionsModule } from "../arguments.js";
import { EXIT, jsonText, report, reportRecord } from "../report.js";
import { openRules } from "../rules.js";

interface DiffOptions {
  inputs?: string;
  decimal?: keyof typeof DECIMAL_MARKS;
  now?: string | number;
  json?: boolean;
  options?: string;
}

const DAY = 86_400_000;

async function overRecords(versions: Both<Ruleset>, path: string, reading: RecordOptions, now: number): Promise<Diff> {
  const { readRecords } = await import("../../formats/files/records.js");
  const { diffByRecords } = await import("../../tools/diff/index.js");
  let unread = 0;
  const complain = (line: number, message?: string): void => reportRecord(nameOf(path), line, `${message}`);
  async function* readable(): AsyncGenerator<NumberedInput> {
    for await (const { line, record, error } of readRecords(path, reading)) {
      if (record) yield { line, input: record };
      else {
        unread++;
        complain(line, error);
      }
    }
  }
  const diff = await diffByRecords(versions, readable(), now, ({ line }, message) => complain(line, message));
  if (diff.records) diff.records.failed += unread;
  if (!diff.records?.total) process.exitCode = report(new InputError(`${nameOf(path)} has no records to compare.`));
  return diff;
}

function testsOf({ tests = [], timeZone }: RulesetDocument): Case[] {
  return tests.map(({ input = {}, params, now }) => ({
    input: input as Fields,
    params: params as Fields,
    now: givenTime(now, zoneOf(timeZone)),
  }));
}

async function run(oldPath: string, newPath: string, { inputs, decimal, json, ...given }: DiffOptions): Promise<void> {
  const { diffBySearch } = await import("../../tools/diff/index.js");
  const { toMarkdown } = await import("../../tools/diff/markdown.js");
  const options = await importOptions(given.options);
  const [older, newer] = [await openRules(oldPath, options), await openRules(newPath, options)];
  const versions = { before: older.rules, after: newer.rules };
  // A whole day, so that running a job again gives the same report.
  const now = givenTime(given.now, newer.program.zone) ?? Math.floor(Date.now() / DAY) * DAY;
  const schema = newer.document.input ?? older.document.input;
  const reading = { schema, model: newer.program.model, decimal: decimal && DECIMAL_MARKS[decimal] };
  const diff =
    inputs === undefined
      ? diffBySearch(versions, [newer.document, older.document].flatMap(testsOf), now)
      : await overRecords(versions, inputs, reading, now);
  process.stdout.write(json ? jsonText(diff) : toMarkdown(diff));
}

export function addDiff(program: Command): void {
  program
    .command("diff")
    .description("show what changed between two versions, and who gets a different answer, as Markdown")
    .argument("<old>", "a rule file or a directory, before the change")
    .argument("<new>", "the same, after it")
    .option("--inputs <file>", "count the records of a JSON Lines or CSV file that change answer")
    .addOption(decimalMark())
    .addOption(clockOption(" (default: today, 00:00 UTC)"))
    .option("--json", "print the report as JSON")
    .addOption(optionsModule())
    .addHelpText(
      "after",
      `
Without --inputs, it searches for inputs that tell the versions apart. Finding none is not proof.
The exit code is ${EXIT.success} whether or not they differ, and ${EXIT.fault} if a version or a record is at fault.`,
    )
    .action(run);
}
