import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, InvalidArgumentError } from "commander";
import { importOptions, optionsModule, validationOption } from "../arguments.js";
import { expectWritable, writeAll } from "../files.js";
import { openRules } from "../rules.js";

interface BuildOptions {
  out: string;
  options?: string;
  validateInput?: boolean;
  explain?: boolean;
}

function parseOut(path: string): string {
  if (/\.m?js$/.test(path)) return path;
  throw new InvalidArgumentError("The output is an ES module, so its name must end in .js or .mjs.");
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

async function run(path: string, { out, options, validateInput, explain }: BuildOptions): Promise<void> {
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

export function addBuild(program: Command): void {
  program
    .command("build")
    .description("write a ruleset as an ES module that needs nothing installed, with its types")
    .argument("<rules>", "a rule file or a directory of them")
    .requiredOption("--out <file>", "the module to write, ending in .js or .mjs", parseOut)
    .option("--explain", "export explain and assess too, which makes the module much larger")
    .addOption(validationOption())
    .addOption(optionsModule())
    .action(run);
}
