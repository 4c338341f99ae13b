import { pathToFileURL } from "node:url";
import { InvalidArgumentError, Option } from "commander";
import { givenTime } from "../engine/evaluate/arguments.js";
import { parseJson } from "../formats/files/json.js";
import { ParseError } from "../formats/files/parse-error.js";
import { messageOf } from "../hosts/shared/messages.js";
import type { CompileOptions } from "../language/model/options.js";
import { InputError } from "../language/values/errors.js";
import { type Fields, isObject } from "../language/values/json.js";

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
    throw new InputError(`Cannot load ${path}: ${messageOf(cause)}`, { cause });
  });
  if (!isObject(module.default)) throw new InputError(`${path} must have the options as its default export.`);
  return module.default;
}

/** Text stays text, since a time with no offset is in the zone of the rules, which are not loaded yet. */
function parseNow(text: string): string | number {
  try {
    const now = /^-?\d+$/.test(text) ? Number(text) : text;
    givenTime(now);
    return now;
  } catch {
    throw new InvalidArgumentError("Give an ISO 8601 time, such as 2026-03-01T12:00:00Z, or epoch milliseconds.");
  }
}

function parseParams(text: string): Fields {
  try {
    const params = parseJson({ file: "--params", text });
    if (isObject(params)) return params;
  } catch (error) {
    throw error instanceof ParseError ? new InvalidArgumentError(error.message) : error;
  }
  throw new InvalidArgumentError("Give a JSON object.");
}

export function clockOption(note = ""): Option {
  return new Option("--now <time>", `set the clock, as an ISO 8601 time or epoch milliseconds${note}`).argParser(
    parseNow,
  );
}

export function paramsOption(): Option {
  return new Option("--params <json>", "the parameters of a query, as a JSON object").argParser(parseParams);
}

export function validationOption(): Option {
  return new Option("--validate-input", "check each input against the input schema, and fill in its defaults");
}

/** A clock that stands still for a whole day, so that running a job again gives the same report. */
export function startOfToday(): number {
  return new Date().setUTCHours(0, 0, 0, 0);
}

export function bucketsOption(): Option {
  return new Option("--buckets <which>", 'flagd: "legacy" keeps the buckets of versions before 0.15').choices([
    "legacy",
    "current",
  ]);
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a number from 0 to 65535.");
}
