import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { name as packageName } from "../../../package.json";
import { printable } from "../../tools/describe/text.js";
import { create } from "../files.js";
import { STARTER } from "../starter.js";

function run(directory: string, _options: unknown, command: Command): void {
  if (/\.(jsonc?|ya?ml)$/i.test(directory) && !existsSync(directory))
    command.error(`error: init takes a directory, and writes rules.json in it. ${directory} looks like a file.`);
  for (const [name, text] of Object.entries(STARTER)) {
    const path = join(directory, name);
    process.stdout.write(
      `${printable(create(path, text) ? `Created ${path}` : `Kept ${path}, which already exists`)}\n`,
    );
  }
  if (!existsSync(join(directory, "node_modules", packageName))) {
    const advice = `The workflow and "$schema" need ${packageName} installed beside rules.json`;
    process.stdout.write(`${advice}: npm install ${packageName}\n`);
  }
  process.stdout.write(`Next: ruleloom test ${printable(join(directory, "rules.json"))}\n`);
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a starter ruleset with tests, and a CI workflow; overwrites nothing")
    .argument("[dir]", "where to write them", ".")
    .action(run);
}
