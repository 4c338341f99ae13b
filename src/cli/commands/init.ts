import { join } from "node:path";
import type { Command } from "commander";
import { create } from "../files.js";
import { printable } from "../report.js";
import { STARTER } from "../starter.js";

function run(directory: string): void {
  for (const [name, text] of Object.entries(STARTER)) {
    const path = join(directory, name);
    process.stdout.write(
      `${printable(create(path, text) ? `Created ${path}` : `Kept ${path}, which already exists`)}\n`,
    );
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
