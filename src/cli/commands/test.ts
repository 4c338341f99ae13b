import type { Command } from "commander";
import { InputError } from "../../language/values/errors.js";
import type { Place } from "../../tools/test/suite.js";
import { importOptions, optionsModule, startOfToday } from "../arguments.js";
import { EXIT, jsonText } from "../report.js";
import { openRules } from "../rules.js";
import type { TestReport } from "../test-report.js";

interface TestOptions {
  coverage?: boolean;
  mutate?: boolean;
  json?: boolean;
  options?: string;
}

async function run(paths: string[], { coverage = false, mutate, json, options }: TestOptions): Promise<void> {
  const { runSuite } = await import("../../tools/test/suite.js");
  const { formatTestReport } = await import("../test-report.js");
  const compileOptions = await importOptions(options);
  const rulesets: TestReport["rulesets"] = [];
  for (const path of paths) {
    const { source, rules, document } = await openRules(path, compileOptions);
    const placeOf = (pointer: string, offset?: number): Place => {
      const { file, line, column } = source.locate({ severity: "error", code: "", message: "", pointer, offset });
      return { file, line, column };
    };
    const suite = runSuite(rules, document.tests ?? [], placeOf, coverage);
    // A test that fails already would notice every change.
    const found =
      mutate &&
      suite.tests.every(({ passed }) => passed) &&
      (await import("../../tools/mutate/index.js")).mutate(rules, document, startOfToday());
    const unnoticed = found ? found.unnoticed.map((each) => ({ ...each, ...placeOf(each.pointer, each.offset) })) : [];
    rulesets.push({ path, ...suite, ...(found && { mutation: { ...found, unnoticed } }) });
  }
  const tests = rulesets.flatMap((each) => each.tests);
  const passed = tests.filter((test) => test.passed).length;
  const report = { passed, failed: tests.length - passed, rulesets };
  process.stdout.write(json ? jsonText(report) : `${formatTestReport(report)}\n`);
  if (!tests.length) throw new InputError('Found no tests. Add "tests", a list of { name, input, expect }.');
  if (report.failed) process.exitCode = EXIT.fault;
}

export function addTest(program: Command): void {
  program
    .command("test")
    .description('run the "tests" of rulesets; fails if one fails, or if there are none')
    .argument("<path...>", "rulesets, each a file or a directory")
    .option("--coverage", "list the rules that no test matched")
    .option("--mutate", "nudge each threshold, operator and cell, and list the changes that no test notices")
    .option("--json", "print the results as JSON")
    .addOption(optionsModule())
    .action(run);
}
