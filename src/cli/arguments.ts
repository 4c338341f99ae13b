import { pathToFileURL } from "node:url";
import { type Command, InvalidArgumentError, Option } from "commander";
import { givenTime } from "../direct/frame.js";
import type { CompileOptions } from "../language/options.js";
import { ParseError, parseJson } from "../node/json.js";
import { gather, nameOf, type Source, streamText } from "../node/source.js";
import { InputError } from "../values/errors.js";
import { type Fields, isObject } from "../values/json.js";

/** `--options MODULE`, for `command.addOption`. Pass its value to `importOptions`. */
export function optionsModule(): Option {
  return new Option(
    "--options <module>",
    "a module whose default export has the custom operators, functions and limits",
  );
}

export const DECIMAL_MARKS = { point: ".", comma: "," } as const;

/** `--decimal MARK`, whose value is a key of `DECIMAL_MARKS`. */
export function decimalMark(): Option {
  return new Option("--decimal <mark>", "the decimal mark of numbers in CSV").choices(Object.keys(DECIMAL_MARKS));
}

export async function importOptions(path: string | undefined): Promise<CompileOptions | undefined> {
  if (path === undefined) return undefined;
  const module = await import(pathToFileURL(path).href).catch((cause: unknown) => {
    throw new InputError(`Cannot load ${path}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  });
  if (!isObject(module.default)) throw new InputError(`${path} must have the options as its default export.`);
  return module.default;
}

export function parseNow(text: string): number | undefined {
  try {
    return givenTime(/^-?\d+$/.test(text) ? Number(text) : text);
  } catch {
    throw new InvalidArgumentError("Give an ISO 8601 time, such as 2026-03-01T12:00:00Z, or epoch milliseconds.");
  }
}

export function parseParams(text: string): Fields {
  try {
    const params = parseJson({ file: "--params", text });
    if (isObject(params)) return params;
  } catch (error) {
    throw error instanceof ParseError ? new InvalidArgumentError(error.message) : error;
  }
  throw new InvalidArgumentError("Give a JSON object.");
}

/** The INPUT argument: a file, or "-" for standard input, which leaving it out also means. */
export function inputPath(given: string | undefined, command: Command): string {
  if (given === undefined && process.stdin.isTTY) command.error('error: give an input file, or "-" to type the input');
  return given ?? "-";
}

export function parseInput(source: Source): Fields {
  if (source.text.trim() === "") throw new InputError(`${source.file} is empty. For an input with no keys, give {}.`);
  const input = parseJson(source);
  if (!isObject(input)) throw new InputError(`The input in ${source.file} must be a JSON object.`);
  return input;
}

/** Reads the INPUT argument as one JSON object. */
export async function readInput(given: string | undefined, command: Command): Promise<Fields> {
  const path = inputPath(given, command);
  return parseInput(await gather(streamText(path), nameOf(path)));
}
