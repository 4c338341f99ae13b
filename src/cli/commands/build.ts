import { dirname, isAbsolute, parse, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, Option } from "commander";
import { counted } from "../../tools/describe/text.js";
import { importOptions, optionsModule, validationOption } from "../arguments.js";
import { expectWritable, writeAll } from "../files.js";
import { openRules } from "../rules.js";

interface BuildOptions {
  out?: string;
  format: "module" | "json";
  options?: string;
  validateInput?: boolean;
  explain?: boolean;
  page?: boolean;
  decision?: string[];
}

function specifierOf(path: string, importer: string): string {
  const route = relative(dirname(resolve(importer)), resolve(path));
  if (isAbsolute(route)) return pathToFileURL(path).href;
  const specifier = route
    .split(sep)
    .join("/")
    .replace(/[%#?\\\t\n\r]/g, encodeURIComponent);
  return specifier.startsWith("../") ? specifier : `./${specifier}`;
}

async function buildModule(
  path: string,
  { out, options, validateInput, explain }: BuildOptions,
  command: Command,
): Promise<void> {
  if (out === undefined) command.error("error: required option '--out <file>' not specified");
  if (!/\.m?js$/.test(out))
    command.error(
      "error: the output is an ES module, so its name must end in .js or .mjs. For one JSON document, add --format json.",
    );
  const { source, program } = await openRules(path, await importOptions(options));
  const typesPath = out.replace(/\.(m?)js$/, ".d.$1ts");
  for (const target of [out, typesPath])
    await expectWritable(target, options ? [...source.files, options] : source.files);
  // Loaded here, so that the other commands start without the runtime's source.
  const { writeModule } = await import("../../tools/build/module.js");
  const { writeTypes } = await import("../../tools/build/types.js");
  const validator = validateInput ? (await import("../../tools/build/input-check.js")).writeValidator : undefined;
  await writeAll([
    [out, writeModule(program, { optionsFrom: options && specifierOf(options, out), validator, explains: explain })],
    [typesPath, writeTypes(program.model, explain)],
  ]);
}

async function buildDocument(
  path: string,
  { out, options, validateInput, explain }: BuildOptions,
  command: Command,
): Promise<void> {
  if (validateInput || explain) command.error("error: --explain and --validate-input are for --format module");
  const { source, document } = await openRules(path, await importOptions(options));
  // `$schema` is a path from the source file, and leads nowhere from the output.
  const { tests: _tests, $schema: _schema, ...served } = document;
  const text = `${JSON.stringify(served)}\n`;
  if (out === undefined) return void process.stdout.write(text);
  await expectWritable(out, options ? [...source.files, options] : source.files);
  await writeAll([[out, text]]);
}

async function buildPage(path: string, { out, options, decision }: BuildOptions, command: Command): Promise<void> {
  if (!out || !/\.html?$/i.test(out)) command.error("error: --page needs --out, with a name that ends in .html");
  const { source, document, program, rules } = await openRules(path, await importOptions(options));
  await expectWritable(out, source.files);
  const { writeScreener } = await import("../../tools/build/screener.js");
  await writeAll([[out, writeScreener(program, document, parse(resolve(path)).name, decision)]]);
  // A page goes straight to people, with no program between that might notice.
  const { lint } = await import("../../tools/check/index.js");
  const count = lint(rules, document).length;
  if (count) process.stderr.write(`note: "ruleloom check" has ${counted(count, "warning")} for these rules.\n`);
}

function build(path: string, options: BuildOptions, command: Command): Promise<void> {
  if (options.page) return buildPage(path, options, command);
  if (options.decision !== undefined) command.error("error: --decision is for --page");
  return (options.format === "json" ? buildDocument : buildModule)(path, options, command);
}

export function addBuild(program: Command): void {
  program
    .command("build")
    .description(
      "write a ruleset as an ES module that needs nothing installed, with its types, as one JSON document, or as a page",
    )
    .argument("<rules>", "a rule file or a directory of them")
    .option("--out <file>", "the file to write; a module needs one, ending in .js or .mjs")
    .addOption(
      new Option("--format <format>", "json is the merged document, for remoteRuleset")
        .choices(["module", "json"])
        .default("module"),
    )
    .addOption(
      new Option("--page", "write a screener: one HTML file that asks only what matters").conflicts([
        "format",
        "explain",
        "validateInput",
      ]),
    )
    .option(
      "--decision <name>",
      "with --page, a decision to reach; may be repeated (default: all)",
      (name, names: string[] = []) => [...names, name],
    )
    .option("--explain", "export explain and assess too, which makes the module much larger")
    .addOption(validationOption())
    .addOption(optionsModule())
    .action(build);
}
