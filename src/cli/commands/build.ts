import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Command, InvalidArgumentError } from "commander";
import { reasonOf } from "../../node/source.js";
import { insidesOf } from "../../ruleset.js";
import { InputError, RuleloomError } from "../../values/errors.js";
import { importOptions, optionsModule } from "../arguments.js";

interface BuildOptions {
  out: string;
  options?: string;
  validateInput?: boolean;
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

/** Files are compared by identity, since links and case give one file many names. */
async function expectWritable(target: string, inputs: string[]): Promise<void> {
  const existing = await stat(target, { bigint: true }).catch(() => undefined);
  if (!existing) return;
  if (!existing.isFile()) throw new InputError(`Cannot write ${target}: it is not a file.`);
  for (const input of inputs) {
    const { dev, ino } = await stat(input, { bigint: true });
    if (dev === existing.dev && ino === existing.ino)
      throw new InputError(`${target} would overwrite the input ${input}.`);
  }
}

/** No file is replaced until all are written, and none is ever seen half written. */
async function writeAll(files: [path: string, text: string][]): Promise<void> {
  const directory = dirname(files[0][0]);
  const drafts = files.map(() => resolve(directory, `.${randomUUID()}.tmp`));
  try {
    await mkdir(directory, { recursive: true });
    for (const [index, [, text]] of files.entries()) await writeFile(drafts[index], text, { flag: "wx" });
    for (const [index, [path]] of files.entries()) await rename(drafts[index], path);
  } catch (cause) {
    await Promise.allSettled(drafts.map((draft) => rm(draft)));
    throw new RuleloomError(`Cannot write ${files[0][0]}: ${reasonOf(cause as NodeJS.ErrnoException)}.`, { cause });
  }
}

async function run(path: string, { out, options, validateInput }: BuildOptions): Promise<void> {
  const { compileSource, loadSource } = await import("../../node/load.js");
  const source = loadSource(path);
  const { program } = insidesOf(compileSource(source, await importOptions(options)));
  const typesPath = out.replace(/\.(m?)js$/, ".d.$1ts");
  for (const target of [out, typesPath])
    await expectWritable(target, options ? [...source.files, options] : source.files);
  // Loaded here, so that the other commands start without the runtime's source.
  const { writeModule } = await import("../../codegen/module.js");
  const { writeTypes } = await import("../../codegen/types.js");
  const validator = validateInput ? (await import("../../codegen/input-check.js")).writeValidator : undefined;
  await writeAll([
    [out, writeModule(program, { optionsFrom: options && specifierOf(options, out), validator })],
    [typesPath, writeTypes(program.model)],
  ]);
}

export function addBuild(program: Command): void {
  program
    .command("build")
    .description("write a ruleset as an ES module that needs nothing installed, with its types")
    .argument("<rules>", "a rule file or a directory of them")
    .requiredOption("--out <file>", "the module to write, ending in .js or .mjs", parseOut)
    .option("--validate-input", "check each input against the input schema, and fill in its defaults")
    .addOption(optionsModule())
    .action(run);
}
