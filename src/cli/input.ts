import type { Command } from "commander";
import { parseJson } from "../formats/files/json.js";
import { longIntegerCheck } from "../formats/files/long-integers.js";
import { refuseYaml } from "../formats/files/records.js";
import { gather, nameOf, type Source, streamText } from "../formats/files/source.js";
import type { Model } from "../language/model/model.js";
import { InputError } from "../language/values/errors.js";
import { type Fields, isArray, isObject } from "../language/values/json.js";

/** The INPUT argument: a file, or "-" for standard input, which leaving it out also means. */
export function inputPath(given: string | undefined, command: Command): string {
  if (given === undefined && process.stdin.isTTY) command.error('error: give an input file, or "-" to type the input');
  return given ?? "-";
}

export function parseInput(source: Source, model: Model): Fields {
  if (source.text.trim() === "") throw new InputError(`${source.file} is empty. For an input with no keys, give {}.`);
  refuseYaml(source);
  const input = parseJson(source);
  if (isArray(input)) {
    const hint = "To decide each record of a list, use eval with --format jsonl.";
    throw new InputError(`The input in ${source.file} must be a JSON object, and is a list. ${hint}`);
  }
  if (!isObject(input)) throw new InputError(`The input in ${source.file} must be a JSON object.`);
  const fault = longIntegerCheck(model)(source.text);
  if (fault) throw new InputError(`${source.file}: ${fault}`);
  return input;
}

/** Reads the INPUT argument as one JSON object. */
export async function readInput(given: string | undefined, model: Model, command: Command): Promise<Fields> {
  const path = inputPath(given, command);
  return parseInput(await gather(streamText(path), nameOf(path)), model);
}
