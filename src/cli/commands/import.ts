import { type Command, InvalidArgumentError, Option } from "commander";
import { gather, nameOf, type Place, placesIn, type Source, streamText } from "../../formats/files/source.js";
import type { Imported } from "../../formats/import/findings.js";
import type { ImportOptions, JsonFormat } from "../../formats/import/formats.js";
import { InputError, RuleloomError } from "../../language/values/errors.js";
import { isObject } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { stepsOf } from "../../language/values/pointer.js";
import { orError } from "../../tools/describe/or-error.js";
import { bucketsOption } from "../arguments.js";
import { create } from "../files.js";
import { inputPath } from "../input.js";
import { EXIT, formatDiagnostic, jsonText } from "../report.js";

const FORMATS = [
  "json-rules-engine",
  "json-logic",
  "ruleset-engine",
  "flagd",
  "growthbook",
  "unleash",
  "drawio",
  "dmn",
] as const;

type Format = (typeof FORMATS)[number];

interface Flags extends ImportOptions {
  from?: Format;
  out?: string;
}

interface Located extends Imported {
  placeOf(pointer: string): Place;
}

/** A flag that the format has no use for is wrong usage, and is not ignored. */
function expectFlagsFit(format: Format, command: Command): void {
  const { name, strictTypes, buckets } = command.opts<Flags>();
  if (buckets && format !== "flagd") command.error(`error: --buckets is for flagd, and this is ${format}`);
  if (strictTypes && format !== "json-rules-engine" && format !== "growthbook")
    command.error(`error: --strict-types is for json-rules-engine and growthbook, and this is ${format}`);
  if (name !== undefined && format !== "json-logic" && format !== "ruleset-engine")
    command.error(`error: --name is for json-logic and ruleset-engine, and this is ${format}`);
}

function parseName(text: string): string {
  if (text) return text;
  throw new InvalidArgumentError("Give a name.");
}

async function importXml(source: Source, format: "drawio" | "dmn", command: Command): Promise<Located> {
  expectFlagsFit(format, command);
  const read =
    format === "dmn"
      ? (await import("../../formats/import/dmn/index.js")).readDmn
      : (await import("../../formats/import/drawio/index.js")).readDrawio;
  const { offsets, ...imported } = read(source.text);
  const placeAt = placesIn(source);
  return { ...imported, placeOf: (pointer) => placeAt(offsets.get(pointer) ?? 0) };
}

async function importData(source: Source, from: JsonFormat | undefined, command: Command): Promise<Located> {
  const { formatsOf, jsonFormats } = await import("../../formats/import/formats.js");
  const { parseRules } = await import("../../formats/files/includes.js");
  const { value, placeOf } = parseRules(source);
  const formats = from ? [from] : formatsOf(value);
  if (formats.length > 1)
    throw new InputError(`${source.file} could be ${formats.join(" or ")}. Say which with --from.`);
  if (!formats.length) {
    if (isObject(value) && isObject(value.decisions))
      throw new InputError(`${source.file} is a ruleloom document already.`);
    throw new InputError(`Cannot tell the format of ${source.file}. Give --from with one of: ${FORMATS.join(", ")}.`);
  }
  expectFlagsFit(formats[0], command);
  return {
    ...jsonFormats[formats[0]].convert(value, command.opts<Flags>()),
    placeOf: (pointer) => placeOf(stepsOf(pointer)),
  };
}

/** Where plain YAML would be read back as another document, as with the key `<<`, this gives JSON, which is YAML too. */
async function yamlText(document: object): Promise<string> {
  const { stringify } = await import("yaml");
  const { parseRules } = await import("../../formats/files/includes.js");
  const text = stringify(document, { lineWidth: 0, aliasDuplicateObjects: false });
  return equal(
    orError(() => parseRules({ file: "a.yaml", text }).value),
    document,
  )
    ? text
    : jsonText(document);
}

async function run(given: string | undefined, { from, out }: Flags, command: Command): Promise<void> {
  const path = inputPath(given, command);
  const source = await gather(streamText(path), nameOf(path));
  if (!source.text.trim()) throw new InputError(`${source.file} is empty.`);
  const isXml = /^\s*</.test(source.text);
  const format = from ?? (isXml ? (/<([\w.-]+:)?definitions[\s>]/.test(source.text) ? "dmn" : "drawio") : undefined);
  const { document, diagnostics, placeOf } = await (format === "drawio" || format === "dmn"
    ? importXml(source, format, command)
    : importData(source, format, command));

  for (const diagnostic of diagnostics) {
    process.stderr.write(`${formatDiagnostic({ ...diagnostic, ...placeOf(diagnostic.pointer) })}\n`);
  }
  if (diagnostics.some(({ severity }) => severity === "error")) process.exitCode = EXIT.fault;
  const isYaml = /\.ya?ml$/i.test(out ?? "");
  const text = isYaml ? await yamlText(document) : jsonText(document);
  if (out === undefined) process.stdout.write(text);
  else if (!create(out, text)) throw new RuleloomError(`${out} already exists. Remove it, or choose another name.`);
}

export function addImport(program: Command): void {
  program
    .command("import")
    .summary("turn another engine's rules, a DMN model or a draw.io tree into a ruleset")
    .description(
      "Turn another engine's rules, a DMN model or a draw.io tree into a ruleset. A warning names a difference. " +
        "An error names what was not carried over: the rest is still written, and the exit code is 1.",
    )
    .argument("[file]", 'the file to read, or "-" for standard input')
    .addOption(new Option("--from <format>", "its format, where the content does not tell").choices(FORMATS))
    .option("--name <name>", 'json-logic and ruleset-engine: the name of the decision (default: "result")', parseName)
    .option(
      "--strict-types",
      "json-rules-engine and growthbook: promise that facts have the right types, for plainer conditions",
    )
    .addOption(bucketsOption())
    .option("--out <file>", "write a new .json or .yaml file, in place of standard output; overwrites nothing")
    .addHelpText("after", "\nExample:\n  ruleloom import flags.flagd.json --out rules.json")
    .action(run);
}
