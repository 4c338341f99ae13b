import { type Command, Option } from "commander";
import type { LocatedDiagnostic } from "../../formats/files/source.js";
import type { CompileOptions } from "../../language/model/options.js";
import { type Diagnostic, InputError, RulesetError } from "../../language/values/errors.js";
import { counted } from "../../tools/describe/text.js";
import { importOptions, optionsModule } from "../arguments.js";
import { EXIT, formatDiagnostic, jsonText } from "../report.js";
import { openRules } from "../rules.js";

interface Flags {
  strict?: boolean;
  json?: boolean;
  format: "text" | "github";
  options?: string;
}

type Finding = Diagnostic & Partial<LocatedDiagnostic>;

/** The errors of a ruleset, or else its warnings. */
async function findingsOf(path: string, options: CompileOptions | undefined): Promise<Finding[]> {
  const { lint } = await import("../../tools/check/index.js");
  try {
    const { source, rules, document } = await openRules(path, options);
    const order = new Map(source.files.map((file, index) => [file, index]));
    return lint(rules, document)
      .map(source.locate)
      .sort((a, b) => (order.get(a.file) ?? 0) - (order.get(b.file) ?? 0) || a.line - b.line || a.column - b.column);
  } catch (error) {
    if (error instanceof RulesetError) return error.diagnostics;
    if (!(error instanceof InputError)) throw error;
    return [{ severity: "error", code: error.code, message: error.message, pointer: "" }];
  }
}

async function check(paths: string[], { strict, json, format, options }: Flags): Promise<void> {
  const custom = await importOptions(options);
  const lists: Finding[][] = [];
  for (const path of paths) lists.push(await findingsOf(path, custom));
  const findings = lists.flat();
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const warnings = findings.length - errors;

  if (json) {
    const diagnostics = findings.map(({ excerpt: _, ...diagnostic }) => diagnostic);
    process.stdout.write(jsonText(diagnostics));
  } else {
    const [stream, write] =
      format === "github"
        ? [process.stdout, (await import("../annotations.js")).formatAnnotation]
        : [process.stderr, formatDiagnostic];
    stream.write(findings.map((finding) => `${write(finding)}\n`).join(""));
    const totals = `${counted(errors, "error")}, ${counted(warnings, "warning")}`;
    process.stdout.write(`Checked ${counted(paths.length, "ruleset")}: ${totals}.\n`);
  }
  if (errors || (strict && warnings)) process.exitCode = EXIT.fault;
}

export function addCheck(program: Command): void {
  program
    .command("check")
    .summary("find errors and likely mistakes in rules")
    .description(
      "Report the errors of each ruleset. For one that has none, warn of likely mistakes: paths and values that do " +
        "not fit the input schema, conditions that never hold, shadowed rules, unused names and joins with no key.",
    )
    .argument("<path...>", "rule files or directories; each is one ruleset")
    .option("--strict", "exit with 1 on warnings too")
    .addOption(new Option("--json", "print the diagnostics as a JSON list").conflicts("format"))
    .addOption(
      new Option("--format <format>", "github writes annotations for GitHub Actions")
        .choices(["text", "github"])
        .default("text"),
    )
    .addOption(optionsModule())
    .action(check);
}
