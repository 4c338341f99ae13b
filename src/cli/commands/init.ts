import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { reasonOf } from "../../node/source.js";
import { RuleloomError } from "../../values/errors.js";
import { printable } from "../report.js";
import { STARTER } from "../starter.js";

/** False if something has that name already, be it only a broken link. */
function create(path: string, text: string): boolean {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") return false;
    const reason = code === "EEXIST" ? `${dirname(path)} is not a directory` : reasonOf(cause);
    throw new RuleloomError(`Cannot write ${path}: ${reason}.`, { cause });
  }
}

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
