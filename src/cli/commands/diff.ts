import { resolve } from "node:path";
import type { Command } from "commander";
import type { Ruleset } from "../../engine/api.js";
import { givenTime } from "../../engine/evaluate/arguments.js";
import type { RecordOptions } from "../../formats/files/records.js";
import { nameOf } from "../../formats/files/source.js";
import { InputError } from "../../language/values/errors.js";
import type { Both } from "../../tools/analysis/answers.js";
import { printable } from "../../tools/describe/text.js";
import type { NumberedInput } from "../../tools/diff/impact.js";
import type { Diff } from "../../tools/diff/index.js";
import { clockOption, DECIMAL_MARKS, decimalMark, importOptions, optionsModule, startOfToday } from "../arguments.js";
import { EXIT, jsonText, report, reportRecord } from "../report.js";
import { openRules } from "../rules.js";

interface DiffOptions {
  inputs?: string;
  decimal?: keyof typeof DECIMAL_MARKS;
  now?: string | number;
  json?: boolean;
  expectSame?: boolean;
  options?: string;
}

async function overRecords(
  versions: Both<Ruleset>,
  path: string,
  reading: RecordOptions,
  proved: Diff,
  now: number,
): Promise<Diff> {
  const { readRecords } = await import("../../formats/files/records.js");
  const { withRecords } = await import("../../tools/diff/index.js");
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
  const diff = await withRecords(proved, versions, readable(), now, ({ line }, message) => complain(line, message));
  if (diff.records) diff.records.failed += unread;
  if (!diff.records?.total) process.exitCode = report(new InputError(`${nameOf(path)} has no records to compare.`));
  return diff;
}

async function run(
  oldPath: string,
  newPath: string,
  { inputs, decimal, json, expectSame, ...given }: DiffOptions,
): Promise<void> {
  const { diffOf, isProvedSame } = await import("../../tools/diff/index.js");
  const { casesOfTests } = await import("../../tools/analysis/answers.js");
  const { toMarkdown } = await import("../../tools/diff/markdown.js");
  const options = await importOptions(given.options);
  const [older, newer] = [await openRules(oldPath, options), await openRules(newPath, options)];
  const shared = older.source.files.filter((file) =>
    newer.source.files.some((other) => resolve(other) === resolve(file)),
  );
  if (shared.length && resolve(oldPath) !== resolve(newPath)) {
    const advice = "To compare it too, check the old version out into a folder of its own";
    process.stderr.write(`note: Both versions read ${printable(shared.join(", "))}. ${advice}.\n`);
  }
  const versions = { before: older.rules, after: newer.rules };

  const now = givenTime(given.now, newer.program.zone) ?? startOfToday();
  const schema = newer.document.input ?? older.document.input;
  const reading = { schema, model: newer.program.model, decimal: decimal && DECIMAL_MARKS[decimal] };
  const tests = [newer.document, older.document].flatMap(casesOfTests);
  const proved = diffOf(versions, tests, { time: now, isFixed: given.now !== undefined });
  const diff = inputs === undefined ? proved : await overRecords(versions, inputs, reading, proved, now);
  process.stdout.write(json ? jsonText(diff) : toMarkdown(diff));
  if (expectSame && !isProvedSame(diff)) process.exitCode = EXIT.fault;
}

export function addDiff(program: Command): void {
  program
    .command("diff")
    .description("show what changed between two versions, and who gets a different answer, as Markdown")
    .argument("<old>", "a rule file or a directory, before the change")
    .argument("<new>", "the same, after it")
    .option("--inputs <file>", "count the records of a JSON Lines or CSV file that change answer")
    .addOption(decimalMark())
    .addOption(clockOption(" (default: proofs are for every clock, and records for today, 00:00 UTC)"))
    .option("--expect-same", "fail unless every answer is proved to be the same")
    .option("--json", "print the report as JSON")
    .addOption(optionsModule())
    .addHelpText(
      "after",
      `
Each decision is proved the same, or differs with an example, or is unknown.
Without --expect-same, the exit code is ${EXIT.success} whether or not they differ, and ${EXIT.fault} if a version or a record is at fault.`,
    )
    .action(run);
}
